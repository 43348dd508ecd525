//! Inputs and outputs as lines in the radio log's style. No line holds a control code.

use std::collections::BTreeMap;

use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::print::Privacy;
use ril_wit::{RequestKind, Token};
use rilhost_runtime::limits::{ABANDONED_REQUESTS, OPEN_REQUESTS};
use rilhost_runtime::{LogLine, printable, text_or_hex};

use crate::RecordedFault;

/// Words for what one instance hears and says.
pub struct Narrator {
    privacy: Privacy,
    /// A completion does not name its request.
    open: BTreeMap<Token, RequestKind>,
}

impl Narrator {
    pub fn new(privacy: Privacy) -> Self {
        Self { privacy, open: BTreeMap::new() }
    }

    /// Also notes a request's name, for its completion.
    pub fn input(&mut self, input: &Input) -> String {
        match input {
            Input::Describe => "describe".into(),
            Input::GetVersion => "get-version".into(),
            Input::Supports { kind } => format!("supports {kind}"),
            Input::Init { settings, memento } => {
                let settings = settings.iter().map(|setting| {
                    format!("{}={}", printable(&setting.name), self.secret(&setting.value))
                });
                let settings = settings.collect::<Vec<_>>().join(", ");
                match memento.as_slice() {
                    [] => format!("init {{{settings}}}"),
                    _ => format!("init {{{settings}}} with the memento {}", self.bytes(memento)),
                }
            }
            Input::CurrentState => "current-state".into(),
            Input::Request { token, request } => {
                if self.open.len() > OPEN_REQUESTS + ABANDONED_REQUESTS {
                    self.open.pop_first();
                }
                self.open.insert(*token, request.kind());
                self.line(LogLine::Request(*token, request))
            }
            Input::Cancel { token } => self.line(LogLine::Cancel(*token, self.kind(*token))),
            Input::TimedCallback { timer } => format!("timer {timer} is due"),
            Input::PortOpened { port } => format!("port {} opened", printable(port)),
            Input::PortData { port, data } => format!("{}< {}", printable(port), self.bytes(data)),
            Input::PortClosed { port } => format!("port {} closed", printable(port)),
            Input::Stop => "stop".into(),
        }
    }

    pub fn output(&self, output: &Output) -> String {
        match output {
            Output::Complete { token, outcome } => {
                self.line(LogLine::Outcome(*token, self.kind(*token), outcome))
            }
            Output::Ack { token } => self.line(LogLine::Ack(*token, self.kind(*token))),
            Output::Unsolicited { message } => self.line(LogLine::Unsolicited(message)),
            Output::RequestTimedCallback { timer, delay } => {
                format!("sets timer {timer} to {delay} ms")
            }
            Output::Remember { memento } => format!("remembers {}", self.bytes(memento)),
            Output::Log { level, message } => format!("{level}: {}", printable(message)),
            Output::Write { port, data } => format!("{}> {}", printable(port), self.bytes(data)),
            Output::Return(value) => format!("returns {}", returned(value)),
        }
    }

    /// Forgets the requests that `outputs` complete.
    pub fn settle(&mut self, outputs: &[Output]) {
        for output in outputs {
            if let Output::Complete { token, .. } = output {
                self.open.remove(token);
            }
        }
    }

    fn kind(&self, token: Token) -> Option<RequestKind> {
        self.open.get(&token).copied()
    }

    fn line(&self, line: LogLine) -> String {
        line.shown(self.privacy).to_string()
    }

    /// Nothing says which settings are passwords, so all count as private.
    fn secret(&self, text: &str) -> String {
        match self.privacy {
            Privacy::Masked => "***".into(),
            Privacy::Revealed => format!("{text:?}"),
        }
    }

    fn bytes(&self, data: &[u8]) -> String {
        match self.privacy {
            Privacy::Masked => format!("*** ({} B)", data.len()),
            Privacy::Revealed => text_or_hex(data),
        }
    }
}

pub fn fault(fault: &RecordedFault) -> String {
    format!("fails: {}", printable(&fault.message))
}

fn returned(value: &Returned) -> String {
    match value {
        Returned::Describe(description) => format!("{description:?}"),
        Returned::GetVersion(version) => format!("{version:?}"),
        Returned::Supports(supported) => supported.to_string(),
        Returned::Init(Ok(())) => "ok".into(),
        Returned::Init(Err(reason)) => format!("error: {}", printable(reason)),
        Returned::CurrentState(state) => state.to_string(),
    }
}
