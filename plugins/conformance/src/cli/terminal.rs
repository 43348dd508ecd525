//! What the user sees during and after a run.

use std::io::{self, IsTerminal, Write};

use super::foreman::CaseResult;
use crate::report::{Report, Tally};
use crate::{Case, Outcome};

/// More failures than this get a line each.
const FAILURES_IN_FULL: usize = 10;
const BAR_WIDTH: usize = 20;
/// Keeps the bar within 80 columns, since a line that wraps cannot be drawn over.
const LABEL_WIDTH: usize = 36;
const CLEAR_LINE: &str = "\r\x1b[K";

/// A bar on the standard error, if that is a terminal. Dropping it wipes it.
pub struct Progress {
    total: usize,
    visible: bool,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let dumb = std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        Self { total, visible: io::stderr().is_terminal() && !dumb }
    }

    pub fn show(&self, done: &[CaseResult], label: &str) {
        let failed =
            done.iter().filter(|it| matches!(it.finding.outcome, Outcome::Fail(_))).count();
        let (done, total) = (done.len(), self.total);
        let bar = "=".repeat(BAR_WIDTH * done / total);
        self.draw(&format!(
            "[{bar:BAR_WIDTH$}] {done}/{total}, {failed} failed  {label:.LABEL_WIDTH$}"
        ));
    }

    fn draw(&self, line: &str) {
        if self.visible {
            let _ = io::stderr().write_all(format!("{CLEAR_LINE}{line}").as_bytes());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.draw("");
    }
}

pub fn list(cases: &[Case]) -> io::Result<()> {
    let width = cases.iter().map(|case| case.name().len()).max().unwrap_or_default();
    print(
        &cases
            .iter()
            .map(|it| format!("{:width$}  {}\n", it.name(), it.rule()))
            .collect::<String>(),
    )
}

pub fn summarise(report: &Report) -> io::Result<()> {
    let mut text = String::new();
    for (index, (entry, breach)) in report.failures().enumerate() {
        let name = entry.case.name();
        if index < FAILURES_IN_FULL {
            let details = entry.details(breach).replace('\n', "\n  ");
            text += &format!("FAIL {name}\n  {details}\n\n");
        } else {
            text += &format!("FAIL {name}: {}\n", breach.summary());
        }
    }
    if report.tally().fail > FAILURES_IN_FULL {
        text += "\nFor the details of the rest, use --case NAME or --html FILE.\n\n";
    }
    text += &format!("{:<10}  {:>4}  {:>4}  {:>11}\n", "", "pass", "fail", "unsupported");
    for (group, entries) in report.groups() {
        let Tally { pass, fail, unsupported } = Tally::of(entries);
        text += &format!("{group:<10}  {pass:>4}  {fail:>4}  {unsupported:>11}\n");
    }
    let seconds = report.took.as_secs_f64();
    print(&format!("{text}\n{}: {} in {seconds:.1} s\n", report.title(), report.tally()))
}

/// A reader that has gone, as under `head`, must not hide the verdict.
fn print(text: &str) -> io::Result<()> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}
