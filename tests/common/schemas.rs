//! Holds output against the JSON Schemas in schemas/.

use serde_json::Value;

use super::{files_under, repository};

/// Parses JSON Lines, and requires each line to satisfy `schemas/{schema}.schema.json`.
#[track_caller]
pub fn valid_lines(schema: &str, text: &str) -> Vec<Value> {
    validate(schema, text).unwrap_or_else(|error| panic!("{error}"))
}

pub fn validate(schema: &str, text: &str) -> Result<Vec<Value>, String> {
    let mut compiler = boon::Compiler::new();
    for path in files_under(&repository("schemas"), "json") {
        let content = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        compiler.add_resource(&format!("file:///{}", path.file_name().unwrap().display()), content).unwrap();
    }
    let mut schemas = boon::Schemas::new();
    let index = compiler.compile(&format!("file:///{schema}.schema.json"), &mut schemas).unwrap();
    let valid = |line: &str| {
        let value: Value = serde_json::from_str(line).map_err(|error| format!("{line}\n{error}"))?;
        schemas.validate(&value, index).map_err(|error| format!("{line}\n{error:#}"))?;
        Ok(value)
    };
    text.lines().map(valid).collect()
}
