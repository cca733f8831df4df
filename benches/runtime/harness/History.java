package harness;

import lasco.JavaLaSCO;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.BenchmarkParams;
import subject.Duty;
import subject.Files;
import subject.Ledger;
import subject.Wall;

/** The cost of an event under policies with a history, after a given number of earlier ones. */
@State(Scope.Thread)
public class History {
    private static final int MEASURED = 100_000;
    private static final int EVENTS_PER_ROUND = 4;

    @Param({"100000", "10000000"})
    public int earlier;

    private Wall wall;
    private Files files;
    private Duty duty;
    private Ledger ledger;

    @Setup(Level.Iteration)
    public void fill(BenchmarkParams run) {
        // The policies become known at the first check.
        new Wall().step();
        JavaLaSCO.clearHistory("chinese-wall");
        JavaLaSCO.clearHistory("no-write-after-close");
        JavaLaSCO.clearHistory("separation-of-duty");
        JavaLaSCO.clearHistory("rising-serials");
        ledger = new Ledger();
        wall = new Wall();
        files = new Files();
        duty = new Duty();
        for (int done = 0; done < earlier; done += MEASURED) {
            if (run.getBenchmark().endsWith("rising")) {
                rising();
            } else {
                repeated();
            }
        }
    }

    /** Each of these reaches the engine and changes its history. */
    @Benchmark
    @OperationsPerInvocation(MEASURED)
    public long rising() {
        long sum = 0;
        for (int done = 0; done < MEASURED; done++) {
            sum += ledger.entry();
        }
        return sum;
    }

    @Benchmark
    @OperationsPerInvocation(MEASURED)
    public int repeated() {
        int sum = 0;
        for (int done = 0; done < MEASURED; done += EVENTS_PER_ROUND) {
            sum += wall.step() + files.step() + duty.step();
        }
        return sum;
    }
}
