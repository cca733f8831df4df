package magic;

import java.io.IOException;
import java.io.RandomAccessFile;

/** Has the contractor's code fix the date given on the command line, and appends the result to magic.log. */
public class Operate {
    public static void main(String[] args) throws IOException {
        String date = new DateFixer().fix(args[0]);
        try (RandomAccessFile log = new RandomAccessFile("magic.log", "rw")) {
            log.seek(log.length());
            log.writeBytes(date + "\n");
        }
    }
}
