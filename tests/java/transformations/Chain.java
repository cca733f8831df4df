public class Chain {
    public static void main(String[] args) {
        StringBuilder text = new StringBuilder();
        text.append(1)
            .append(Math.abs(-2)) // stays here
            .append(3);
        T.say(text);
    }
}
