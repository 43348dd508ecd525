//! What subscribers are told, as by Android's TelephonyRegistry.

use ril_wit::RadioState;
use serde::{Deserialize, Serialize};

use crate::{Call, Message, Service, Signal, Sim};

/// A change on one slot.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    /// The slot.
    pub slot: usize,
    /// What changed.
    #[serde(flatten)]
    pub change: Change,
}

/// The new value, whole, of something that changed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", tag = "event", content = "value")]
pub enum Change {
    /// The radio came, went, or was switched.
    Radio(RadioState),
    /// The card.
    Sim(Sim),
    /// Registration.
    Service(Service),
    /// The signal.
    Signal(Signal),
    /// A call began or changed. Its last event has the state `disconnected`.
    Call(Call),
    /// A message was stored, or changed.
    Message(Message),
}
