package consulting;

class Report {
    private final String sector;
    private final String owner;

    Report(String sector, String owner) {
        this.sector = sector;
        this.owner = owner;
    }

    String read() {
        return owner + " (" + sector + ")";
    }
}
