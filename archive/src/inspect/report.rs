//! What inspecting a file found, as JSON and as text for a terminal.

use std::{fmt, path::Path};

use reparo_chain::printable;
use reparo_files::FileError;
use serde::Serialize;
use serde_json::{Map, Value};

use super::Inspected;

/// A damaged chain can have a problem in every block. Beyond this many they are only counted.
const MAX_PROBLEMS: usize = 20;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Report {
    pub file: String,
    /// Such as `chain`, `transaction` or `VRF signing key`. `None` if the file could not be read.
    pub kind: Option<String>,
    /// The file was read and has no problem.
    pub ok: bool,
    /// What it holds. The keys depend on `kind`.
    pub details: Map<String, Value>,
    pub problems: Vec<String>,
}

impl Report {
    pub(super) fn new(path: &Path, inspected: Inspected) -> Self {
        let file = path.display().to_string();
        let Findings { kind, details, mut problems, unlisted } = inspected.unwrap_or_else(|error| {
            let problem = match error.downcast() {
                Ok(FileError { line: Some(line), problem, .. }) => format!("line {line}: {problem}"),
                Ok(FileError { problem, .. }) => problem,
                Err(error) => error.to_string(),
            };
            Findings { problems: vec![problem], ..Findings::default() }
        });
        problems.extend((unlisted > 0).then(|| format!("and {unlisted} more")));
        Self { file, kind, ok: problems.is_empty(), details, problems }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = self.kind.as_ref().map(|kind| format!("{kind}, ")).unwrap_or_default();
        write!(f, "{}: {kind}{}", printable(&self.file), if self.ok { "ok" } else { "FAILED" })?;
        let problems = Value::from(self.problems.clone());
        let rows = || {
            self.details.iter().map(|(name, value)| (name.as_str(), value)).chain([("problem", &problems)])
        };
        let width = rows().map(|(name, _)| name.len()).max().unwrap_or(0);
        for (name, value) in rows() {
            let lines = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            for (index, line) in lines.iter().filter(|line| !line.is_null()).enumerate() {
                let name = if index == 0 { name.replace('_', " ") } else { String::new() };
                write!(f, "\n  {name:width$}  {}", printable(&inline(line)))?;
            }
        }
        Ok(())
    }
}

fn inline(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Value::Object(fields) => {
            let present = fields.iter().filter(|(_, value)| !value.is_null());
            let shown = present.map(|(name, value)| format!("{} {}", name.replace('_', " "), inline(value)));
            shown.collect::<Vec<_>>().join(", ")
        }
        other => other.to_string(),
    }
}

/// A report in the making.
#[derive(Default)]
pub(super) struct Findings {
    kind: Option<String>,
    details: Map<String, Value>,
    problems: Vec<String>,
    unlisted: u64,
}

impl Findings {
    pub fn of(kind: impl Into<String>) -> Self {
        Self { kind: Some(kind.into()), ..Self::default() }
    }

    /// Adds the fields of a JSON object.
    pub fn with(mut self, details: Value) -> Self {
        if let Value::Object(details) = details {
            self.details.extend(details);
        }
        self
    }

    pub fn with_problems(mut self, problems: impl IntoIterator<Item = String>) -> Self {
        problems.into_iter().for_each(|problem| self.problem(problem));
        self
    }

    pub fn problem(&mut self, problem: String) {
        if self.problems.len() < MAX_PROBLEMS {
            self.problems.push(problem);
        } else {
            self.unlisted += 1;
        }
    }
}
