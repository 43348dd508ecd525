//! The results of a run, and the files that they are written to.

mod coverage;
mod diagram;
mod html;
mod json;
mod junit;
mod markup;

use std::fmt;
use std::time::Duration;

pub use html::html;
pub use json::json;
pub use junit::junit;
use rilhost_runtime::printable;

use crate::{Breach, Case, Facts, Finding, Outcome};

pub struct Report<'a> {
    /// The plugin's name or path on the command line.
    pub source: String,
    /// Absent if the plugin did not live to describe itself.
    pub plugin: Option<Facts>,
    pub real_modem: bool,
    pub seed: u64,
    /// How many cases there were to choose from.
    pub suite_size: usize,
    pub entries: Vec<Entry<'a>>,
    pub took: Duration,
}

pub struct Entry<'a> {
    pub case: &'a Case,
    pub finding: Finding,
    /// The last lines that a native plugin wrote to the standard output and error.
    pub printed: Vec<String>,
    pub took: Duration,
    pub rerun: String,
}

#[derive(Debug, Clone, Copy, Default, serde::Serialize)]
pub struct Tally {
    pub pass: usize,
    pub fail: usize,
    pub unsupported: usize,
}

impl Report<'_> {
    pub fn title(&self) -> String {
        match &self.plugin {
            Some(Facts { name, version, runtime, .. }) => format!("{name} {version} ({runtime})"),
            None => printable(&self.source),
        }
    }

    pub fn tally(&self) -> Tally {
        Tally::of(&self.entries)
    }

    pub fn groups(&self) -> impl Iterator<Item = (&str, &[Entry<'_>])> {
        let groups = self.entries.chunk_by(|a, b| a.case.group() == b.case.group());
        groups.map(|entries| (entries[0].case.group(), entries))
    }

    pub fn failures(&self) -> impl Iterator<Item = (&Entry<'_>, &Breach)> {
        self.entries.iter().filter_map(|entry| match &entry.finding.outcome {
            Outcome::Fail(breach) => Some((entry, breach)),
            _ => None,
        })
    }
}

impl Entry<'_> {
    pub fn result(&self) -> &'static str {
        match self.finding.outcome {
            Outcome::Pass => "pass",
            Outcome::Fail(_) => "fail",
            Outcome::Unsupported(_) => "unsupported",
        }
    }

    /// All that is known of a failure, as plain text.
    pub fn details(&self, Breach { what, expected, actual }: &Breach) -> String {
        let mut lines = vec![
            format!("rule      {}", self.case.rule()),
            format!("checked   {what}"),
            format!("expected  {expected}"),
            format!("actual    {actual}"),
        ];
        if !self.finding.traffic.is_empty() {
            lines.push("last traffic".into());
            lines.extend(self.finding.traffic.iter().map(ToString::to_string));
        }
        lines.extend(self.printed.iter().map(|line| format!("printed   {line}")));
        lines.push(format!("rerun     {}", printable(&self.rerun)));
        lines.join("\n")
    }
}

impl Tally {
    pub fn of<'a>(entries: impl IntoIterator<Item = &'a Entry<'a>>) -> Self {
        let mut tally = Self::default();
        for entry in entries {
            match entry.finding.outcome {
                Outcome::Pass => tally.pass += 1,
                Outcome::Fail(_) => tally.fail += 1,
                Outcome::Unsupported(_) => tally.unsupported += 1,
            }
        }
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed, {} unsupported", self.pass, self.fail, self.unsupported)
    }
}
