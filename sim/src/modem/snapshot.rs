//! The true state, whatever any host believes.

use serde::{Deserialize, Serialize};

use super::calls::Call;
use super::card::CardStatus;
use super::data::Session;
use super::network::{Coverage, Registration};
use super::sms::Text;
use super::{Modem, Radio};

/// The state of the modem, the SIM and the network at one moment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// What is switched on.
    pub radio: Radio,
    /// The SIM and its lock.
    pub sim: CardStatus,
    /// What the network offers.
    pub coverage: Coverage,
    /// What the phone has made of it.
    pub registration: Registration,
    /// The calls, in order of id.
    pub calls: Vec<Call>,
    /// Whether the far side answers by itself.
    pub auto_answer: bool,
    /// The latest whole texts that the far side has received, oldest first.
    pub received: Vec<Text>,
    /// Message parts and status reports that the phone has yet to take from the service centre.
    pub waiting: usize,
    /// Message parts and status reports in the SIM's and the modem's memory.
    pub stored: usize,
    /// The data sessions, oldest first.
    pub sessions: Vec<Session>,
    /// How hosts have treated the QMI port.
    pub qmi: QmiUsage,
}

/// What shows a careless QMI host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct QmiUsage {
    /// The clients that are allocated, in all services.
    pub clients: usize,
    /// Writes to a [`Connection`](crate::Connection) that were not exactly one request.
    pub misframed_writes: u64,
}

impl Modem {
    pub fn snapshot(&self, qmi: QmiUsage) -> Snapshot {
        Snapshot {
            radio: self.radio,
            sim: self.card_status(),
            coverage: self.coverage(),
            registration: self.registration(),
            calls: self.calls().to_vec(),
            auto_answer: self.auto_answer(),
            received: self.sms.received().cloned().collect(),
            waiting: self.sms.waiting(),
            stored: self.sms.stored(),
            sessions: self.sessions().to_vec(),
            qmi,
        }
    }
}
