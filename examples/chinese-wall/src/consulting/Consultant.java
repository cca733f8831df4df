package consulting;

class Consultant {
    void study(Report report) {
        System.out.println("Studied " + report.read());
    }
}
