//! The `lasco.*` system properties.

use std::path::PathBuf;

use crate::failure::{Failure, Result};

const DEFAULT_MEMORY: usize = 1 << 30;

/// Each is `None` if it is not set.
#[derive(Default)]
pub struct Properties {
    pub mode: Option<String>,
    pub report: Option<String>,
    pub record: Option<String>,
    pub memory: Option<String>,
}

#[derive(Debug, PartialEq)]
pub struct Settings {
    /// False in log mode.
    pub enforces: bool,
    pub report: Option<PathBuf>,
    pub record: Option<PathBuf>,
    /// In bytes.
    pub memory: usize,
}

impl Settings {
    /// Names every bad value at once.
    pub fn read(properties: &Properties) -> Result<Self> {
        let mut problems = Vec::new();
        let mut reject = |name: &str, value: &str, remedy: &str| {
            problems.push(format!("-Dlasco.{name}={value:?} is not valid; {remedy}"));
        };
        let mode = properties.mode.as_deref().unwrap_or("enforce");
        if !matches!(mode, "enforce" | "log") {
            reject("mode", mode, "use enforce or log");
        }
        let memory = properties.memory.as_deref().map_or(DEFAULT_MEMORY, |text| {
            size(text).unwrap_or_else(|| {
                reject("memory", text, "give a number of bytes above 0, with k, m or g after it if you like");
                0
            })
        });
        for (name, path) in [("report", &properties.report), ("record", &properties.record)] {
            if path.as_deref() == Some("") {
                reject(name, "", "name a file");
            }
        }
        if let Some(path) = properties.record.as_ref().filter(|path| !path.is_empty())
            && properties.report == properties.record
        {
            reject("record", path, "name another file than lasco.report does");
        }
        if !problems.is_empty() {
            return Err(Failure::Refusal(problems.join("\n")));
        }
        let (report, record) = (properties.report.clone(), properties.record.clone());
        Ok(Self { enforces: mode == "enforce", report: report.map(Into::into), record: record.map(Into::into), memory })
    }
}

/// A size as `-Xmx` takes it.
fn size(text: &str) -> Option<usize> {
    let text = text.to_ascii_lowercase();
    let with_unit = |(unit, shift)| Some((text.strip_suffix(unit)?, shift));
    let (digits, shift) = [('k', 10), ('m', 20), ('g', 30)].into_iter().find_map(with_unit).unwrap_or((&text, 0));
    digits.parse::<usize>().ok()?.checked_mul(1 << shift).filter(|&bytes| bytes > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_the_jvm_reads_them() {
        assert_eq!(["7", "2k", "3M", "1g"].map(size), [7, 2 << 10, 3 << 20, 1 << 30].map(Some));
        assert_eq!(["", "0", "m", "-1", "1.5g", "1mb", "99999999999999g"].map(size), [None; 7]);
    }

    #[test]
    fn every_bad_property_is_named() {
        let [mode, report, memory] = ["Log", "", "lots"].map(|text| Some(text.to_owned()));
        let Err(Failure::Refusal(message)) = Settings::read(&Properties { mode, report, record: None, memory }) else {
            panic!("bad properties were accepted");
        };
        let named: Vec<_> = message.lines().map(|line| line.split(' ').next().unwrap()).collect();
        assert_eq!(named, [r#"-Dlasco.mode="Log""#, r#"-Dlasco.memory="lots""#, r#"-Dlasco.report="""#]);
    }

    #[test]
    fn a_recording_may_not_overwrite_the_report() {
        let file = Some("out.jsonl".to_owned());
        assert!(Settings::read(&Properties { report: file.clone(), record: file, ..Default::default() }).is_err());
    }
}
