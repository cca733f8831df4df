package payroll;

import java.util.Arrays;

/** An employee with the roles given on the command line issues a memo and a paycheck. */
public class Payroll {
    public static void main(String[] args) {
        Employee employee = new Employee(Arrays.asList(args));
        employee.send(new Document("memo"));
        employee.send(new Document("paycheck"));
    }
}
