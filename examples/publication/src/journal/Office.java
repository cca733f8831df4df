package journal;

/** Takes a paper through the steps given on the command line: "review", "approve" and "submit". */
public class Office {
    public static void main(String[] args) {
        Paper paper = new Paper();
        for (String step : args) {
            switch (step) {
                case "review":
                    paper.review();
                    break;
                case "approve":
                    paper.approve();
                    break;
                case "submit":
                    paper.submit();
                    break;
                default:
                    throw new IllegalArgumentException("no such step: " + step);
            }
        }
    }
}
