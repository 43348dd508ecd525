//! VOICE: calls.

use super::Done;
use crate::wire::{List, Text, messages, records};

pub mod state {
    pub const ORIGINATING: u8 = 1;
    pub const INCOMING: u8 = 2;
    pub const ACTIVE: u8 = 3;
    pub const CALL_CONTROL: u8 = 4;
    pub const ALERTING: u8 = 5;
    pub const HELD: u8 = 6;
    pub const WAITING: u8 = 7;
    /// Incoming, before the modem rings.
    pub const SETUP: u8 = 10;
}

pub mod call_type {
    pub const VOICE: u8 = 0;
    pub const VOICE_FORCED: u8 = 1;
    pub const VOICE_IP: u8 = 2;
    pub const EMERGENCY: u8 = 9;
    pub const EMERGENCY_IP: u8 = 11;
}

/// It is the restriction that is invoked or suppressed, not the number.
pub mod clir {
    pub const SUPPRESS: u8 = 1;
    pub const INVOKE: u8 = 2;
}

pub mod operation {
    pub const RELEASE_HELD_OR_WAITING: u8 = 1;
    pub const RELEASE_ACTIVE_ACCEPT_OTHER: u8 = 2;
    pub const HOLD_ACTIVE_ACCEPT_OTHER: u8 = 3;
}

pub const MOBILE_TERMINATED: u8 = 2;

records! {
    Call {
        id: u8, state: u8, r#type: u8, direction: u8, mode: u8,
        multipart_indicator: bool, als: u8,
    }
    Party { id: u8, presentation_indicator: u8, number: Text<u8> }
    Ending { id: u8, reason: u16 }
}

messages! {
    VOICE requests {
        0x03 "Indication Register" Subscribe { 0x13 "Call Notification Events" calls: bool }
            -> Done within 2;
        0x20 "Dial Call" Dial {
            0x01 "Calling Number" number: Text,
            0x10 "Call Type" call_type: Option<u8>,
            0x11 "CLIR" clir: Option<u8>,
        } -> Affected { ; 0x10 "Call ID" u8 } within 45;
        0x21 "End Call" End { 0x01 "Call ID" id: u8 } -> Affected within 45;
        0x22 "Answer Call" Answer { 0x01 "Call ID" id: u8 } -> Affected within 45;
        0x2F "Get All Call Info" GetCalls {} -> Calls {
            0x10 "Call Information" calls: Option<List<Call>>,
            0x11 "Remote Party Number" parties: Option<List<Party>>,
            0x18 "Call End Reason" endings: Option<List<Ending>>,
        };
        0x31 "Manage Calls" Manage { 0x01 "Service Type" operation: u8 } -> Done within 45;
    }
    indications {
        0x2E "All Call Status" CallsChanged {
            0x01 "Call Information" calls: Option<List<Call>>,
            0x14 "Call End Reason" endings: Option<List<Ending>>;
            0x10 "Remote Party Number" List<Party>,
        };
    }
}
