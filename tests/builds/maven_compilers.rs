//! Builds that set the compiler up in their own ways. Each is a module of one project, so that Maven starts seldom.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::common::Project;
use crate::lombok;
use crate::maven::Maven;
use crate::{CLERK, MAIN, TILL, VERSION, assert_limit, limit};

const PARENT: &str = "<groupId>shop</groupId><artifactId>all</artifactId><version>1</version>";
const WITHOUT_DEFAULT: &str = "<execution><id>default-compile</id><phase>none</phase></execution>";

struct Reactor {
    project: Project,
    modules: Vec<&'static str>,
}

impl Reactor {
    fn new() -> Self {
        let project = Project::new(17);
        project.write("p.lasco", limit(500));
        Self { project, modules: Vec::new() }
    }

    /// Adds the shop as a module, with these `plugins`.
    fn module(&mut self, name: &'static str, plugins: &str) -> &mut Self {
        let head =
            format!("<modelVersion>4.0.0</modelVersion><parent>{PARENT}</parent><artifactId>{name}</artifactId>");
        self.modules.push(name);
        self.file("pom.xml", format!("<project>{head}<build><plugins>{plugins}</plugins></build></project>"));
        self.source("app/Main.java", MAIN).source("shop/Clerk.java", CLERK).source("shop/Till.java", TILL)
    }

    fn path(&self, path: &str) -> String {
        format!("{}/{path}", self.modules.last().unwrap())
    }

    fn file(&mut self, path: &str, content: impl AsRef<[u8]>) -> &mut Self {
        self.project.write(self.path(path), content);
        self
    }

    fn source(&mut self, path: &str, content: impl AsRef<[u8]>) -> &mut Self {
        self.file(&format!("src/main/java/{path}"), content)
    }

    /// Moves a source of the shop below another folder.
    fn moved(&mut self, path: &str, folder: &str) -> &mut Self {
        let source = self.path(&format!("src/main/java/{path}"));
        self.file(&format!("{folder}/{path}"), self.project.read(&source));
        fs::remove_file(self.project.path(source)).unwrap();
        self
    }

    /// Copies classes that were compiled without checks from the project's folder `plain`.
    fn plain(&mut self, folder: &str, classes: &[&str]) -> &mut Self {
        for class in classes {
            let file = format!("{class}.class");
            self.project.copy(&self.project.path("plain").join(&file), &self.path(&format!("{folder}/{file}")));
        }
        self
    }

    fn finish(&self) -> &Project {
        let modules: String = self.modules.iter().map(|name| format!("<module>{name}</module>")).collect();
        let ours =
            |name| format!("<groupId>lasco</groupId><artifactId>{name}</artifactId><version>{VERSION}</version>");
        let (runtime, plugin) = (ours("lasco-runtime"), ours("lasco-maven-plugin"));
        self.project.write(
            "pom.xml",
            format!(
                "<project><modelVersion>4.0.0</modelVersion>{PARENT}<packaging>pom</packaging>
                <modules>{modules}</modules><dependencies><dependency>{runtime}</dependency></dependencies>
                <properties><maven.compiler.release>11</maven.compiler.release></properties>
                <build><pluginManagement><plugins>
                  <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.13.0</version></plugin>
                </plugins></pluginManagement><plugins><plugin>{plugin}
                  <configuration><policies><policy>../p.lasco</policy></policies></configuration>
                  <executions><execution><goals><goal>wrap</goal><goal>restore</goal></goals></execution></executions>
                </plugin></plugins></build></project>"
            ),
        )
    }
}

fn compiler(configuration: &str, executions: &str) -> String {
    let body = format!("<configuration>{configuration}</configuration><executions>{executions}</executions>");
    format!("<plugin><artifactId>maven-compiler-plugin</artifactId>{body}</plugin>")
}

fn execution(id: &str, phase: &str, goal: &str, configuration: &str) -> String {
    let head = format!("<id>{id}</id><phase>{phase}</phase><goals><goal>{goal}</goal></goals>");
    format!("<execution>{head}<configuration>{configuration}</configuration></execution>")
}

fn own_root(folder: &str) -> String {
    format!("<compileSourceRoots><root>${{project.basedir}}/{folder}</root></compileSourceRoots>")
}

/// A plugin that copies the folder `copies` over the classes.
fn overwriting(phase: &str) -> String {
    copying(phase, "target/classes")
}

fn copying(phase: &str, folder: &str) -> String {
    let resources = "<resources><resource><directory>copies</directory></resource></resources>";
    let configuration = format!("<outputDirectory>{folder}</outputDirectory><overwrite>true</overwrite>{resources}");
    let execution = execution("replace", phase, "copy-resources", &configuration);
    format!("<plugin><artifactId>maven-resources-plugin</artifactId><executions>{execution}</executions></plugin>")
}

fn wrapping_in(phase: &str) -> String {
    let executions = [execution("default", "none", "wrap", ""), execution("moved", phase, "wrap", "")].concat();
    let restore = "<execution><id>back</id><goals><goal>restore</goal></goals></execution>";
    let name = "<groupId>lasco</groupId><artifactId>lasco-maven-plugin</artifactId>";
    format!("<plugin>{name}<executions>{restore}{executions}</executions></plugin>")
}

fn with_plain_classes(clerk: &str) -> Reactor {
    let reactor = Reactor::new();
    let project = &reactor.project;
    project.write("plain/Main.java", MAIN).write("plain/Clerk.java", clerk).write("plain/Till.java", TILL);
    project.javac("plain", "plain", &["--release", "11", "-parameters"]).succeeds();
    reactor
}

pub fn each_execution_of_the_compiler_gets_its_checks(maven: &Maven) {
    let mut reactor = with_plain_classes(CLERK);
    let own =
        |phase, configuration: &str| WITHOUT_DEFAULT.to_owned() + &execution("own", phase, "compile", configuration);
    reactor.module("own", &compiler("", &own("compile", "")));
    // Nothing calls the check, since javac drops the code.
    reactor.source("shop/Dead.java", "package shop; class Dead { void f() { if (false) { Till.pay(1000); } } }");

    let latin = "<compilerArguments><encoding>ISO-8859-1</encoding></compilerArguments>";
    reactor.module("late", &compiler("<encoding>UTF-8</encoding>", &own("process-classes", latin)));
    reactor.source("shop/Clerk.java", [CLERK.as_bytes(), b" // caf\xe9"].concat());

    // The name of the till's parameter is not known until after the goal.
    reactor.module("early", &(wrapping_in("validate") + &copying("generate-sources", "src/main/java")));
    reactor.moved("shop/Till.java", "copies");

    reactor.module("roots", &compiler("", &execution("more", "compile", "compile", &own_root("more"))));
    reactor.moved("app/Main.java", "more").moved("shop/Clerk.java", "more");

    // javac finds the clerk although it is not included, and has no use for the other two.
    let patterns = "<includes><include>**/Main.java</include><include>templates/*</include></includes>\
        <excludes><exclude>templates/**</exclude></excludes>";
    reactor.module("patterns", &compiler(patterns, "")).plain("target/classes", &["shop/Clerk"]);
    reactor.source("templates/Payment.java", "package @PACKAGE@; class Payment { { pay(@AMOUNT@); } }");
    reactor.source("shop/Draft.java", "package shop; class Draft { void pay( { pay(1); }");
    reactor.source("app/Main.java", format!("{MAIN} // Draft"));

    let arguments = "<compilerArgument>--add-modules=till</compilerArgument><compilerArgs>\
        <arg>--module-path</arg><arg>modules</arg><arg>-sourcepath</arg><arg>found</arg></compilerArgs>";
    reactor.module("arguments", &compiler(&format!("<fork>true</fork>{arguments}"), ""));
    reactor.moved("shop/Till.java", "till").file("till/shop/Till.java", TILL.replace("shop", "till"));
    reactor.file("till/module-info.java", "module till { exports till; }").moved("shop/Clerk.java", "found");
    reactor.file("found/shop/Clerk.java", CLERK.replace("Till.pay", "till.Till.pay"));
    reactor.project.javac("arguments/till", "arguments/modules/till", &["--release", "11", "-parameters"]).succeeds();

    // The classes are for Java 8, and only the module's declaration is for Java 9.
    let base = "<release>8</release><excludes><exclude>module-info.java</exclude></excludes>";
    reactor.module("module", &compiler("<release>9</release>", &execution("base", "compile", "compile", base)));
    reactor.source("module-info.java", "module shop { exports app; }");

    let newer = format!("<release>17</release><multiReleaseOutput>true</multiReleaseOutput>{}", own_root("java17"));
    reactor.module("releases", &compiler("", &execution("newer", "compile", "compile", &newer)));
    reactor.file(
        "java17/shop/Clerk.java",
        CLERK.replace("Till.pay(price);", "record R(int i) { } Till.pay(new R(price).i);"),
    );

    reactor.module("stale", &compiler("<useIncrementalCompilation>false</useIncrementalCompilation>", ""));
    reactor.plain("target/classes", &["app/Main", "shop/Clerk", "shop/Till"]);
    let stale = File::options().write(true).open(reactor.project.path("stale/target/classes/shop/Clerk.class"));
    stale.unwrap().set_modified(SystemTime::now() + Duration::from_secs(3600)).unwrap();

    reactor.module("lombok", "").source("shop/User.java", lombok::class("shop", "User"));
    reactor.source("shop/lombok.config", lombok::HIDING);
    let dependency = format!("<dependencies><dependency>{}</dependency></dependencies><build>", lombok::ARTIFACT);
    reactor.file("pom.xml", reactor.project.read("lombok/pom.xml").replace("<build>", &dependency));

    let (project, runtime) = (reactor.finish(), maven.runtime());
    for (amount, options) in [(500, ""), (100, "--threads 2")] {
        project.write("p.lasco", limit(amount));
        let built = maven.run(project, &format!("process-classes {options}"));
        assert!(!built.succeeds().contains("are not checked:"), "{}", built.stdout);
        for module in &reactor.modules {
            let classes = ["target/classes/META-INF/versions/17", "target/classes", "modules/till"];
            let classes = classes.map(|folder| format!("{module}/{folder}"));
            assert_limit(project, &[&classes[0], &classes[1], &classes[2], &runtime], amount);
        }
    }
    assert_eq!(project.java(&["lombok/target/classes"], &["shop.User"]).succeeds(), "User(name=ann)\n");
    let modular = ["-p", &format!("module/target/classes:{runtime}"), "-m", "shop/app.Main", "101"];
    crate::assert_refused(&project.java(&["none"], &modular));
    assert_eq!(fs::read(project.path("module/target/classes/shop/Clerk.class")).unwrap()[7], 52);

    project.write("roots/more/shop/Clerk.java", CLERK.replace("pay(price)", "pay(900)"));
    maven.fails_with(project, "lasco:check --projects patterns,roots", "on project roots: A call is certain");
    assert!(project.read("roots/target/more-lasco.sarif").contains("roots/more/shop/Clerk.java"));
}

pub fn a_class_without_its_checks_fails_the_build(maven: &Maven) {
    let inner = "class Helper { void sell() { Till.pay(price); } } new Helper().sell(); Till.pay(0);";
    let clerk = CLERK.replace("Till.pay(price);", inner);
    let mut reactor = with_plain_classes(&clerk);
    reactor.module("replaced", &overwriting("compile")).plain("copies", &["shop/Clerk"]);
    reactor.module("nested", &overwriting("process-classes")).plain("copies", &["shop/Clerk$1Helper"]);
    reactor.source("shop/Clerk.java", &clerk);
    reactor.module("late", &wrapping_in("compile"));
    reactor.module("later", &wrapping_in("process-classes"));
    reactor.module("skipped", &compiler("<skipMain>true</skipMain>", "")).plain("target/classes", &["shop/Clerk"]);
    let excludes = "<excludes><exclude>**/Clerk.java</exclude><exclude>app/**</exclude></excludes>";
    reactor.module("excluded", &compiler(excludes, "")).plain("target/classes", &["shop/Clerk"]);
    // These are replaced by classes that need no check, or are compiled again.
    reactor.module("harmless", &overwriting("process-classes")).plain("copies", &["shop/Till"]);
    reactor.module("mended", &overwriting("process-resources")).plain("copies", &["shop/Clerk"]);

    let finished = maven.run(reactor.finish(), "generate-test-resources --fail-at-end");
    let output = &finished.exits(1).stdout;
    let failure_of = |module: &str| {
        let mut failures = output.split("Failed to execute goal lasco:").skip(1);
        failures.find(|it| it.contains(&format!("on project {module}:"))).unwrap_or_default()
    };
    let copied = "It was written by maven-resources-plugin:copy-resources (replace)";
    let unused = "shop.Clerk does not use shop.Clerk_Lasco";
    for (module, class, cause) in [
        ("replaced", "shop.Clerk no longer calls shop.Clerk_Lasco.", copied),
        ("nested", "shop.Clerk$1Helper no longer calls", copied),
        ("late", unused, "runs too late in the phase compile"),
        ("later", "Main.java and the other sources without checks", "the goal wrap has not run"),
        ("skipped", unused, "nothing compiled it again"),
        ("excluded", unused, "The execution default-compile excludes its source"),
    ] {
        assert!(failure_of(module).contains(class) && failure_of(module).contains(cause), "{module}: {output}");
    }
    assert_eq!(output.matches("Failed to execute goal").count(), 6, "{output}");
    assert_limit(&reactor.project, &["mended/target/classes", &maven.runtime()], 500);
}
