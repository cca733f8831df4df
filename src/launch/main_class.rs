//! Finds the class that a program starts in.

use std::fs;
use std::path::Path;

use cafebabe::MethodAccessFlags;
use cafebabe::attributes::AttributeData;
use walkdir::WalkDir;

use crate::diagnostic::Diagnostic;

/// From this JDK on, `main` may be an instance method, lack parameters, and need not be public (JLS 12.1.4).
const INSTANCE_MAIN: u32 = 25;
const MOST_LISTED: usize = 10;

struct Class {
    name: String,
    supertypes: Vec<String>,
    source_file: Option<String>,
    main: Option<Main>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Main {
    /// A form that many a helper method has too.
    Loose,
    PublicStatic,
}

/// The compiled classes of a program.
pub struct Classes(Vec<Class>);

impl Classes {
    pub fn read(folder: &Path, jdk_version: u32) -> Classes {
        let files = WalkDir::new(folder).into_iter().flatten();
        let files = files.filter(|file| file.path().extension().is_some_and(|extension| extension == "class"));
        let mut classes: Vec<_> =
            files.filter_map(|file| Class::parse(&fs::read(file.path()).ok()?, jdk_version)).collect();
        classes.sort_by(|one, other| one.name.cmp(&other.name));
        Classes(classes)
    }

    /// The one class with a `main`. Among several, `first_file` decides, as it does for `java First.java`.
    pub fn only_main(&self, first_file: Option<&str>) -> Result<&str, Diagnostic> {
        let mut candidates: Vec<&Class> = self.0.iter().filter(|class| class.main.is_some()).collect();
        let is_in_first_file = |class: &&Class| first_file.is_some() && class.source_file.as_deref() == first_file;
        if candidates.iter().any(is_in_first_file) {
            candidates.retain(is_in_first_file);
        }
        let best = candidates.iter().filter_map(|class| class.main).max();
        candidates.retain(|class| class.main == best);
        match candidates[..] {
            [class] => Ok(&class.name),
            [] => Err(Diagnostic::error("no class in the sources has a main method")
                .remedy("add `public static void main(String[] args)`, or name a class on the class path with --main")),
            _ => Err(Diagnostic::error("several classes have a main method").remedy(choose_from(&candidates))),
        }
    }

    /// The binary name of the class that `--main` names, also without its package or with a dot for a `$`.
    pub fn named(&self, name: &str) -> Result<&str, Diagnostic> {
        let dotted = |name: &str| format!(".{}", name.replace(['$', '/'], "."));
        let wanted = dotted(name);
        let mut fitting: Vec<&Class> = self.0.iter().filter(|class| dotted(&class.name) == wanted).collect();
        if fitting.is_empty() {
            fitting = self.0.iter().filter(|class| dotted(&class.name).ends_with(&wanted)).collect();
        }
        let startable: Vec<&Class> = fitting.iter().copied().filter(|class| self.may_start(class)).collect();
        let problem = match startable[..] {
            [class] => return Ok(&class.name),
            [] if fitting.is_empty() => format!("the program has no class {name}"),
            [] => format!("{name} has no main method"),
            _ => {
                return Err(
                    Diagnostic::error(format!("several classes are called {name}")).remedy(choose_from(&startable))
                );
            }
        };
        let mains: Vec<&Class> = self.0.iter().filter(|class| class.main.is_some()).collect();
        let error = Diagnostic::error(problem);
        Err(if mains.is_empty() { error } else { error.remedy(choose_from(&mains)) })
    }

    /// What a class inherits from a library is left for `java` to find.
    fn may_start(&self, class: &Class) -> bool {
        let inherits = |name: &str| {
            let superclass = self.0.iter().find(|other| other.name == name);
            superclass.map_or(!name.starts_with("java."), |superclass| self.may_start(superclass))
        };
        class.main.is_some() || class.supertypes.iter().any(|name| inherits(name))
    }
}

impl Class {
    fn parse(bytes: &[u8], jdk_version: u32) -> Option<Class> {
        let mut spare = Vec::new();
        let class = crate::java::class_file::parse(bytes, &mut spare).ok()?;
        let mains = class.methods.iter().filter(|method| method.name == "main").filter_map(|method| {
            let is_public_static = method.access_flags.contains(MethodAccessFlags::PUBLIC | MethodAccessFlags::STATIC);
            let may_be_loose =
                jdk_version >= INSTANCE_MAIN && !method.access_flags.contains(MethodAccessFlags::PRIVATE);
            match method.descriptor.to_string().as_str() {
                "([Ljava/lang/String;)V" if is_public_static => Some(Main::PublicStatic),
                "([Ljava/lang/String;)V" | "()V" if may_be_loose => Some(Main::Loose),
                _ => None,
            }
        });
        let source_file = class.attributes.iter().find_map(|attribute| match &attribute.data {
            AttributeData::SourceFile(name) => Some(name.to_string()),
            _ => None,
        });
        let supertypes = class.super_class.iter().chain(&class.interfaces).map(|name| name.replace('/', "."));
        Some(Class {
            name: class.this_class.replace('/', "."),
            supertypes: supertypes.collect(),
            source_file,
            main: mains.max(),
        })
    }
}

fn choose_from(classes: &[&Class]) -> String {
    let names: Vec<&str> = classes.iter().take(MOST_LISTED).map(|class| class.name.as_str()).collect();
    let more = if classes.len() > MOST_LISTED { ", ..." } else { "" };
    format!("choose with --main: {}{more}", names.join(", "))
}
