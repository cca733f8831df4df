package purchasing;

/** The first person named on the command line requests an order. The second approves it, or else the first. */
public class Purchasing {
    public static void main(String[] args) {
        Clerk requester = new Clerk(args[0]);
        Clerk approver = args.length > 1 ? new Clerk(args[1]) : requester;
        Order order = new Order();
        requester.submit(order);
        approver.signOff(order);
    }
}
