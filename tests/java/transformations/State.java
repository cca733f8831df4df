public class State {
    static class Account {
        long balance;
        Account(long balance) {
            this.balance = balance;
        }
        void take(int amount) {
            balance -= amount;
        }
    }

    public static void main(String[] args) {
        T.forbidden("overdraft", () -> { new Account(1).take(2); T.ran = true; });
    }
}
