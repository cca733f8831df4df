import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.builder.ToStringBuilder;
import org.apache.commons.lang3.builder.ToStringStyle;

public class Right {
    public static void main(String[] arguments) {
        for (String item : StringUtils.split("tea coffee cocoa")) {
            ToStringBuilder builder = new ToStringBuilder(item, ToStringStyle.JSON_STYLE);
            System.out.println(builder.append("name", StringUtils.leftPad(item, 8, '.')).append("length", item.length()));
        }
        System.out.println(StringUtils.rightPad("", 1000).length());
    }
}
