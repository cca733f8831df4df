//! `lombok.config` applies to wrapped sources as it does to the originals.

use std::io::{Cursor, Write};
use std::path::Path;

use crate::common::{Project, files_under, run};
use crate::{SOURCES, quick_javac_flags, shop};

pub const ARTIFACT: &str =
    "<groupId>org.projectlombok</groupId><artifactId>lombok</artifactId><version>1.18.42</version>";
/// Below a local repository.
pub const JAR: &str = "org/projectlombok/lombok/1.18.42/lombok-1.18.42.jar";
pub const HIDING: &str = "lombok.toString.onlyExplicitlyIncluded = true\n";
const NAMELESS: &str = "lombok.toString.includeFieldNames = false\n";

/// A class that prints itself, with its password unless the settings hide it.
pub fn class(package: &str, name: &str) -> String {
    format!(
        "package {package}; @lombok.ToString public class {name} {{
            @lombok.ToString.Include String name = \"ann\"; String xPassword = \"secret\";
            public static void main(String[] a) {{ System.out.println(new {name}()); }} }}"
    )
}

fn archive(files: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Lombok itself is the judge: each command must give what javac gives on the original sources.
pub fn each_command_keeps_the_settings(jar: &Path) {
    let (project, jar) = (Project::new(17), jar.to_str().unwrap());
    let prefix = "lombok.accessors.prefix += x\n";
    project.write("lombok.config", NAMELESS).write("p.lasco", "* -> * where name = \"println\" require true");
    project.write("app/lombok.config", "import shared/stop.config\r\nlombok.toString.includeFieldNames = true\r\n");
    project.write("app/shared/stop.config", format!("CONFIG.stopBubbling=TRUE\n{NAMELESS}"));
    project.write("app/shared/rules.jar", archive(&[("lombok.config", "import more/hide"), ("more/hide", HIDING)]));
    project.write("app/shared/a b.config", NAMELESS).write("app/shared/hide.config", HIDING);
    project.write("other/lombok.config", format!("{HIDING}{NAMELESS}"));
    let cases = [
        ("app/src", "plain", "", "A(name=ann, xPassword=secret)"),
        ("app/src", "hidden", HIDING, "A(name=ann)"),
        ("app/src", "hidden.below", NAMELESS, "A(ann)"),
        ("app/src", "hidden.cleared", "clear lombok.toString.onlyExplicitlyIncluded", "A(name=ann, xPassword=secret)"),
        ("app/src", "hidden.stopped", "config.stopBubbling = true", "A(name=ann, xPassword=secret)"),
        ("app/src", "jar", "import ../../shared/rules.jar", "A(name=ann)"),
        ("app/src", "escaped", "# c\nimport ../../shared/a%20b.config", "A(ann, secret)"),
        ("app/src", "variable", "import <SHARED>/hide.config", "A(name=ann)"),
        ("app/src", "late", &format!("{prefix}import ../../shared/hide.config"), "A(name=ann, xPassword=secret)"),
        ("app/src", "circle", &format!("import lombok.config\n{HIDING}"), "A(name=ann)"),
        // Two roots share this package.
        ("second", "plain", HIDING, "B(ann)"),
    ];
    let mut main = String::new();
    for (root, package, settings, printed) in cases {
        let (folder, name) = (format!("{root}/{}", package.replace('.', "/")), &printed[..1]);
        project.write(format!("{folder}/{name}.java"), class(package, name));
        if !settings.is_empty() {
            project.write(format!("{folder}/lombok.config"), settings);
        }
        main += &format!("{package}.{name}.main(a);");
    }
    project.write(
        "app/src/Main.java",
        format!("public class Main {{ public static void main(String[] a) {{ {main} }} }}"),
    );
    let expected: String = cases.iter().map(|case| format!("{}\n", case.3)).collect();

    // The copies are made below the settings of another project.
    let start = |program: &Path, arguments: &str, roots: &[&str]| {
        let mut command = project.command(program);
        command.env("SHARED", project.path("app/shared")).env("TMPDIR", project.path("other"));
        command.args(arguments.split(' ').map(|word| word.replace("LOMBOK", jar)));
        command.args(roots.iter().flat_map(|root| files_under(&project.path(root), "java")));
        run(command.args(quick_javac_flags().iter().filter(|_| !roots.is_empty())), b"").succeeds().to_owned()
    };
    let (javac, ours) = (project.jdk.javac(), Path::new(crate::BINARY));
    let printed_by = |classes| project.java(&[classes, "other/out/lasco-runtime.jar"], &["Main"]).succeeds().to_owned();
    start(&javac, "-cp LOMBOK -d original", &["app/src", "second"]);
    assert_eq!(printed_by("original"), expected);
    start(ours, "wrap app/src second --policy p.lasco --classpath LOMBOK --out other/out", &[]);
    start(&javac, "-cp LOMBOK:other/out/lasco-runtime.jar -d wrapped", &["other/out/src"]);
    assert_eq!(printed_by("wrapped"), expected);
    start(ours, "compile --policy p.lasco -cp LOMBOK -d compiled", &["app/src", "second"]);
    assert_eq!(printed_by("compiled"), expected);
    assert_eq!(start(ours, "run app/src second --policy p.lasco --classpath LOMBOK --main Main", &[]), expected);
}

#[test]
fn the_output_follows_the_settings_and_names_no_folder() {
    let project = shop(17);
    let wrap = |flags: &[&str]| project.lasco(&[&["wrap", "src", "--policy", "p.lasco"], flags].concat());
    wrap(&[]).succeeds();
    assert!(files_under(&project.path("lasco-out"), "config").is_empty());

    project.write("lombok.config", "import common.config\nimport missing.config").write("common.config", HIDING);
    assert!(wrap(&["--check"]).exits(1).stdout.contains("missing: lasco-out/src/lombok.config"));
    assert!(wrap(&[]).exits(0).stderr.contains("`import missing.config` in"));
    wrap(&["--check"]).succeeds();
    assert!(!wrap(&["--diff"]).succeeds().contains("lombok"));
    let written = project.read("lasco-out/src/lombok.config");
    assert_eq!(written.split_once('\n').unwrap().1, format!("{HIDING}config.stopBubbling = true\n"));

    project.write("common.config", NAMELESS);
    assert!(wrap(&["--check"]).exits(1).stdout.contains("changed: lasco-out/src/lombok.config"));

    // Without any settings, those above the output must still not apply.
    std::fs::remove_file(project.path("lombok.config")).unwrap();
    project.write(SOURCES[0], class("app", "Main"));
    wrap(&[]).succeeds();
    assert!(project.read("lasco-out/src/lombok.config").ends_with(".\nconfig.stopBubbling = true\n"));
}
