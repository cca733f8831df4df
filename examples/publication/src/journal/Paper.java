package journal;

class Paper {
    void review() {
        System.out.println("Reviewed");
    }

    void approve() {
        System.out.println("Approved");
    }

    void submit() {
        System.out.println("Submitted");
    }
}
