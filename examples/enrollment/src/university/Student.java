package university;

class Student {
    private final String major;

    Student(String major) {
        this.major = major;
    }

    void enroll(Course course, int round) {
        course.add(round);
    }
}
