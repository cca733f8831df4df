import com.sun.jdi.connect.AttachingConnector;
import com.sun.jdi.connect.LaunchingConnector;
import com.sun.tools.attach.VirtualMachine;
import java.awt.Desktop;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import java.util.spi.ToolProvider;
import javax.print.PrintService;
import javax.tools.Tool;
import jdk.jshell.JShell;
import jdk.jshell.spi.ExecutionControl;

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
        Expect.refused("remote-shell", () -> ExecutionControl.generate(null, "missing"));
        Expect.refused("attach",
            () -> VirtualMachine.attach((String) null),
            () -> Expect.stub(AttachingConnector.class).attach(null));
        Expect.refused("tool", () -> ToolProvider.findFirst("jar").get().run(System.out, System.err, "--version"));
        Tool shell = ServiceLoader.load(Tool.class).stream().map(ServiceLoader.Provider::get)
            .filter(tool -> tool.name().equals("jshell")).findFirst().get();
        Expect.refused("shell-tool", () -> shell.run(null, null, null, "--version"));
        Expect.refused("printer", () -> java.awt.Toolkit.getDefaultToolkit().getPrintJob(null, null, null));
        Expect.refused("print-service", () -> Expect.stub(PrintService.class).createPrintJob());
        Expect.allowed(
            () -> exec(missing),
            () -> new Thread().start(),
            () -> new Thread().run(),
            () -> builder.command(),
            () -> ProcessHandle.current().pid());
        Expect.finish();
    }
}
