package subject;

/** A call that satisfies a one-edge policy. */
public class Cash {
    private int wanted = 100;

    public int step() {
        return dispense(wanted);
    }

    public void violate() {
        wanted = 501;
        step();
    }

    int dispense(int amount) {
        return amount + 1;
    }
}
