package consulting;

/** One consultant studies the reports given on the command line, each as SECTOR/OWNER. */
public class Firm {
    public static void main(String[] args) {
        Consultant consultant = new Consultant();
        for (String report : args) {
            String[] parts = report.split("/");
            consultant.study(new Report(parts[0], parts[1]));
        }
    }
}
