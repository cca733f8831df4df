class SeparationOfDuty {
    static class Order {
        void request() {}

        void approve() {}
    }

    record Clerk(String user) {
        void file(Order order) {
            order.request();
        }

        void sign(Order order) {
            order.approve();
        }
    }

    public static void main(String[] args) {
        Clerk ann = new Clerk("ann");
        Order order = new Order();
        Expect.allowed(() -> ann.file(order), () -> ann.sign(new Order()));
        Expect.refused("different", () -> ann.sign(order), () -> new Clerk("ann").sign(order));
        Expect.refused("identified", () -> new Clerk(null).file(new Order()), () -> new Order().approve());
        Expect.allowed(() -> new Clerk("bob").sign(order));
        Expect.finish();
    }
}
