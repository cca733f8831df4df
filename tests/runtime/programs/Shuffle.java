import java.util.Random;
import lasco.PolicyViolationException;

/** Makes random calls, most of them many times, and prints which are refused. */
public class Shuffle {
    enum Side { LEFT, RIGHT }

    static class Peer {
        String league = "a", club = "x";
        Side side = Side.LEFT;
        int grade;
        void scout() {}
        void invite() {}
        void greet(Object topic) {}
        void mute(Object topic) {}
        void bid(int sum) {}
        void rate() {}

        void act(int kind, Peer other, int number) {
            switch (kind) {
                case 0: other.scout(); break;
                case 1: other.invite(); break;
                case 2: other.greet(number == 0 ? (Object) "0" : (Object) number); break;
                case 3: other.mute(number); break;
                case 4: other.bid(number); break;
                default: other.rate();
            }
        }
    }
    static class Guest extends Peer {}

    static final Random RANDOM = new Random(1);

    static Peer changed(Peer peer) {
        switch (RANDOM.nextInt(8)) {
            case 0: peer.league = RANDOM.nextBoolean() ? "b" : null; break;
            case 1: peer.club = RANDOM.nextBoolean() ? "y" : new String("x"); break;
            case 2: peer.side = Side.values()[RANDOM.nextInt(2)]; break;
            case 3: peer.grade = RANDOM.nextInt(3); break;
            default:
        }
        return peer;
    }

    static Peer stranger() { return changed(RANDOM.nextInt(4) == 0 ? new Guest() : new Peer()); }

    public static void main(String[] args) {
        for (int round = 0; round < 40; round++) {
            Peer[] peers = {stranger(), stranger(), stranger(), stranger()};
            int usual = round % 6;
            StringBuilder verdicts = new StringBuilder();
            for (int call = 0; call < 200; call++) {
                Peer source = RANDOM.nextInt(20) == 0 ? stranger() : peers[RANDOM.nextInt(2)];
                Peer target = RANDOM.nextInt(5) == 0 ? stranger() : peers[RANDOM.nextInt(4)];
                if (RANDOM.nextInt(20) == 0) changed(target);
                try {
                    source.act(RANDOM.nextInt(20) == 0 ? RANDOM.nextInt(6) : usual, target, RANDOM.nextInt(3));
                    verdicts.append('.');
                } catch (PolicyViolationException refused) {
                    verdicts.append(refused.getPolicy().charAt(0));
                }
            }
            System.out.println(verdicts);
        }
    }
}
