class BellLapadula {
    enum Level { PUBLIC, SECRET, TOP }

    record Paper(Level level) {
        void read() {}

        void write() {}
    }

    record Agent(Level cleared) {
        void study(Level level) {
            new Paper(level).read();
        }

        void amend(Level level) {
            new Paper(level).write();
        }
    }

    public static void main(String[] args) {
        Agent agent = new Agent(Level.SECRET);
        Expect.allowed(
            () -> agent.study(Level.PUBLIC),
            () -> agent.study(Level.SECRET),
            () -> agent.amend(Level.SECRET),
            () -> agent.amend(Level.TOP));
        Expect.refused("no-read-up",
            () -> agent.study(Level.TOP),
            () -> new Agent(null).study(Level.PUBLIC),
            () -> new Paper(Level.PUBLIC).read());
        Expect.refused("no-write-down", () -> agent.amend(Level.PUBLIC));
        Expect.refused("labelled", () -> agent.study(null), () -> agent.amend(null));
        Expect.finish();
    }
}
