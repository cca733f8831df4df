package magic;

/** Takes a product through two stages, with the two sizes given on the command line. */
public class Pipeline {
    public static void main(String[] args) {
        Product product = new Product();
        new Stage2().process(product, Integer.parseInt(args[0]));
        new Stage3().process(product, Integer.parseInt(args[1]));
    }
}
