//! QMI as bytes: frames, TLVs, and the macros that declare what is in them. No I/O.

mod declare;
mod deframer;
mod frame;
mod value;

#[cfg(feature = "decode")]
pub use declare::{Declared, Shown};
pub use declare::{Field, Indication, Reading, Request, Tlvs};
pub(crate) use declare::{messages, records, tlvs};
pub use deframer::Deframer;
pub use frame::{Client, Frame, Kind, Service, TlvWalk};
pub use value::{Bytes, Fixed, List, Text, TooLong, Wire};
