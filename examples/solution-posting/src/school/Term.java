package school;

import java.util.Arrays;

/** A teacher of algebra and logic posts the solutions for the course given on the command line. */
public class Term {
    public static void main(String[] args) {
        new Teacher(Arrays.asList("algebra", "logic")).finish(new Exam(args[0]));
    }
}
