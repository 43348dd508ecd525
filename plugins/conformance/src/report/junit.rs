//! The results for a CI server: a test suite for each group.

use std::fmt::{self, Formatter};

use super::markup::escaped;
use super::{Entry, Report, Tally};
use crate::Outcome;

pub fn junit(report: &Report) -> String {
    fmt::from_fn(|f| document(f, report)).to_string()
}

fn document(f: &mut Formatter, report: &Report) -> fmt::Result {
    writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(f, r#"<testsuites name="{}" {}>"#, escaped(report.title()), counts(&report.entries))?;
    for (group, entries) in report.groups() {
        writeln!(f, r#"  <testsuite name="{group}" {}>"#, counts(entries))?;
        entries.iter().try_for_each(|entry| case(f, entry))?;
        writeln!(f, "  </testsuite>")?;
    }
    writeln!(f, "</testsuites>")
}

fn counts(entries: &[Entry]) -> String {
    let (tests, Tally { fail, unsupported, .. }) = (entries.len(), Tally::of(entries));
    let time: f64 = entries.iter().map(|entry| entry.took.as_secs_f64()).sum();
    format!(
        r#"tests="{tests}" failures="{fail}" errors="0" skipped="{unsupported}" time="{time:.3}""#
    )
}

fn case(f: &mut Formatter, entry: &Entry) -> fmt::Result {
    let (name, group, time) = (entry.case.name(), entry.case.group(), entry.took.as_secs_f64());
    write!(f, r#"    <testcase name="{name}" classname="{group}" time="{time:.3}">"#)?;
    match &entry.finding.outcome {
        Outcome::Pass => {}
        Outcome::Unsupported(reason) => write!(f, r#"<skipped message="{}"/>"#, escaped(reason))?,
        Outcome::Fail(breach) => {
            let (message, details) = (escaped(breach.summary()), escaped(entry.details(breach)));
            write!(f, r#"<failure message="{message}">{details}</failure>"#)?;
        }
    }
    writeln!(f, "</testcase>")
}
