//! The messages that the plugin uses, a module a service.
//!
//! Labels, and the names of the fields in records, are what `decode` prints. They are spelt as
//! other QMI tools spell them, so that traces can be compared.

pub mod ctl;
pub mod dms;
pub mod nas;
#[cfg(feature = "decode")]
mod printed;
pub mod uim;
pub mod voice;
pub mod wda;
pub mod wds;
pub mod wms;

use crate::wire::{records, tlvs};

/// The TLV in which every response says how its request went.
pub const RESULT_TLV: u8 = 0x02;

records! {
    Verdict { error_status: u16, error_code: u16 }
    /// Attempts left at a PIN and at its PUK.
    Tries { verify_retries_left: u8, unblock_retries_left: u8 }
}

tlvs!(Done {});
