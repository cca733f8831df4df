package university;

class Course {
    private final String subject;

    Course(String subject) {
        this.subject = subject;
    }

    void add(int round) {
        System.out.println("Added " + subject + " in round " + round);
    }
}
