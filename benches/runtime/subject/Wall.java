package subject;

/** 64 consultants each read one owner's document in each of 16 sectors, over and over. */
public class Wall {
    /** The type of the call's receiver, which hides its class from {@code wrap}. */
    public interface Text {
        int read();
    }

    /** Belongs to an owner in a sector. */
    public static class Document implements Text {
        public final String owner;
        public final String sector;

        Document(String owner, String sector) {
            this.owner = owner;
            this.sector = sector;
        }

        @Override
        public int read() {
            return owner.length();
        }
    }

    /** Reads documents. */
    public static class Consultant {
        int study(Text text) {
            return text.read();
        }
    }

    private final Consultant[] consultants = new Consultant[64];
    private final Text[][] documents = new Text[4][16];
    private int turn;

    public Wall() {
        for (int i = 0; i < consultants.length; i++) {
            consultants[i] = new Consultant();
            // No concatenation: linking it would double the plain start-up and flatter ours.
            documents[i / 16][i % 16] = new Document(Integer.toString(1000 + i), Integer.toString(2000 + i % 16));
        }
    }

    public int step() {
        turn++;
        return consultants[turn & 63].study(documents[turn & 3][turn >> 6 & 15]);
    }

    /** Reads a document that nobody has seen before. */
    public Object fresh() {
        turn++;
        Document model = (Document) documents[turn & 3][turn >> 6 & 15];
        Document document = new Document(model.owner, model.sector);
        consultants[turn & 63].study(document);
        return document;
    }

    public void violate() {
        consultants[0].study(documents[0][0]);
        consultants[0].study(documents[1][0]);
    }
}
