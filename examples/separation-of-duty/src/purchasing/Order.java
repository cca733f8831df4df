package purchasing;

class Order {
    void request(String person) {
        System.out.println("Requested by " + person);
    }

    void approve(String person) {
        System.out.println("Approved by " + person);
    }
}
