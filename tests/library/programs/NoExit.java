import static java.lang.System.exit;

import java.util.function.IntConsumer;
import javax.swing.JFrame;
import sun.misc.Signal;

class NoExit {
    static class Door {
        void exit(int status) {}

        static void halt(int status) {}
    }

    public static void main(String[] args) throws Exception {
        Expect.refused("exit",
            () -> System.exit(9),
            () -> exit(9),
            () -> Runtime.getRuntime().exit(9),
            () -> Runtime.getRuntime().halt(9),
            () -> ((IntConsumer) System::exit).accept(9),
            () -> ((IntConsumer) Runtime.getRuntime()::halt).accept(9));
        Expect.refused("signal", () -> Signal.raise(null));
        Signal signal = new Signal("TERM");
        Expect.refused("handler", () -> Signal.handle(signal, ignored -> {}).handle(signal));
        Expect.refused("window", () -> Expect.blank(JFrame.class).setDefaultCloseOperation(JFrame.EXIT_ON_CLOSE));
        Expect.refused("tool", () -> com.sun.tools.javac.Main.main(new String[0]));
        Expect.allowed(
            () -> new Door().exit(9),
            () -> Door.halt(9),
            () -> Runtime.getRuntime().availableProcessors(),
            () -> Expect.blank(JFrame.class).setDefaultCloseOperation(JFrame.DISPOSE_ON_CLOSE));
        Expect.finish();
    }
}
