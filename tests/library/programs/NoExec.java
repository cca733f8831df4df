import com.sun.jdi.connect.LaunchingConnector;
import java.awt.Desktop;
import java.util.List;
import java.util.concurrent.Callable;
import jdk.jshell.JShell;

class NoExec {
    static void exec(String command) {}

    public static void main(String[] args) throws Exception {
        String missing = "./missing";
        ProcessBuilder builder = new ProcessBuilder(missing);
        Expect.refused("process",
            () -> Runtime.getRuntime().exec(missing),
            () -> Runtime.getRuntime().exec(new String[] {missing}, null, null),
            () -> builder.start(),
            () -> ProcessBuilder.startPipeline(List.of(builder)),
            () -> ((Callable<Process>) builder::start).call());
        Expect.refused("desktop",
            () -> Expect.blank(Desktop.class).open(null),
            () -> Expect.blank(Desktop.class).edit(null),
            () -> Expect.blank(Desktop.class).print(null),
            () -> Expect.blank(Desktop.class).browse(null),
            () -> Expect.blank(Desktop.class).mail());
        Expect.refused("shell", () -> JShell.builder(), () -> jdk.jshell.tool.JavaShellToolBuilder.builder());
        Expect.refused("debugger", () -> Expect.stub(LaunchingConnector.class).launch(null));
        Expect.refused("destroy",
            () -> Expect.stub(ProcessHandle.class).destroy(),
            () -> Expect.stub(ProcessHandle.class).destroyForcibly());
        Expect.allowed(
            () -> exec(missing),
            () -> new Thread().start(),
            () -> builder.command(),
            () -> ProcessHandle.current().pid());
        Expect.finish();
    }
}
