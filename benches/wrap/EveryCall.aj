public aspect EveryCall {
    static volatile boolean refuse;

    before(): (call(* *(..)) || call(new(..))) && !within(EveryCall) {
        if (refuse) {
            throw new SecurityException();
        }
    }
}
