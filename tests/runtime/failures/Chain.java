class Chain extends Link {
    Chain(int length) { super(weigh(length), length == 1 ? null : next(length - 1)); }

    static int weigh(int length) { return length; }

    /** A link that is refused further down must not disturb the check of this one. */
    static Chain next(int length) {
        if (length == 2) Expect.refused(new Expect.Body() { public void run() { new Link.Heavy(); } });
        return new Chain(length);
    }
}
