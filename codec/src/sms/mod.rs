//! Short messages (TS 23.040).
//!
//! [`Deliver`], [`Submit`] and [`StatusReport`] are TPDUs. A modem in PDU mode puts the service
//! centre's address before one: see [`split_smsc`] and [`join_smsc`].
//!
//! Decoding forgives what it can, because a refused message is a lost one. Encoding and
//! [`Submit::decode_strict`] keep to the specification.

mod address;
mod coding;
mod deliver;
mod error;
mod first_octet;
mod header;
mod reader;
mod status_report;
mod submit;
mod text;
mod timestamp;
mod user_data;
mod validity;
mod waiting;

pub use address::{Address, AddressError, join_smsc, split_smsc};
pub use coding::{Alphabet, Class, DataCoding};
pub use deliver::{Deliver, Email};
pub use error::{DecodeError, EncodeError};
pub use header::{Concat, Element, Header, Ports};
pub use status_report::{Outcome, StatusReport};
pub use submit::Submit;
pub use text::{TooManyParts, join_text, split_text};
pub use timestamp::Timestamp;
pub use user_data::UserData;
pub use validity::Validity;
pub use waiting::{Waiting, WaitingKind};

/// Whatever a network sends to a mobile unasked.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Incoming {
    /// A message.
    Deliver(Deliver),
    /// News of a message sent earlier.
    StatusReport(StatusReport),
}

impl Incoming {
    /// Decodes a TPDU of either type, ignoring any octets after it.
    pub fn decode(tpdu: &[u8]) -> Result<Self, DecodeError> {
        match tpdu.first().map(|first| first & first_octet::TYPE) {
            Some(first_octet::STATUS_REPORT) => StatusReport::decode(tpdu).map(Self::StatusReport),
            _ => Deliver::decode(tpdu).map(Self::Deliver),
        }
    }
}
