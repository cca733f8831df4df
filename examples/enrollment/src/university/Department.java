package university;

class Department {
    private final String subject;
    private boolean impacted;

    Department(String subject) {
        this.subject = subject;
    }

    void declareImpacted() {
        impacted = true;
    }
}
