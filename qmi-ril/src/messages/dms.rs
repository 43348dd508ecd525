//! DMS: identity and power, and the card on a modem without UIM.

use super::{Done, Tries};
use crate::wire::{Text, messages, records};

pub mod mode {
    pub const ONLINE: u8 = 0;
    pub const LOW_POWER: u8 = 1;
}

pub mod card_state {
    pub const READY: u8 = 0;
    pub const LOCKED_OR_FAILED: u8 = 1;
    pub const ABSENT: u8 = 2;
}

records! {
    PinStatus { current_status: u8, verify_retries_left: u8, unblock_retries_left: u8 }
    Pin { pin_id: u8, pin: Text<u8> }
    Unblocking { pin_id: u8, puk: Text<u8>, new_pin: Text<u8> }
    PinChange { pin_id: u8, old_pin: Text<u8>, new_pin: Text<u8> }
}

messages! {
    DMS requests {
        0x01 "Set Event Report" Subscribe {
            0x12 "PIN State Reporting" pin: Option<bool>,
            0x14 "Operating Mode Reporting" mode: Option<bool>,
            0x15 "UIM State Reporting" card: Option<bool>,
        } -> Done within 2;
        0x21 "Get Manufacturer" GetManufacturer {}
            -> Manufacturer { 0x01 "Manufacturer" name: Text };
        0x22 "Get Model" GetModel {} -> Model { 0x01 "Model" name: Text };
        0x23 "Get Revision" GetRevision {} -> Revision { 0x01 "Revision" name: Text };
        0x25 "Get IDs" GetIds {} -> Ids {
            0x10 "Esn" esn: Option<Text>,
            0x11 "Imei" imei: Option<Text>,
            0x12 "Meid" meid: Option<Text>,
            0x13 "Imei Software Version" software_version: Option<Text>,
        };
        0x28 "UIM Verify PIN" VerifyPin { 0x01 "Info" codes: Pin }
            -> Attempt { 0x10 "Pin Retries Status" tries: Option<Tries> } within 25;
        0x29 "UIM Unblock PIN" UnblockPin { 0x01 "Info" codes: Unblocking } -> Attempt within 25;
        0x2A "UIM Change PIN" ChangePin { 0x01 "Info" codes: PinChange } -> Attempt within 25;
        0x2B "UIM Get PIN Status" GetPins {} -> Pins {
            0x11 "PIN1 Status" pin1: Option<PinStatus>,
            0x12 "PIN2 Status" pin2: Option<PinStatus>,
        };
        0x2D "Get Operating Mode" GetMode {} -> Mode { 0x01 "Mode" mode: u8 };
        0x2E "Set Operating Mode" SetMode { 0x01 "Mode" mode: u8 } -> Done within 40;
        0x3C "UIM Get ICCID" GetIccid {} -> Iccid { 0x01 "ICCID" iccid: Text };
        0x43 "UIM Get IMSI" GetImsi {} -> Imsi { 0x01 "IMSI" imsi: Text };
        0x44 "UIM Get State" GetCardState {} -> CardState { 0x01 "State" state: u8 };
        0x555F "Set FCC Authentication" AllowRadio {} -> Done;
    }
    indications {
        0x01 "Event Report" Event {
            0x11 "PIN1 Status" pin1: Option<PinStatus>,
            0x14 "Operating Mode" mode: Option<u8>,
            0x15 "UIM State" card: Option<u8>,
        };
    }
}
