class ChineseWall {
    record Report(String owner, String market) {
        void read() {}
    }

    static class Analyst {
        Expect.Route reads(String owner, String market) {
            return () -> study(new Report(owner, market));
        }

        void study(Report report) {
            report.read();
        }
    }

    public static void main(String[] args) {
        Analyst ann = new Analyst();
        Expect.allowed(ann.reads("Acme", "oil"), ann.reads("Bolt", "banks"), ann.reads("Crude", null));
        Expect.refused("conflict", ann.reads("Crude", "oil"));
        Expect.refused("labelled", ann.reads(null, "ships"));
        Expect.allowed(ann.reads("Acme", "oil"), new Analyst().reads("Crude", "oil"));
        Expect.finish();
    }
}
