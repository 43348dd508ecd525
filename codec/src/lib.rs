//! 3GPP formats as pure functions: no I/O, no clock, and no panic on any input.
//!
//! ```
//! use ril_codec::sms::{self, Submit};
//!
//! let text = "Grüße! ".repeat(30);
//! let mut received = Vec::new();
//! for part in sms::split_text(&text, 7)? {
//!     let submit = Submit::new("+15550100".parse()?, part);
//!     let pdu = sms::join_smsc(None, &submit.encode()?);
//!
//!     let (_smsc, tpdu) = sms::split_smsc(&pdu)?;
//!     received.push(Submit::decode(tpdu)?.user_data);
//! }
//! assert_eq!(received.len(), 2);
//! assert_eq!(sms::join_text(&received), Some(text));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod bcd;
pub mod gsm7;
pub mod sms;
