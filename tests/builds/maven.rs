//! The Maven plugin, with real Maven. Starting that is slow, so each test follows a project through several builds.

use std::fs;
use std::path::Path;
use std::time::SystemTime;

use crate::common::shell::documented;
use crate::common::{Finished, Project, files_under, repository, run};
use crate::local_repository::LocalRepository;
use crate::{BINARY, CLERK, MAIN, TILL, VERSION, assert_limit, assert_refused, limit, lombok, maven_compilers};

const CLERK_FILE: &str = "src/main/java/shop/Clerk.java";

pub struct Maven(LocalRepository);

impl Maven {
    /// Installs the plugin from a copy of its sources, as the docs say.
    fn with_plugin() -> Self {
        let (maven, clone) = (Self(LocalRepository::take()), Project::new(17));
        for path in ["maven-plugin/src", "maven-plugin/pom.xml", "lasco-runtime.pom"] {
            clone.copy(&repository("runtime-java").join(path), &format!("runtime-java/{path}"));
        }
        maven.script(&clone, &documented("installing.md", "The Maven plugin", "sh")).succeeds();
        maven
    }

    pub fn run(&self, project: &Project, arguments: &str) -> Finished {
        self.0.mvn(project, Path::new(BINARY), arguments)
    }

    pub fn runtime(&self) -> String {
        runtime_in(&self.0)
    }

    fn script(&self, project: &Project, script: &str) -> Finished {
        run(&mut self.0.shell(project, Path::new(BINARY), script), b"")
    }

    #[track_caller]
    pub fn fails_with(&self, project: &Project, arguments: &str, message: &str) {
        let finished = self.run(project, arguments);
        assert!(finished.exits(1).stdout.contains(message), "{}", finished.stdout);
    }
}

/// The shop, with the lines of docs/builds.md and these `plugins` in its POM.
pub fn single_module(properties: &str, plugins: &str) -> Project {
    let project = Project::new(17);
    let compiler = "<artifactId>maven-compiler-plugin</artifactId><version>3.13.0</version>";
    let lines = documented("builds.md", "Maven", "xml").replace("</plugins>", &format!("{plugins}</plugins>")).replace(
        "<build>",
        &format!("<build><pluginManagement><plugins><plugin>{compiler}</plugin></plugins></pluginManagement>"),
    );
    let name =
        "<modelVersion>4.0.0</modelVersion><groupId>shop</groupId><artifactId>one</artifactId><version>1</version>";
    project.write("pom.xml", format!("<project>{name}<properties>{properties}</properties>{lines}</project>"));
    project.write("src/main/java/app/Main.java", MAIN).write("src/main/java/shop/Till.java", TILL);
    project.write(CLERK_FILE, CLERK).write("p.lasco", limit(500));
    project
}

fn runtime_in(local: &LocalRepository) -> String {
    format!("{}/lasco/lasco-runtime/{VERSION}/lasco-runtime-{VERSION}.jar", local.folder.display())
}

#[track_caller]
pub fn assert_maven_limit(project: &Project, local: &LocalRepository, amount: u32) {
    assert_limit(project, &["target/classes", &runtime_in(local)], amount);
}

fn times_written(project: &Project) -> Vec<(String, SystemTime)> {
    let files = ["java", "class"].into_iter().flat_map(|extension| files_under(&project.path("."), extension));
    let files = files.filter(|file| !file.iter().any(|part| part == "test-classes"));
    files.map(|file| (file.display().to_string(), file.metadata().unwrap().modified().unwrap())).collect()
}

#[test]
fn the_plugin_and_the_example_are_of_this_version() {
    for file in ["runtime-java/maven-plugin/pom.xml", "runtime-java/lasco-runtime.pom", "examples/maven/pom.xml"] {
        let text = fs::read_to_string(repository(file)).unwrap();
        let versions = text.split("<groupId>lasco</groupId>").skip(1).map(|rest| rest.split("version>").nth(1));
        assert_eq!(versions.collect::<std::collections::BTreeSet<_>>(), [Some(&*format!("{VERSION}</"))].into());
    }
}

#[test]
fn real_builds() {
    let maven = Maven::with_plugin();
    maven_compilers::each_execution_of_the_compiler_gets_its_checks(&maven);
    maven_compilers::a_class_without_its_checks_fails_the_build(&maven);
    // Maven has fetched Lombok by now.
    lombok::each_command_keeps_the_settings(&maven.0.folder.join(lombok::JAR));
    two_modules_share_a_history(&maven);
    no_build_keeps_classes_with_other_checks(&maven);
    generated_sources_are_wrapped_after_a_step_of_their_own(&maven);
    mistakes_in_the_set_up_fail_the_build(&maven);
}

fn two_modules_share_a_history(maven: &Maven) {
    let project = Project::new(17);
    project.copy(&repository("examples/maven"), ".");
    let first = maven.run(&project, "verify");
    assert!(first.succeeds().contains("Tests run: 2, Failures: 0, Errors: 0"), "{}", first.stdout);
    assert!(first.stdout.contains("annotations are not checked"), "{}", first.stdout);
    let buy = |approver| project.java(&["none"], &["-jar", "app/target/shop.jar", "ann", approver]);
    assert!(buy("bob").succeeds().ends_with("Item{name=paper} approved by bob\n"));
    assert_refused(&buy("ann"));

    let before = times_written(&project);
    maven.run(&project, "package -DskipTests").succeeds();
    assert_eq!(times_written(&project), before);

    let compare = maven.script(&project, &format!("git init -q\n{}", documented("ci.md", "Maven", "sh")));
    assert!(compare.exits(1).stdout.contains("+--- a/src/main/java/shop/app/Office.java"));
    assert!(project.read("orders/target/lasco.sarif").contains("four-eyes"));
}

fn no_build_keeps_classes_with_other_checks(maven: &Maven) {
    let encoding = "<project.build.sourceEncoding>ISO-8859-1</project.build.sourceEncoding>";
    let project = single_module(encoding, "");
    project.write(CLERK_FILE, [CLERK.as_bytes(), b" // caf\xe9"].concat());
    project.write("src/main/java/shop/Old.java", CLERK.replace("Clerk", "Old"));
    // The second pass through the phases must not wrap the first one's output.
    maven.run(&project, "compile process-classes").succeeds();
    assert_maven_limit(&project, &maven.0, 500);

    project.write("p.lasco", limit(100));
    fs::remove_file(project.path("src/main/java/shop/Old.java")).unwrap();
    maven.run(&project, "compile").succeeds();
    assert_maven_limit(&project, &maven.0, 100);
    assert!(!project.path("target/classes/shop/Old.class").exists());

    // As an IDE would.
    project.javac("src/main/java", "target/classes", &["-encoding", "ISO-8859-1"]).succeeds();
    maven.run(&project, "compile org.apache.maven.plugins:maven-source-plugin:3.3.1:jar-no-fork").succeeds();
    assert_maven_limit(&project, &maven.0, 100);
    let mut sources = zip::ZipArchive::new(fs::File::open(project.path("target/one-1-sources.jar")).unwrap()).unwrap();
    assert!(sources.by_name("shop/Clerk_Lasco.java").is_err() && sources.by_name("shop/Clerk.java").is_ok());

    project.write(CLERK_FILE, CLERK.replace("pay(price)", "pay(900)"));
    maven.fails_with(&project, "lasco:check", "A call is certain to violate a policy");
    assert!(project.read("target/lasco.sarif").contains(&format!("\"uri\":\"{CLERK_FILE}\"")));
}

fn generated_sources_are_wrapped_after_a_step_of_their_own(maven: &Maven) {
    let project = single_module("", &documented("builds.md", "Generated sources", "xml"));
    project.copy(&repository("tests/builds/processor"), "processor").javac("processor", "processor", &[]).succeeds();
    run(project.command(project.jdk.home.join("bin/jar")).args(["cf", "p.jar", "-C", "processor", "."]), b"")
        .succeeds();
    let processor = "<dependency><groupId>shop</groupId><artifactId>p</artifactId><version>1</version>\
        <scope>system</scope><systemPath>${basedir}/p.jar</systemPath></dependency></dependencies>";
    project.write("pom.xml", project.read("pom.xml").replace("</dependencies>", processor));
    project.write(CLERK_FILE, CLERK.replace("Till.pay", "new generated.Kiosk().sell"));
    for amount in [500, 100] {
        project.write("p.lasco", limit(amount));
        assert!(!maven.run(&project, "compile").succeeds().contains("are not checked"));
        assert_maven_limit(&project, &maven.0, amount);
    }
}

fn mistakes_in_the_set_up_fail_the_build(maven: &Maven) {
    let project = single_module("", "");
    maven.fails_with(&project, "compile -Dlasco.executable=git", &format!("This plugin is of version {VERSION}, but"));
    maven.fails_with(&project, "compile -Dlasco.executable=./missing", "Put lasco-javac on the PATH");
    project.write("p.lasco", "* -> * where name =");
    maven.fails_with(&project, "compile", "p.lasco:1");
    project.write("pom.xml", project.read("pom.xml").replace("</dependency>", "<scope>test</scope></dependency>"));
    maven.fails_with(&project, "compile", "Wrapped code needs the runtime");
}
