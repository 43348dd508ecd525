//! One command, from when it is written until its final result.

use std::time::Duration;

use super::answer::is_answer;
use super::error::final_result;
use super::{CallResult, Command, Error, Line};

/// The most lines in one answer. A PDU counts with the line before it.
pub const MAX_LINES: usize = 1024;

/// The prompt comes from the modem alone, so it gets less time than the network's answer.
const PROMPT_TIMEOUT: Duration = Duration::from_secs(10);

/// The lines of an answer that ended in `OK`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Reply {
    lines: Vec<Line>,
}

impl Reply {
    /// Every line, in order.
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The line of a one-line answer. If a report that looks the same came too, the later one.
    pub fn line(&self) -> Result<&Line, Error> {
        self.lines.last().ok_or(Error::InvalidResponse)
    }
}

pub(super) struct Exchange {
    pub command: Command,
    pub was_echoed: bool,
    pub overflowed: bool,
    prompted: bool,
    lines: Vec<Line>,
}

impl Exchange {
    pub fn new(command: Command) -> Self {
        Self { command, was_echoed: false, overflowed: false, prompted: false, lines: Vec::new() }
    }

    pub fn is_prompt_due(&self) -> bool {
        self.command.pdu.is_some() && !self.prompted
    }

    /// How long the modem has for its next step.
    pub fn timeout(&self) -> Duration {
        let limit = if self.is_prompt_due() { PROMPT_TIMEOUT } else { Duration::MAX };
        self.command.timeout.min(limit)
    }

    /// What to write at the prompt: the PDU and Ctrl-Z.
    pub fn answer_prompt(&mut self) -> String {
        self.prompted = true;
        format!("{}\x1a", self.command.pdu.as_deref().unwrap_or_default())
    }

    /// What `line` says, if it ends this command.
    pub fn result(&self, line: &Line) -> Option<Result<(), Error>> {
        match (self.command.name(), CallResult::parse(line)) {
            ("D" | "A", Some(result)) => Some(Err(Error::Call(result))),
            ("D" | "A", None) if line.text().starts_with("CONNECT") => Some(Ok(())),
            _ => final_result(line),
        }
    }

    /// Keeps `line` if it is the echo or part of the answer; otherwise gives it back.
    pub fn offer(&mut self, line: Line) -> Option<Line> {
        if line.text() == self.command.text {
            self.was_echoed = true;
            return None;
        }
        // An echoed PDU is no sign of a restart: `ATE0` covers only command lines.
        if Some(line.text()) == self.command.pdu.as_deref() {
            return None;
        }
        let line = match self.lines.last_mut() {
            Some(last) => last.attach(line)?,
            None => line,
        };
        if !is_answer(&self.command, &line) {
            return Some(line);
        }
        if self.lines.len() < MAX_LINES {
            self.lines.push(line);
        } else {
            self.overflowed = true;
        }
        None
    }

    pub fn finish(self, result: Result<(), Error>) -> Result<Reply, Error> {
        match result {
            // Some modems leave out the `OK` after `+CPIN: READY`.
            Err(Error::TimedOut) if self.command.is_query() && !self.lines.is_empty() => {}
            Ok(()) if self.is_prompt_due() => return Err(Error::InvalidResponse),
            result => result?,
        }
        if self.overflowed { Err(Error::InvalidResponse) } else { Ok(Reply { lines: self.lines }) }
    }
}
