//! Inputs and outputs as lines in the radio log's style. No line holds a control code.

use std::collections::BTreeMap;

use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::print::{Message, Privacy};
use ril_wit::{RequestKind, Token};
use rilhost_runtime::limits::{ABANDONED_REQUESTS, OPEN_REQUESTS};
use rilhost_runtime::printable;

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
            Input::Supports { kind } => format!("supports {}", short_name(*kind)),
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
                format!("[{token:04}]> {}{}", self.name(*token), request.payload(self.privacy))
            }
            Input::Cancel { token } => format!("[{token:04}] Cancel > {}", self.name(*token)),
            Input::TimedCallback { timer } => format!("timer {timer} is due"),
            Input::PortOpened { port } => format!("port {} opened", printable(port)),
            Input::PortData { port, data } => format!("{}< {}", printable(port), self.bytes(data)),
            Input::PortClosed { port } => format!("port {} closed", printable(port)),
            Input::Stop => "stop".into(),
        }
    }

    pub fn output(&self, output: &Output) -> String {
        match output {
            Output::Complete { token, outcome: Ok(response) } => {
                format!("[{token:04}]< {}{}", self.name(*token), response.payload(self.privacy))
            }
            Output::Complete { token, outcome: Err(failure) } => {
                format!("[{token:04}]< {} error: {failure}", self.name(*token))
            }
            Output::Ack { token } => format!("[{token:04}] Ack < {}", self.name(*token)),
            Output::Unsolicited { message } => {
                let name = message.ril_name().trim_start_matches("RIL_");
                format!("[UNSL]< {name}{}", message.payload(self.privacy))
            }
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

    fn name(&self, token: Token) -> &'static str {
        self.open.get(&token).map_or("(no such request)", |&kind| short_name(kind))
    }

    /// Nothing says which settings are passwords, so all count as private.
    fn secret(&self, text: &str) -> String {
        match self.privacy {
            Privacy::Masked => "***".into(),
            Privacy::Revealed => format!("{text:?}"),
        }
    }

    fn bytes(&self, data: &[u8]) -> String {
        let is_text = data.iter().all(|byte| byte.is_ascii() && *byte != 0);
        match self.privacy {
            Privacy::Masked => format!("*** ({} B)", data.len()),
            Privacy::Revealed if is_text => data.escape_ascii().to_string(),
            Privacy::Revealed => hex::encode(data),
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

fn short_name(kind: RequestKind) -> &'static str {
    kind.ril_name().trim_start_matches("RIL_REQUEST_")
}
