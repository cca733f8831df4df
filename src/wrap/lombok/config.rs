//! Reads the `lombok.config` files that apply in a folder, by the rules of Lombok's `BubblingConfigurationResolver`.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::{env, fmt};

use hashbrown::{HashMap, HashSet};
use percent_encoding::percent_decode_str;

use crate::diagnostic::Diagnostic;
use crate::java::classpath::normalise;

pub const FILE_NAME: &str = "lombok.config";
pub const STOP_KEY: &str = "config.stopBubbling";
const MAX_BYTES: u64 = 16 << 20;
/// What ends a line for a Java regular expression.
const LINE_ENDS: [char; 5] = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];

#[derive(Default)]
pub struct Reader {
    files: HashMap<Location, Option<Rc<Config>>>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Location {
    file: PathBuf,
    /// Set if the file is a jar or a zip file.
    entry: Option<String>,
}

#[derive(Default)]
struct Config {
    imports: Vec<Location>,
    stops_bubbling: bool,
    /// The other lines.
    text: String,
}

impl Reader {
    /// The lines of all files that apply, in an order in which one file would mean the same: a later line overrides
    /// an earlier one, or goes on with its list.
    pub fn settings_in(&mut self, folder: &Path) -> String {
        let (mut strongest_first, mut visited) = (Vec::new(), HashSet::new());
        for level in folder.ancestors() {
            let (mut pending, mut stops) = (vec![Location { file: level.join(FILE_NAME), entry: None }], false);
            while let Some(location) = pending.pop() {
                if let Some(config) = visited.insert(location.clone()).then(|| self.config(&location)).flatten() {
                    pending.extend(config.imports.iter().cloned());
                    stops |= config.stops_bubbling;
                    strongest_first.push(config);
                }
            }
            if stops {
                break;
            }
        }
        strongest_first.iter().rev().map(|config| config.text.as_str()).collect()
    }

    fn config(&mut self, location: &Location) -> Option<Rc<Config>> {
        if !self.files.contains_key(location) {
            let config = self.read(location).map(|text| Rc::new(self.parse(location, &text)));
            self.files.insert(location.clone(), config);
        }
        self.files[location].clone()
    }

    fn read(&mut self, location: &Location) -> Option<String> {
        let unreadable = |cause| self.diagnostics.push(Diagnostic::io("read", &location.file, cause));
        location.text().map_err(unreadable).ok().flatten()
    }

    fn parse(&mut self, location: &Location, text: &str) -> Config {
        let (mut config, mut allows_imports) = (Config::default(), true);
        for line in text.split(LINE_ENDS).map(|it| it.trim_matches([' ', '\t'])).filter(|it| !it.is_empty()) {
            if let Some(path) = after_word("import", line) {
                match location.resolve(path).filter(|it| allows_imports && it.text().is_ok_and(|it| it.is_some())) {
                    Some(imported) => config.imports.push(imported),
                    None => self.diagnostics.push(
                        Diagnostic::warning(format!("`{line}` in {location} has no effect"))
                            .remedy("an import must come before the settings, and name a file that exists"),
                    ),
                }
                continue;
            }
            let setting = setting(line);
            allows_imports &= setting.is_none();
            match setting {
                Some((key, value)) if key.eq_ignore_ascii_case(STOP_KEY) => {
                    config.stops_bubbling = value.eq_ignore_ascii_case("true");
                }
                _ => config.text.extend([line, "\n"]),
            }
        }
        config
    }
}

impl Location {
    /// None if there is no such file.
    fn text(&self) -> io::Result<Option<String>> {
        if !fs::metadata(&self.file).is_ok_and(|it| it.is_file()) {
            return Ok(None);
        }
        let (file, mut bytes) = (File::open(&self.file)?, Vec::new());
        match &self.entry {
            None => file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?,
            Some(name) => match zip::ZipArchive::new(file)?.by_name(name) {
                Err(zip::result::ZipError::FileNotFound) => return Ok(None),
                entry => entry?.take(MAX_BYTES + 1).read_to_end(&mut bytes)?,
            },
        };
        if bytes.len() as u64 > MAX_BYTES {
            return Err(io::Error::other(format!("it is larger than the limit of {} MiB", MAX_BYTES >> 20)));
        }
        Ok(Some(String::from_utf8_lossy(&bytes).into_owned()))
    }

    /// What `import PATH` names in this file, unless Lombok rejects the path.
    fn resolve(&self, path: &str) -> Option<Location> {
        if let Some(own) = &self.entry {
            return Some(Location { file: self.file.clone(), entry: Some(entry_name(own, path)?) });
        }
        let (name, entry) = path.split_once('!').map_or((path, None), |(name, entry)| (name, Some(entry)));
        let entry = match entry {
            _ if !name.ends_with(".jar") && !name.ends_with(".zip") => entry.map_or(Some(None), |_| None)?,
            entry => Some(entry_name("", entry.unwrap_or(FILE_NAME))?),
        };
        let name = with_environment(name);
        let is_absolute = Path::new(&name).is_absolute();
        let file = if is_absolute { name.into() } else { normalise(&self.file.with_file_name(path_of_uri(&name)?)) };
        Some(Location { file, entry })
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        self.entry.as_ref().map_or(Ok(()), |entry| write!(f, "!{entry}"))
    }
}

fn after_word<'a>(word: &str, line: &'a str) -> Option<&'a str> {
    line.strip_prefix(word).filter(|rest| rest.starts_with([' ', '\t'])).map(str::trim_ascii_start)
}

/// The key and the value of `KEY = VALUE` and its kin. `clear KEY` has an empty value.
fn setting(line: &str) -> Option<(&str, &str)> {
    let Some((before, value)) = line.split_once('=') else { return after_word("clear", line).map(|key| (key, "")) };
    let key = before.strip_suffix(['+', '-']).unwrap_or(before).trim_ascii_end();
    (!line.starts_with('#') && !key.contains([' ', '\t'])).then_some((key, value.trim_ascii()))
}

/// Lombok reads a relative path as a URI, in which these characters cannot stand.
fn path_of_uri(uri: &str) -> Option<String> {
    let is_legal = !uri.is_empty() && !uri.contains(|c: char| c.is_whitespace() || ":?#<>\"\\^`{|}[]".contains(c));
    is_legal.then(|| percent_decode_str(uri).decode_utf8_lossy().into_owned())
}

/// The entry that `uri` names, seen from the entry `base`. It cannot lead out of the archive.
fn entry_name(base: &str, uri: &str) -> Option<String> {
    let path = normalise(&Path::new(base).with_file_name(path_of_uri(uri)?));
    let names = path.components().map(|part| if let Component::Normal(name) = part { name.to_str() } else { None });
    Some(names.collect::<Option<Vec<_>>>()?.join("/"))
}

/// Fills in a leading `~`, and each `<NAME>` that is a variable of the environment.
fn with_environment(path: &str) -> String {
    let (mut filled, mut rest) = match path.strip_prefix('~').zip(env::home_dir()) {
        Some((rest, home)) => (home.to_string_lossy().into_owned(), rest),
        None => (String::new(), path),
    };
    while let Some((before, (name, after))) = rest.split_once('<').and_then(|it| Some((it.0, it.1.split_once('>')?))) {
        filled += before;
        filled += &env::var(name).unwrap_or_else(|_| format!("<{name}>"));
        rest = after;
    }
    filled + rest
}
