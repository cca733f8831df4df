package school;

/** Takes the steps given on the command line: "key" posts the key, and any other word is a student who submits. */
public class Course {
    public static void main(String[] args) {
        Exam exam = new Exam();
        for (String step : args) {
            if (step.equals("key")) {
                exam.postKey();
            } else {
                exam.submit(step);
            }
        }
    }
}
