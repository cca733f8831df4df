package bank;

/** The cash dispenser's hardware. */
class Dispenser {
    void dispense(int amount) {
        System.out.println("Dispensed " + amount);
    }
}
