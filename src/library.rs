//! The built-in policies, which `--policy std:NAME` names.

use crate::diagnostic::Diagnostic;

pub const PREFIX: &str = "std:";

#[derive(Clone, Copy)]
pub struct Entry {
    pub name: &'static str,
    /// Its first line is a comment with its purpose.
    pub text: &'static str,
}

macro_rules! entries {
    ($($name:literal),+ $(,)?) => {
        &[$(Entry { name: $name, text: include_str!(concat!("../policies/", $name, ".lasco")) }),+]
    };
}

const SANDBOX: &str = "sandbox";
const BANS: &[Entry] = entries![
    "no-exit",
    "no-exec",
    "no-network",
    "no-file-write",
    "no-reflection",
    "no-native",
    "no-class-loading",
    "no-deserialization",
];
const RULES: &[Entry] = entries![
    "has-next",
    "no-stale-iterator",
    "no-use-after-close",
    "files-under",
    "allowed-hosts",
    "rate-limit",
    "authenticate",
    "bell-lapadula",
    "chinese-wall",
    "separation-of-duty",
];

impl Entry {
    fn purpose(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
    }

    /// The names of its placeholders, each once.
    pub fn placeholders(&self) -> Vec<String> {
        let names = lasco_policy::placeholders(self.text).into_iter().map(|it| it.name);
        names.fold(Vec::new(), |mut known, name| {
            known.extend((!known.contains(&name)).then_some(name));
            known
        })
    }
}

/// Each name with its purpose.
pub fn index() -> impl Iterator<Item = (&'static str, &'static str)> {
    let described = |entries: &'static [Entry]| entries.iter().map(|entry| (entry.name, entry.purpose()));
    described(BANS).chain([(SANDBOX, "All eight policies above.")]).chain(described(RULES))
}

/// The files that a name stands for, with or without `std:`.
pub fn find(name: &str) -> Result<&'static [Entry], Diagnostic> {
    let name = name.strip_prefix(PREFIX).unwrap_or(name);
    let single = BANS.iter().chain(RULES).find(|entry| entry.name == name).map(std::slice::from_ref);
    single.or((name == SANDBOX).then_some(BANS)).ok_or_else(|| {
        let nearest = index().map(|it| it.0).min_by_key(|known| strsim::damerau_levenshtein(name, known));
        Diagnostic::error(format!("no built-in policy is called `{name}`"))
            .remedy(format!("the nearest is {PREFIX}{}; `lasco-javac library` lists them", nearest.unwrap_or(SANDBOX)))
    })
}
