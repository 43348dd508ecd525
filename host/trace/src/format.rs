//! The bytes of a trace: a line of text, then framed records. `docs/traces.md` describes them.

use ril_wit::CONTRACT;
use ril_wit::native::encode;
use serde::{Deserialize, Serialize};

use crate::Event;

pub const MAGIC: &str = "rilhost-trace ";
pub const VERSION: u32 = 1;
/// The longest first line, in this version or any later one.
pub const HEADER_BYTES: u64 = 128;
/// Room for the outputs of the busiest call, or for the settings of the largest configuration.
pub const RECORD_BYTES: u32 = 2 << 20;
/// The length, its complement and the checksum.
pub const PREFIX_BYTES: usize = 12;

pub fn header() -> String {
    format!("{MAGIC}{VERSION} {CONTRACT}\n")
}

#[derive(Serialize, Deserialize)]
#[allow(clippy::large_enum_variant, reason = "all but one record of a file are events")]
pub enum Record {
    Event {
        unix_microseconds: i64,
        instance: u64,
        event: Event,
    },
    /// The last record when the daemon stopped in good order.
    Closed,
    /// The last record when the next would have passed the cap.
    Full,
}

impl Record {
    /// The record as it is written, or `None` if no reader would take one so long.
    pub fn framed(&self) -> Option<Vec<u8>> {
        let body = encode(self);
        let length = u32::try_from(body.len()).ok().filter(|&length| length <= RECORD_BYTES)?;
        let prefix = [length, !length, crc32fast::hash(&body)].map(u32::to_le_bytes);
        Some([prefix.as_flattened(), &body].concat())
    }
}

/// What comes before each record.
pub struct Prefix {
    pub length: u32,
    pub checksum: u32,
}

impl Prefix {
    /// Without the complement, a damaged length would pass for a file that is cut short.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let (&[length, complement, checksum], []) = bytes.as_chunks() else { return None };
        let [length, complement, checksum] = [length, complement, checksum].map(u32::from_le_bytes);
        (length == !complement && length <= RECORD_BYTES).then_some(Self { length, checksum })
    }
}
