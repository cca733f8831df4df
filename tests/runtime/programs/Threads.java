import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import lasco.*;

public class Threads {
    static class Ticket {
        final AtomicInteger winners = new AtomicInteger();
        void claim() { winners.incrementAndGet(); }
    }
    static class Initialised {
        static final Ticket TICKET = new Ticket();
        static { TICKET.claim(); }
    }

    static void take(String seat, AtomicInteger winners) { winners.incrementAndGet(); }

    static void race(ExecutorService pool, String round, int threads, int count) throws Exception {
        Ticket[] tickets = new Ticket[count];
        Arrays.setAll(tickets, i -> new Ticket());
        AtomicInteger seats = new AtomicInteger(), refusals = new AtomicInteger(), heard = new AtomicInteger();
        java.util.function.Consumer<Object> listener = violation -> heard.incrementAndGet();
        JavaLaSCO.addListener(listener);
        CyclicBarrier start = new CyclicBarrier(threads);
        Callable<Object> runner = () -> {
            start.await();
            Expect.equal(1, Initialised.TICKET.winners.get());
            for (int i = 0; i < count; i++) {
                if (i % 8 == 0) start.await();
                try {
                    tickets[i].claim();
                } catch (PolicyViolationException lost) {
                    refusals.incrementAndGet();
                }
                synchronized (tickets[i]) {
                    try {
                        take(round + i, seats);
                    } catch (PolicyViolationException lost) {
                        refusals.incrementAndGet();
                    }
                }
            }
            return null;
        };
        for (Future<Object> result : pool.invokeAll(Collections.nCopies(threads, runner))) result.get();
        pool.shutdown();
        JavaLaSCO.removeListener(listener);
        for (Ticket ticket : tickets) Expect.equal(1, ticket.winners.get());
        Expect.equal(count, seats.get());
        Expect.equal(2 * count * (threads - 1), refusals.get());
        Expect.equal(refusals.get(), heard.get());
    }

    public static void main(String[] args) throws Exception {
        race(Executors.newCachedThreadPool(), "few", 4, 400);
        race(Executors.newCachedThreadPool(), "many", 100, 8);
        if (args.length > 0) {
            Object virtual = Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
            race((ExecutorService) virtual, "virtual", 500, 3);
        }
        System.out.println("done");
    }
}
