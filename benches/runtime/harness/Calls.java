package harness;

import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import subject.Cash;
import subject.Doors;
import subject.Duty;
import subject.Files;
import subject.Ledger;
import subject.Service;
import subject.Walk;
import subject.Wall;

/** The cost of one call. The class path decides whether the subject is plain, woven or wrapped. */
@State(Scope.Thread)
public class Calls {
    private final Doors doors = new Doors();
    private final Cash cash = new Cash();
    private final Wall wall = new Wall();
    private final Files files = new Files();
    private final Duty duty = new Duty();
    private final Ledger ledger = new Ledger();
    private final Walk walk = new Walk();
    private final Service service = new Service();

    @Benchmark
    public int noEdge() {
        return doors.step();
    }

    @Benchmark
    public int limit() {
        return cash.step();
    }

    @Benchmark
    public int wall() {
        return wall.step();
    }

    @Benchmark
    public Object wallFresh() {
        return wall.fresh();
    }

    @Benchmark
    public long ownLimit() {
        return ledger.withdrawal();
    }

    @Benchmark
    public long rising() {
        return ledger.entry();
    }

    @Benchmark
    public int close() {
        return files.step();
    }

    @Benchmark
    @OperationsPerInvocation(2)
    public Object closeFresh() {
        return files.fresh();
    }

    @Benchmark
    @OperationsPerInvocation(2)
    public int duty() {
        return duty.step();
    }

    @Benchmark
    @OperationsPerInvocation(2)
    public Object dutyFresh() {
        return duty.fresh();
    }

    @Benchmark
    @OperationsPerInvocation(2)
    public int hasNext() {
        return walk.step();
    }

    @Benchmark
    @OperationsPerInvocation(16)
    public int hasNextFresh() {
        return walk.fresh();
    }

    @Benchmark
    public int smallRate() {
        return service.small();
    }

    @Benchmark
    public int largeRate() {
        return service.large();
    }
}
