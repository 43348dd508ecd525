//! The fields of a TPDU's first octet (TS 23.040 9.2.2).

/// TP-MTI, followed by its values.
pub const TYPE: u8 = 0b11;
pub const DELIVER: u8 = 0b00;
pub const SUBMIT: u8 = 0b01;
pub const STATUS_REPORT: u8 = 0b10;
pub const RESERVED_TYPE: u8 = 0b11;

/// TP-VPF, followed by its values.
pub const VALIDITY: u8 = 0b11 << 3;
pub const ENHANCED: u8 = 0b01 << 3;
pub const RELATIVE: u8 = 0b10 << 3;
pub const ABSOLUTE: u8 = 0b11 << 3;

/// TP-MMS, which is set when nothing more is waiting.
pub const NO_MORE_MESSAGES: u8 = 1 << 2;
/// TP-RD.
pub const REJECT_DUPLICATES: u8 = 1 << 2;
/// TP-LP.
pub const LOOP_PREVENTION: u8 = 1 << 3;
/// TP-SRR in a submit, TP-SRI in a deliver.
pub const REPORT_REQUESTED: u8 = 1 << 5;
/// TP-SRQ.
pub const ANSWERS_COMMAND: u8 = 1 << 5;
/// TP-UDHI.
pub const HAS_HEADER: u8 = 1 << 6;
/// TP-RP.
pub const REPLY_PATH: u8 = 1 << 7;

pub fn flag(bit: u8, set: bool) -> u8 {
    if set { bit } else { 0 }
}
