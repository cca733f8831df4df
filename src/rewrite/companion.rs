//! The generated class beside each top-level class. It holds the checks, so that the user's classes gain no member.

use std::collections::BTreeMap;
use std::fmt::Write;

use hashbrown::HashMap;

use super::passage::Passage;
use super::policies::REQUIRE_ROOM;
use super::text::{capitalised, quoted};

/// A class file has room for 65,535 constants, and a site takes about ten.
const MAX_SITES: usize = 2000;
/// The names of `java.lang` that generated code uses.
const LANG_CLASSES: [&str; 14] = [
    "Boolean",
    "Byte",
    "Character",
    "Class",
    "Double",
    "Float",
    "Integer",
    "Long",
    "Object",
    "Override",
    "Short",
    "StackOverflowError",
    "String",
    "SuppressWarnings",
];

/// The name of [`Helper::Varargs`].
pub const VARARGS: &str = "varargs";
const RETURN_HELD: [&str; 2] = ["@SuppressWarnings(\"unchecked\") T held = (T) Sites.held();", "return held;"];

pub struct Companion {
    pub name: String,
    sites: usize,
    methods: String,
    method_names: HashMap<String, usize>,
    helpers: BTreeMap<String, String>,
    /// It names types of the user's, which may be deprecated or raw.
    pub names_user_types: bool,
}

/// What all companions of one file share.
pub struct Setting<'a> {
    pub package: &'a str,
    pub file: &'a str,
    /// The qualified name of the class that holds the policies.
    pub policies: &'a str,
    pub is_in_package: &'a dyn Fn(&str) -> bool,
}

/// Small methods that rewritten code calls, each written once per companion.
#[derive(Clone, Copy)]
pub enum Helper<'p> {
    /// Hands a value to the next `held()`, and returns it.
    Keep(&'p Passage),
    /// Likewise, together with what was held before.
    Relay(&'p Passage),
    /// Puts a value in a holder for the check of a return, and returns it.
    Store(&'p Passage),
    Open,
    Current,
    Park,
    Parked,
    /// Gives an object any type, without a warning.
    Retype,
    Held,
    /// Like `Held`, and leaves the value for one more.
    Peek,
    /// Ends a link of a chain: holds its value for the next link.
    Pass,
    /// Ends the links in its argument, and returns the value of the last.
    Resume,
    /// Drops its argument, and returns what was held.
    Previous(&'p Passage),
    /// Returns its second argument, which runs after the check in its first.
    Then(&'p Passage),
    /// Takes a varargs parameter as its own type, which javac does not warn of, and returns it.
    Varargs,
    Weak,
    Enclosing,
    Constructing,
    /// Lets the site itself wrap a method reference whose interface the companion cannot name.
    Adapt,
}

impl Companion {
    pub fn new(name: String) -> Self {
        let (methods, method_names, helpers) = Default::default();
        Self { name, sites: 0, methods, method_names, helpers, names_user_types: false }
    }

    pub fn is_full(&self) -> bool {
        self.sites >= MAX_SITES
    }

    /// The number of a new site, and a name for its method. Counting by name keeps the diff of an edit small.
    pub fn new_site(&mut self, verb: &str, subject: &str) -> (usize, String) {
        self.sites += 1;
        let stem = format!("{verb}{}", capitalised(subject));
        let mut name = stem.clone();
        while self.method_names.contains_key(&name) {
            let count = self.method_names.entry_ref(&stem).or_insert(1);
            *count += 1;
            name = format!("{stem}{count}");
        }
        self.method_names.insert(name.clone(), 1);
        (self.sites - 1, name)
    }

    pub fn add_method(&mut self, header: &str, body: &[String]) {
        self.methods += &method(header, body);
    }

    /// Adds the methods that a value passes through. See [`Overload::method`](super::passage::Overload::method).
    pub fn add_passage(&mut self, passage: &Passage, name: &str, before: &str, value: &str, statements: &[String]) {
        for overload in passage.overloads() {
            let (header, body) = overload.method(name, before, value, statements);
            self.add_method(&header, &body);
        }
        self.names_user_types |= passage.may_warn();
    }

    /// The qualified name of a helper, with its type witness.
    pub fn helper(&mut self, helper: Helper) -> String {
        let (stem, passage) = match helper {
            Helper::Keep(passage) => ("keep", Some(passage)),
            Helper::Relay(passage) => ("relay", Some(passage)),
            Helper::Previous(passage) => ("previous", Some(passage)),
            Helper::Then(passage) => ("then", Some(passage)),
            Helper::Store(passage) => ("store", Some(passage)),
            Helper::Open => ("open", None),
            Helper::Current => ("current", None),
            Helper::Park => ("park", None),
            Helper::Parked => ("parked", None),
            Helper::Retype => ("retype", None),
            Helper::Held => ("held", None),
            Helper::Peek => ("peek", None),
            Helper::Pass => ("pass", None),
            Helper::Resume => ("resume", None),
            Helper::Varargs => (VARARGS, None),
            Helper::Weak => ("weak", None),
            Helper::Enclosing => ("enclosing", None),
            Helper::Constructing => ("constructing", None),
            Helper::Adapt => ("adapt", None),
        };
        let name = format!("{stem}{}", passage.map(Passage::suffix).unwrap_or_default());
        self.names_user_types |= passage.is_some_and(Passage::may_warn);
        self.helpers.entry(name.clone()).or_insert_with(|| helper.declaration(&name));
        passage.unwrap_or(&Passage::Unknown).through(&self.name, &name)
    }

    pub fn text(&self, setting: &Setting) -> String {
        let Self { name, sites, methods, .. } = self;
        let mut text = String::from(super::GENERATED_MARK);
        if !setting.package.is_empty() {
            let _ = writeln!(text, "package {};", setting.package);
        }
        text.push('\n');
        for shadowed in LANG_CLASSES.into_iter().filter(|class| (setting.is_in_package)(class)) {
            let _ = writeln!(text, "import java.lang.{shadowed};");
        }
        let has_holders = self.helpers.keys().any(|helper| helper.starts_with("store"));
        let holders = if has_holders { "import lasco.internal.Holders;\n" } else { "" };
        let _ = writeln!(text, "import {};\nimport lasco.internal.Generated;", setting.policies);
        let _ = writeln!(text, "{holders}import lasco.internal.Sites;\n\n@Generated");
        if self.names_user_types {
            text += "@SuppressWarnings({\"auxiliaryclass\", \"cast\", \"deprecation\", \"rawtypes\", \"removal\", \
                     \"serial\", \"unchecked\"})\n";
        }
        let policies = setting.policies.rsplit('.').next().unwrap_or_default();
        let file = quoted(setting.file);
        // Here the class of the policies may be the first that has a package, for which the JDK initialises classes.
        let is_unnamed = setting.package.is_empty();
        let room = if is_unnamed { "requireRoom();\n            " } else { "" };
        // A static initialiser that met a full stack would break the class for good, so there is none. Nor may `load`
        // have a class of the runtime in its signature, which the JIT compiler would load. The runtime calls the
        // constructor where it needs the sites before any check has run.
        let _ = write!(
            text,
            "final class {name} {{
    private static Sites knownSites;

    private {name}() {{ load(); }}

    private static void load() {{
        if (knownSites == null) {{
            {room}{policies}.load();
            knownSites = new Sites({policies}.all(), {name}.class, {file}, {sites});
        }}
    }}

    private static Sites sites() {{
        load();
        return knownSites;
    }}
{methods}"
        );
        text.extend(self.helpers.values().map(String::as_str));
        text + if is_unnamed { REQUIRE_ROOM } else { "" } + "}\n"
    }
}

/// Nothing reaches the runtime before `load`, which makes sure that there is room for it.
fn method(header: &str, body: &[String]) -> String {
    let mut text = format!("\n    static {header} {{\n");
    if body.iter().any(|line| ["sites()", "Sites.", "Holders."].iter().any(|word| line.contains(word))) {
        text += "        load();\n";
    }
    for line in body {
        let _ = writeln!(text, "        {line}");
    }
    text + "    }\n"
}

impl Helper<'_> {
    fn declaration(self, name: &str) -> String {
        let one = |header: &str, body: &[&str]| method(header, &body.iter().map(|&it| it.into()).collect::<Vec<_>>());
        let each = |passage: &Passage, before: &str, statement: Option<&str>| -> String {
            let statement = statement.map(String::from);
            let methods =
                passage.overloads().into_iter().map(|it| it.method(name, before, "value", statement.as_slice()));
            methods.map(|(header, body)| method(&header, &body)).collect()
        };
        match self {
            Self::Keep(passage) => each(passage, "", Some("Sites.hold(value);")),
            Self::Relay(passage) => each(passage, "Object held, ", Some("Sites.hold(new Object[] {held, value});")),
            Self::Then(passage) => each(passage, "boolean checked, ", None),
            Self::Previous(Passage::Primitive(primitive)) => {
                let (ty, class) = (primitive.keyword(), primitive.box_name());
                one(&format!("{ty} {name}({ty} value)"), &[&format!("return ({class}) Sites.held();")])
            }
            Self::Previous(_) => one(&format!("<T> T {name}(T value)"), &RETURN_HELD),
            Self::Store(passage) => {
                each(passage, "Object[] holder, int slot, ", Some("Holders.store(holder, slot, value);"))
            }
            Self::Open => one("Object[] open(int tag, int size)", &["return Holders.open(tag, size);"]),
            Self::Current => one("Object[] current(int tag)", &["return Holders.current(tag);"]),
            Self::Park => one("Object[] park(int tag, int size)", &["return Holders.park(sites(), tag, size);"]),
            Self::Parked => {
                one("Object[] parked(int tag, boolean last)", &["return Holders.parked(sites(), tag, last);"])
            }
            Self::Retype => one(
                "<T> T retype(Object value)",
                &["@SuppressWarnings(\"unchecked\") T typed = (T) value;", "return typed;"],
            ),
            Self::Held => one("<T> T held()", &RETURN_HELD),
            Self::Resume => one("<T> T resume(boolean links)", &RETURN_HELD),
            Self::Pass => one("boolean pass(Object value)", &["Sites.hold(value);", "return true;"]),
            Self::Peek => one("Object peek()", &["Object held = Sites.held();", "Sites.hold(held);", "return held;"]),
            Self::Varargs => one(&format!("<T> Object {name}(T array)"), &["return array;"]),
            Self::Weak => one("Object weak(Object self)", &["return Sites.weak(self);"]),
            Self::Enclosing => one("Object enclosing(Object inner)", &["return Sites.enclosing(inner);"]),
            Self::Constructing => one("void constructing(Object self)", &["Sites.constructing(self);"]),
            Self::Adapt => {
                let header = "<F> F adapt(Object source, F reference, Object target, Adapter<F> adapter)";
                one(header, &["return adapter.adapt(source, reference, target);"])
                    + "\n    @Generated\n    interface Adapter<F> {\n"
                    + "        F adapt(Object source, F reference, Object target);\n    }\n"
            }
        }
    }
}
