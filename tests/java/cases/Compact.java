// release 25: a compact source file, unnamed variables, and code before `super(...)`.
int count = T.num(1);
Runnable later = () -> T.deny();

int deny() { T.ran = true; return 0; }

class Inner { int go() { return deny(); } }
static class Base { Base(Object o) {} }
static class Early extends Base {
    Early(int v) { if (v < 0) T.deny(); Runnable r = () -> T.deny(); super(new Object() { int v = Math.abs(2); }); if (v > 0) r.run(); }
}
static class Quiet implements AutoCloseable { public void close() { T.say("closed"); } }

void main() {
    T.forbidden("top-level method", () -> deny());
    T.forbidden("from an inner class", () -> new Inner().go());
    T.forbidden("field", () -> later.run());
    T.forbidden("prologue", () -> new Early(-1));
    T.forbidden("lambda from the prologue", () -> new Early(1));
    try (var _ = new Quiet(); Quiet _ = new Quiet()) { var _ = T.num(count); }
    Function<Object, Runnable> pick = o -> Objects.requireNonNull(switch (o) { case String _ -> (Runnable) () -> {}; default -> later; });
    T.forbidden("switch result", () -> pick.apply(1).run());
    T.forbidden("switch of functions", () -> new Thread(switch (T.num(1)) { case 1 -> { yield later::run; } default -> () -> {}; }).run());
    T.say(new Object() { int go() { return count(); } static int count() { return T.num(3); } }.go());
}
