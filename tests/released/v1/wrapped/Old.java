public class Old {
    static boolean pay(Object payee, int amount) {
        System.out.println("paid");
        return false;
    }

    public static void main(String[] args) {
        for (int i = 0; i < 2; i++) {
            try {
                while (pay(Old_Lasco.<Object>keep(String.valueOf(i)), Old_Lasco.checkPay(Old_Lasco.held(), Math.abs(600)))) {
                    System.out.println("again");
                }
            } catch (SecurityException failure) {
                System.out.println(failure.getMessage());
            }
        }
    }
}
