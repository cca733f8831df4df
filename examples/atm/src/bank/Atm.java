package bank;

/** Pays out the amount given on the command line. */
public class Atm {
    private final Dispenser dispenser = new Dispenser();

    void withdraw(int amount) {
        dispenser.dispense(amount);
    }

    public static void main(String[] args) {
        new Atm().withdraw(Integer.parseInt(args[0]));
    }
}
