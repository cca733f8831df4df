package school;

import java.util.List;

class Teacher {
    private final List<String> teaches;

    Teacher(List<String> teaches) {
        this.teaches = teaches;
    }

    void finish(Exam exam) {
        exam.postSolutions();
    }
}
