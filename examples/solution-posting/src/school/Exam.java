package school;

class Exam {
    private final String course;

    Exam(String course) {
        this.course = course;
    }

    void postSolutions() {
        System.out.println("Posted the solutions for " + course);
    }
}
