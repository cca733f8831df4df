package school;

class Exam {
    void submit(String student) {
        System.out.println(student + " submitted");
    }

    void postKey() {
        System.out.println("Key posted");
    }
}
