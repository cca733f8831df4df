import org.apache.commons.lang3.builder.ToStringBuilder;

public class AppendsTooLate {
    public static void main(String[] arguments) {
        ToStringBuilder builder = new ToStringBuilder("item").append("early", 1);
        builder.toString();
        System.out.println("allowed");
        System.out.println(builder.append("late", 2));
    }
}
