class RateLimit {
    static class Mailer {
        void send() {}

        void forward() {}

        void draft() {}
    }

    static class Pager {
        void send() {}
    }

    public static void main(String[] args) {
        Mailer mailer = new Mailer() {};
        Pager pager = new Pager();
        Expect.allowed(mailer::send, mailer::forward, mailer::send);
        Expect.refused("rate-limit", mailer::send, mailer::forward);
        Expect.allowed(mailer::draft, new Mailer()::send, pager::send, pager::send, pager::send, pager::send);
        Expect.finish();
    }
}
