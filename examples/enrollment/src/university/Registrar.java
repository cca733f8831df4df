package university;

/** A student adds a course of an impacted department. The arguments are the student's major and the round. */
public class Registrar {
    public static void main(String[] args) {
        Department department = new Department("physics");
        department.declareImpacted();
        new Student(args[0]).enroll(new Course("physics"), Integer.parseInt(args[1]));
    }
}
