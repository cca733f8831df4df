package purchasing;

/** A person's session. One person may have several. */
class Clerk {
    private final String person;

    Clerk(String person) {
        this.person = person;
    }

    void submit(Order order) {
        order.request(person);
    }

    void signOff(Order order) {
        order.approve(person);
    }
}
