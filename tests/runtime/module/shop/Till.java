package shop;

/** Its policy reads a private field in a package that the module does not open. */
public final class Till {
    private boolean locked;

    private void open() { System.out.println("opened"); }

    public static void main(String[] args) {
        Till till = new Till();
        till.open();
        till.locked = true;
        try {
            till.open();
        } catch (SecurityException expected) {
            System.out.println("refused");
        }
    }
}
