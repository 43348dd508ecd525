//! UIM: the card.

use super::dms::{PinChange, Unblocking};
#[cfg(feature = "decode")]
use super::printed::StatusWords;
use super::{Done, Tries};
use crate::wire::{Bytes, List, Text, messages, records};

/// Whom a command is for. The second slot's values are one more than the first's.
pub mod target {
    pub const SUBSCRIPTION: u8 = 0;
    pub const APPLICATION_IN_SLOT_1: u8 = 4;
    pub const CARD_IN_SLOT_1: u8 = 6;
}

pub const CARD_STATUS_EVENTS: u32 = 1;

records! {
    Session { session_type: u8, application_identifier: Bytes }
    File { file_id: u16, file_path: Bytes }
    /// A length of zero reads the whole file.
    Span { offset: u16, length: u16 }
    Pin { pin_id: u8, pin_value: Text<u8> }
    SessionChange { session_type: u8, activate: bool }
    /// Slots count from 1 here.
    SlotApplication { slot: u8, application_identifier: Bytes }

    /// An index has the slot in its high byte and the application in its low one, or is FFFF.
    Slots {
        index_gw_primary: u16, index_1x_primary: u16,
        index_gw_secondary: u16, index_1x_secondary: u16,
        cards: List<Card>,
    }
    Card {
        card_state: u8,
        upin_state: u8, upin_retries: u8, upuk_retries: u8,
        error_code: u8,
        applications: List<Application>,
    }
    Application {
        r#type: u8, state: u8,
        personalization_state: u8, personalization_feature: u8,
        personalization_retries: u8, personalization_unblock_retries: u8,
        application_identifier_value: Bytes,
        upin_replaces_pin1: bool,
        pin1_state: u8, pin1_retries: u8, puk1_retries: u8,
        pin2_state: u8, pin2_retries: u8, puk2_retries: u8,
    }
}

messages! {
    UIM requests {
        0x20 "Read Transparent" ReadFile {
            0x01 "Session" session: Session,
            0x02 "File" file: File,
            0x03 "Read Information" span: Span,
        } -> Contents { 0x11 "Read result" data: Bytes<u16>; 0x10 "Card Result" StatusWords };
        0x26 "Verify PIN" VerifyPin { 0x01 "Session" session: Session, 0x02 "Info" codes: Pin }
            -> Attempt {
                0x10 "Retries Remaining" tries: Option<Tries>;
                0x13 "Card Result" StatusWords
            } within 25;
        0x27 "Unblock PIN" UnblockPin {
            0x01 "Session" session: Session,
            0x02 "Info" codes: Unblocking,
        } -> Attempt within 25;
        0x28 "Change PIN" ChangePin {
            0x01 "Session" session: Session,
            0x02 "Info" codes: PinChange,
        } -> Attempt within 25;
        0x2E "Register Events" Subscribe { 0x01 "Event Registration Mask" events: u32 }
            -> Subscribed { ; 0x10 "Event Registration Mask" u32 } within 2;
        0x2F "Get Card Status" GetStatus {} -> Status { 0x10 "Card Status" slots: Slots };
        0x38 "Change Provisioning Session" Provision {
            0x01 "Session Change" change: SessionChange,
            0x10 "Application Information" application: SlotApplication,
        } -> Done;
    }
    indications {
        0x32 "Card Status" Status;
    }
}
