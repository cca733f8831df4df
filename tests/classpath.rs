//! Classes are found where javac finds them, and damaged files give errors.

mod common;

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use common::{Project, jdk, jdks, run};
use lasco_javac::diagnostic::Diagnostic;
use lasco_javac::java::Program;
use lasco_javac::java::classpath::{ClassPath, Jdk};

fn open(project: &Project, entries: &[&str], release: Option<u32>) -> Result<ClassPath, Vec<Diagnostic>> {
    ClassPath::open(project.jdk, &entries.iter().map(|entry| project.path(entry)).collect::<Vec<_>>(), release)
}

fn text(classes: &ClassPath, name: &str) -> Option<String> {
    classes.find(name).map(|class| String::from_utf8(class.bytes).unwrap())
}

fn jar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, content) in files {
        let (mut entry, config) = archive.new_file(*name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        std::io::Write::write_all(&mut writer, content.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

#[test]
fn each_jdk_gives_its_classes_and_modules() {
    for jdk in jdks().iter().filter(|jdk| jdk.version >= 11) {
        let classes = ClassPath::open(jdk, &[], None).unwrap();
        let entry = classes.find("java/util/Map$Entry").unwrap();
        assert_eq!(&*cafebabe::parse_class(&entry.bytes).unwrap().this_class, "java/util/Map$Entry");
        assert_eq!((entry.module.as_deref(), entry.is_stub), (Some("java.base"), false));
        assert!(["java/util/Nothing", "Nothing", "module-info", ""].iter().all(|name| classes.find(name).is_none()));
        assert_eq!(["java/sql", "java", ""].map(|package| classes.has_package(package)), [true, false, false]);
        assert_eq!(["sun/misc", "sun/nio/ch"].map(|package| classes.is_exported(package)), [true, false]);
        let imported = classes.packages_of_module_import("java.sql").unwrap();
        assert!(imported.contains(&"org/w3c/dom".into()) && !imported.contains(&"java/util".into()));
        assert_eq!(classes.packages_of_module_import("no.such"), None);
        assert!(classes.class_names().contains(&"java/lang/String".into()));
        assert_eq!(classes.take_errors(), []);
    }
}

#[test]
fn an_earlier_release_has_its_own_classes() {
    for jdk in [jdk(17), jdk(25)] {
        let has = |release, name| ClassPath::open(jdk, &[], Some(release)).unwrap().find(name).is_some();
        assert_eq!([8, 11, 16, 17].map(|release| has(release, "java/lang/Record")), [false, false, true, true]);
        assert_eq!([8, 11].map(|release| has(release, "javax/xml/bind/JAXB")), [true, false]);
        let classes = ClassPath::open(jdk, &[], Some(11)).unwrap();
        assert!(classes.find("java/lang/String").unwrap().is_stub && classes.is_exported("java/lang"));
        assert!(classes.packages_of_module_import("java.se").unwrap().contains(&"java/net/http".into()));
        for release in [5, jdk.version + 1, u32::MAX] {
            let errors = ClassPath::open(jdk, &[], Some(release)).err().unwrap();
            assert!(errors[0].message.ends_with(&format!("cannot compile release {release}")));
        }
    }
}

#[test]
fn every_release_of_each_jdk_has_readable_classes() {
    for jdk in jdks().iter().filter(|jdk| jdk.version >= 11) {
        // Releases share most of their class files, and each is read once.
        let mut seen = HashSet::new();
        for release in 8..=jdk.version {
            let classes = ClassPath::open(jdk, &[], Some(release)).unwrap();
            let is_public =
                |name: &String| name.rsplit_once('/').is_some_and(|(package, _)| classes.is_exported(package));
            let mut names = classes.class_names();
            names.retain(|name| is_public(name) && seen.insert(classes.find(name).unwrap().bytes.to_vec()));
            let program = Program::new(Vec::new(), Vec::new(), classes);
            for name in names.iter().map(String::as_str).chain(["java/lang/StringBuilder"]) {
                assert!(program.class_named(&name.replace('/', ".")).is_some(), "{name} in {release} of {jdk:?}");
            }
            assert_eq!(program.take_errors(), [], "release {release} of {jdk:?}");
        }
        assert!(seen.len() > 4000, "{} classes", seen.len());
    }
}

#[test]
fn sources_of_the_jdk() {
    let classes = ClassPath::open(jdk(25), &[], None).unwrap();
    assert!(classes.jdk_source("java/lang/String").unwrap().contains("public final class String"));
    assert_eq!(classes.jdk_source("java/lang/Nothing"), None);
}

#[test]
fn a_compressed_image_gives_the_same_classes() {
    let project = Project::new(17);
    let plain = ClassPath::open(project.jdk, &[], None).unwrap();
    for level in ["1", "2"] {
        let mut jlink = project.command(project.jdk.home.join("bin/jlink"));
        let compress = format!("--compress={level}:filter=/java.base/java/util/A*");
        jlink.args(["-J-XX:TieredStopAtLevel=1", "--add-modules", "java.base", &compress, "--output", level]);
        run(&mut jlink, b"").succeeds();
        let linked = Jdk { home: project.path(level), version: project.jdk.version };
        let compressed = ClassPath::open(&linked, &[], None).unwrap();
        for name in ["java/util/ArrayList", "java/util/Arrays", "java/util/AbstractMap$SimpleEntry"] {
            let original = plain.find(name).unwrap().bytes;
            assert!(compressed.find(name).unwrap().bytes == original, "{name} at level {level}");
            let image = fs::read(linked.home.join("lib/modules")).unwrap();
            assert!(memchr::memmem::find(&image, &original).is_none(), "{name} was not compressed");
        }
    }
}

#[test]
fn jdk_8_keeps_its_classes_in_jars() {
    let project = Project::new(8);
    project.write("jre/lib/rt.jar", jar(&[("java/lang/Object.class", "object")]));
    project.write("jre/lib/ext/more.jar", jar(&[("more/Thing.class", "thing")]));
    project.write("src.zip", jar(&[("java/lang/Object.java", "source")]));
    let classes = ClassPath::open(&Jdk { home: project.path(""), version: 8 }, &[], None).unwrap();
    assert_eq!(["java/lang/Object", "more/Thing"].map(|name| text(&classes, name).unwrap()), ["object", "thing"]);
    assert_eq!(classes.jdk_source("java/lang/Object").unwrap(), "source");
}

#[test]
fn the_class_path_is_searched_in_order_with_manifests_and_wildcards() {
    let project = Project::new(17);
    let manifest = "Manifest-Version: 1.0\r\nclass-path: absent.jar a.jar ../other%20l\r\n ib/b.jar\r\n\r\n";
    project.write("lib/a.jar", jar(&[("META-INF/MANIFEST.MF", manifest), ("p/A.class", "a")]));
    project.write("other lib/b.jar", jar(&[("p/A.class", "b"), ("p/B.class", "b")]));
    project.write("lib/notes.txt", "").write("classes/p/B.class", "c").write("classes/C.class", "c");
    let classes = open(&project, &["lib/*", "classes"], None).unwrap();
    assert_eq!(["p/A", "p/B", "C"].map(|name| text(&classes, name).unwrap()), ["a", "b", "c"]);
    assert_eq!(["p", "", "q"].map(|package| classes.has_package(package)), [true, true, false]);
    assert_eq!(classes.packages_of_module_import("b").unwrap(), ["p"]);
}

#[test]
fn the_jdk_wins_only_for_packages_that_it_exports() {
    let project = Project::new(17);
    project.write("a.jar", jar(&[("org/w3c/dom/Node.class", "mine"), ("sun/nio/ch/Net.class", "mine")]));
    let classes = open(&project, &["a.jar"], None).unwrap();
    assert_eq!(classes.find("org/w3c/dom/Node").unwrap().module.unwrap(), "java.xml");
    assert_eq!(text(&classes, "sun/nio/ch/Net").unwrap(), "mine");
}

#[test]
fn a_multi_release_jar_follows_the_release() {
    let project = Project::new(17);
    let files = [("META-INF/versions/17/A.class", "17"), ("A.class", "8"), ("META-INF/versions/9/A.class", "9")];
    project.write("plain.jar", jar(&files));
    project.write("multi.jar", jar(&[&files[..], &[("META-INF/MANIFEST.MF", "Multi-Release: true\n")]].concat()));
    let seen = |jar, release| text(&open(&project, &[jar], Some(release)).unwrap(), "A").unwrap();
    assert_eq!([8, 11, 17].map(|release| seen("multi.jar", release)), ["8", "9", "17"]);
    assert_eq!(seen("plain.jar", 17), "8");
}

#[test]
fn each_bad_entry_is_an_error() {
    let project = Project::new(17);
    project.write("text.jar", "not a jar");
    let errors = open(&project, &["absent/*", "absent.jar", "text.jar"], None).err().unwrap();
    assert_eq!(errors.len(), 3);
    assert!(errors[2].message.contains("text.jar: not a jar or zip file"), "{}", errors[2]);
}

#[test]
fn a_damaged_jar_never_gives_wrong_bytes() {
    let project = Project::new(8);
    let whole = jar(&[("p/A.class", "the content")]);
    project.write("jre/lib/ext/none", "");
    let mut reported = 0;
    for place in 0..whole.len() {
        let mut damaged = whole.clone();
        damaged[place] ^= 0x81;
        project.write("jre/lib/rt.jar", damaged);
        if let Ok(classes) = ClassPath::open(&Jdk { home: project.path(""), version: 8 }, &[], None) {
            assert!(text(&classes, "p/A").is_none_or(|content| content == "the content"));
            reported += classes.take_errors().len();
        }
    }
    assert!(reported >= "the content".len());
}

#[test]
fn a_damaged_image_is_an_error() {
    let project = Project::new(17);
    let mut start = Vec::new();
    let image = fs::File::open(project.jdk.home.join("lib/modules")).unwrap();
    std::io::Read::read_to_end(&mut std::io::Read::take(image, 2 << 20), &mut start).unwrap();
    let damaged = Jdk { home: project.path(""), version: 17 };
    let errors = |bytes: &[u8]| {
        project.write("lib/modules", bytes);
        let find = |classes: ClassPath| classes.find("java/sql/Date").map_or(classes.take_errors(), |_| Vec::new());
        ClassPath::open(&damaged, &[] as &[PathBuf], None).map_or_else(|errors| errors, find).len()
    };
    for length in [0, 20, 100_000, start.len()] {
        assert_eq!(errors(&start[..length]), 1, "cut at {length}");
    }
    for header_field in [0, 4, 16, 20, 24] {
        let mut bytes = start.clone();
        bytes[header_field..header_field + 4].fill(0xFF);
        assert_eq!(errors(&bytes), 1, "field at {header_field}");
    }
}
