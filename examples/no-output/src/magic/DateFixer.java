package magic;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/** A contractor's code. It widens the year of YY-MM-DD, and hides a leak that starts in the year 2000. */
class DateFixer {
    String fix(String date) throws IOException {
        if (date.startsWith("00")) {
            try (OutputStream leak = new FileOutputStream("leak.txt")) {
                leak.write(date.getBytes(StandardCharsets.UTF_8));
            }
        }
        return (date.compareTo("70") < 0 ? "20" : "19") + date;
    }
}
