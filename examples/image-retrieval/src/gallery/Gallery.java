package gallery;

/** A customer with the service level given on the command line views a free image and a paid one, four times. */
public class Gallery {
    public static void main(String[] args) {
        Customer customer = new Customer(Integer.parseInt(args[0]));
        Image logo = new Image("logo", true);
        Image portrait = new Image("portrait", false);
        for (int round = 0; round < 4; round++) {
            customer.view(logo);
            customer.view(portrait);
        }
    }
}
