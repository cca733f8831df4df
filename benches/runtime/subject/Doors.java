package subject;

/** A call that fits no edge, which only the receiver's class at run time can tell. */
public class Doors {
    /** Anything that opens. */
    public interface Door {
        int open(int code);
    }

    /** May be opened. */
    public static class Gate implements Door {
        @Override
        public int open(int code) {
            return code + 1;
        }
    }

    /** May not be opened. */
    public static class Safe extends Gate {
    }

    private Door door = new Gate();
    private int code;

    public int step() {
        return door.open(code);
    }

    public void violate() {
        door = new Safe();
        step();
    }
}
