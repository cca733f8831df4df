import org.apache.commons.lang3.StringUtils;

public class PadsTooMuch {
    public static void main(String[] arguments) {
        System.out.println("allowed");
        System.out.println(StringUtils.leftPad("", 1001).length());
    }
}
