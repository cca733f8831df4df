class Authenticate {
    static class Session {
        boolean login(String password) {
            return password.equals("right");
        }

        void resume(String token) {
            if (!token.equals("right")) {
                throw new IllegalArgumentException();
            }
        }

        void query() {}
    }

    public static void main(String[] args) {
        Session first = new Session();
        Session second = new Session();
        Expect.refused("authenticate",
            first::query,
            () -> {
                first.login("wrong");
                first.query();
            },
            () -> {
                try {
                    first.resume("wrong");
                } catch (IllegalArgumentException denied) {
                    first.query();
                }
            });
        Expect.allowed(() -> first.login("right"), first::query, first::query);
        Expect.refused("authenticate", second::query);
        Expect.allowed(() -> second.resume("right"), second::query);
        Expect.finish();
    }
}
