//! All that is known of a plugin's conduct during one case.

use std::collections::BTreeSet;
use std::fmt::Display;

use ril_wit::boundary::{Input, Output};
use ril_wit::common::Milliseconds;
use ril_wit::manifest::{PortNeed, Protocol};
use ril_wit::print::{Message, Privacy};
use ril_wit::{RequestKind, Token, Unsolicited};
use rilhost_runtime::printable;
use tokio::sync::watch;
use tokio::time::Instant;

use super::Ending;
use super::rules::Rules;
use crate::finding::Check;
use crate::traffic::Traffic;
use crate::{Breach, Event, Finding, Flow, Outcome};

pub struct Journal {
    ports: Vec<PortNeed>,
    privacy: Privacy,
    began: Instant,
    witness: Box<dyn Fn(&Event)>,
    record: watch::Sender<Record>,
}

/// The part that changes, and that a case can wait on.
pub struct Record {
    pub rules: Rules,
    /// The plugin's own unsolicited messages, without those that the runtime makes.
    pub heard: Vec<Unsolicited>,
    pub requests_given: usize,
    /// The first one. The traffic stops there.
    pub breach: Option<Breach>,
    /// Set to have the running instance ended in place of the next call to it.
    pub ending: Option<Ending>,
    kinds_given: BTreeSet<RequestKind>,
    traffic: Traffic,
}

impl Journal {
    pub fn new(ports: Vec<PortNeed>, privacy: Privacy, witness: Box<dyn Fn(&Event)>) -> Self {
        let record = watch::Sender::new(Record {
            rules: Rules::new(ports.clone()),
            heard: Vec::new(),
            requests_given: 0,
            breach: None,
            ending: None,
            kinds_given: BTreeSet::new(),
            traffic: Traffic::default(),
        });
        Self { ports, privacy, began: Instant::now(), witness, record }
    }

    pub fn read<T>(&self, look: impl FnOnce(&Record) -> T) -> T {
        look(&self.record.borrow())
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Record) -> T) -> T {
        let mut result = None;
        self.record.send_modify(|record| result = Some(change(record)));
        result.expect("the closure has run")
    }

    /// Waits until `look` finds something.
    pub async fn until<T>(&self, mut look: impl FnMut(&Record) -> Option<T>) -> T {
        let mut changes = self.record.subscribe();
        loop {
            if let Some(found) = self.read(&mut look) {
                return found;
            }
            changes.changed().await.expect("the journal holds the sender");
        }
    }

    /// Whether the modem is somebody's own, whose identities and messages no report may show.
    pub fn is_private(&self) -> bool {
        self.privacy == Privacy::Masked
    }

    pub fn protocol(&self, port: &str) -> Option<&Protocol> {
        self.ports.iter().find(|need| need.name == port).map(|need| &need.protocol)
    }

    pub fn note(&self, flow: Flow, text: impl Display) {
        if self.read(|record| record.breach.is_none()) {
            let at_ms = self.began.elapsed().as_millis().try_into().unwrap_or(u64::MAX);
            let event = Event { at_ms, flow, text: printable(&text.to_string()) };
            (self.witness)(&event);
            self.change(|record| record.traffic.push(event));
        }
    }

    pub fn judge(&self, check: Check) {
        if let Err(breach) = check {
            self.change(|record| _ = record.breach.get_or_insert(breach));
        }
    }

    pub fn input(&self, now: Milliseconds, input: &Input) {
        match input {
            Input::Request { token, request } => {
                let (kind, arguments) = (request.kind(), request.payload(self.privacy));
                self.note(Flow::Request, format_args!("[{token:04}] {kind}{arguments}"));
                self.change(|record| {
                    record.requests_given += 1;
                    record.kinds_given.insert(kind);
                });
            }
            Input::Cancel { token } => self.note(Flow::Call, format_args!("[{token:04}] cancel")),
            Input::Init { .. } => self.note(Flow::Call, "init"),
            Input::Stop => self.note(Flow::Call, "stop"),
            Input::TimedCallback { timer } => self.note(Flow::Timer, format_args!("timer {timer}")),
            Input::PortOpened { port } => self.note(Flow::Call, format_args!("port {port} opened")),
            Input::PortClosed { port } => self.note(Flow::Call, format_args!("port {port} closed")),
            Input::PortData { port, data } => self.note(Flow::Read, self.bytes(port, data)),
            Input::Describe | Input::GetVersion | Input::Supports { .. } | Input::CurrentState => {}
        }
        self.judge(self.change(|record| record.rules.input(now, input)));
    }

    pub fn output(&self, output: &Output) {
        match output {
            Output::Complete { token, outcome } => {
                let request = self.request(*token);
                let text = match outcome {
                    Ok(response) => format!("{request}{}", response.payload(self.privacy)),
                    Err(failure) => format!("{request} failed: {failure}"),
                };
                self.note(Flow::Response, text);
            }
            Output::Ack { token } => self.note(Flow::Response, self.request(*token) + " under way"),
            Output::Unsolicited { message } => {
                let (name, payload) = (name_of(message), message.payload(self.privacy));
                self.note(Flow::Unsolicited, format_args!("{name}{payload}"));
                self.change(|record| record.heard.push(message.clone()));
            }
            Output::Log { level, message } => {
                self.note(Flow::Log, format_args!("{level}: {message}"))
            }
            Output::Write { port, data } => self.note(Flow::Write, self.bytes(port, data)),
            Output::RequestTimedCallback { .. } | Output::Remember { .. } | Output::Return(_) => {}
        }
        self.judge(self.change(|record| record.rules.output(output)));
    }

    /// A breach of the general rules comes before whatever the case made of its effects.
    pub fn conclude(&self, checked: Check) -> Finding {
        self.judge(checked);
        self.read(|record| Finding {
            outcome: record.breach.clone().map_or(Outcome::Pass, Outcome::Fail),
            requests: record.kinds_given.clone(),
            traffic: record.breach.as_ref().map(|_| record.traffic.events()).unwrap_or_default(),
        })
    }

    fn request(&self, token: Token) -> String {
        let kind = self.read(|record| record.rules.open().get(&token).copied());
        format!("[{token:04}] {}", kind.map_or("(not open)", RequestKind::name))
    }

    fn bytes(&self, port: &str, data: &[u8]) -> String {
        match self.protocol(port) {
            _ if self.is_private() => format!("({} bytes)", data.len()),
            Some(Protocol::At) => data.escape_ascii().to_string().replace("\\\"", "\""),
            _ => hex::encode(data),
        }
    }
}

/// The contract's name for a message, which is ril.h's without its prefix.
pub fn name_of(message: &Unsolicited) -> String {
    let name = message.ril_name().trim_start_matches("RIL_UNSOL_").trim_start_matches("RESPONSE_");
    name.to_ascii_lowercase().replace('_', "-")
}
