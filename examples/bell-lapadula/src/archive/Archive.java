package archive;

/** A user with SECRET clearance copies from a document of one level to a document of another. */
public class Archive {
    public static void main(String[] args) {
        User user = new User(Level.SECRET);
        user.copy(new Document(Level.valueOf(args[0])), new Document(Level.valueOf(args[1])));
    }
}
