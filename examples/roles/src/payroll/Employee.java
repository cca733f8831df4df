package payroll;

import java.util.List;

class Employee {
    private final List<String> roles;

    Employee(List<String> roles) {
        this.roles = roles;
    }

    void send(Document document) {
        document.issue();
    }
}
