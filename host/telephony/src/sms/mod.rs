//! Text messages.

mod inbox;
mod outbox;
pub mod parts;

use std::fmt;

pub use inbox::Inbox;
use jiff::Timestamp;
pub use outbox::Outbox;
use serde::{Deserialize, Serialize};

use crate::Direction;

/// Names a stored message for good. Later messages have higher ids.
pub type MessageId = i64;

/// A whole message, however many parts it travels in.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    /// Its id.
    pub id: MessageId,
    /// The slot that it went through.
    pub slot: usize,
    /// Who sent it.
    pub direction: Direction,
    /// The other party's number or name, unless the message cannot be decoded.
    pub address: Option<String>,
    /// The text, with `[…]` for each run of parts that has not come.
    pub text: Option<String>,
    /// In hexadecimal, what is not text: a binary payload, or an undecodable TPDU.
    pub data: Option<String>,
    /// How far it has got.
    pub state: MessageState,
    /// When it was stored.
    pub time: Timestamp,
}

/// How far a message has got.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MessageState {
    /// All of it has come.
    Received,
    /// Some of its parts have come.
    Partial,
    /// It has come, and is kept as it came, but makes no sense.
    Undecodable,
    /// It is on its way out.
    Sending,
    /// The network has taken all of it.
    Sent,
    /// It, or one of its parts, was refused.
    Failed,
    /// The plugin or the daemon stopped while sending it. It is not sent again.
    Unknown,
}

impl fmt::Display for MessageState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
