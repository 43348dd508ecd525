//! How a command ends, and the result codes that say so.

use super::settings::ErrorStyle;
use crate::modem::Refusal;
use crate::modem::sms::{Settlement, Status};

pub type Outcome = Result<Reply, Failure>;

pub enum Reply {
    Done,
    /// Information text.
    Text(String),
    Prompt(Prompt),
}

impl Reply {
    /// Information text of any number of lines.
    pub fn lines(lines: impl IntoIterator<Item = String>) -> Self {
        let text = Vec::from_iter(lines).join("\r\n");
        if text.is_empty() { Self::Done } else { Self::Text(text) }
    }
}

/// Succeeds with information text, formatted as by `format!`.
macro_rules! reply {
    ($($format:tt)*) => {
        Ok($crate::at::outcome::Reply::Text(format!($($format)*)))
    };
}
pub(super) use reply;

/// A command that waits for a TPDU of `length` octets.
pub struct Prompt {
    pub length: usize,
    pub purpose: Purpose,
}

pub enum Purpose {
    Send,
    Write(Status),
    Acknowledge(Settlement),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Bad syntax, an unknown command or a value out of range: plain `ERROR` (TS 27.007 9.1).
    Syntax,
    NoCarrier,
    /// A code of TS 27.007 9.2 and its text.
    Equipment(u16, &'static str),
    /// A code of TS 27.005 3.2.5 and its text.
    Message(u16, &'static str),
}

impl Failure {
    pub const NOT_SUPPORTED: Self = Self::Equipment(4, "operation not supported");
    pub const DIAL_STRING: Self = Self::Equipment(27, "invalid characters in dial string");
    pub const INCORRECT_PARAMETERS: Self = Self::Equipment(50, "incorrect parameters");
    pub const SMS_NOT_SUPPORTED: Self = Self::Message(303, "operation not supported");

    /// The refusal as the SMS commands report it.
    pub fn sms(refusal: Refusal) -> Self {
        let (code, text) = match refusal {
            Refusal::NoServiceCentre => (1, "unassigned (unallocated) number"),
            Refusal::Congestion => (42, "congestion"),
            Refusal::NotAllowed | Refusal::WrongPassword => (302, "operation not allowed"),
            Refusal::InvalidPdu => (304, "invalid PDU mode parameter"),
            Refusal::NoCard => (310, "SIM not inserted"),
            Refusal::PinRequired => (311, "SIM PIN required"),
            Refusal::CardUnusable => (313, "SIM failure"),
            Refusal::PukRequired => (316, "SIM PUK required"),
            Refusal::NoSuchMessage => (321, "invalid memory index"),
            Refusal::MemoryFull => (322, "memory full"),
            Refusal::NoService => (331, "no network service"),
            Refusal::NoAckExpected => (340, "no +CNMA acknowledgement expected"),
        };
        Self::Message(code, text)
    }

    pub fn code(self, style: ErrorStyle) -> Code {
        match (self, style) {
            (Self::Syntax, _) | (Self::Equipment(..), ErrorStyle::Plain) => Code::Error,
            (Self::NoCarrier, _) => Code::NoCarrier,
            (Self::Equipment(_, text), ErrorStyle::Verbose) => format!("+CME ERROR: {text}").into(),
            (Self::Equipment(code, _), _) => format!("+CME ERROR: {code}").into(),
            (Self::Message(_, text), ErrorStyle::Verbose) => format!("+CMS ERROR: {text}").into(),
            // TS 27.005 has no switch that turns its errors off.
            (Self::Message(code, _), _) => format!("+CMS ERROR: {code}").into(),
        }
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        let (code, text) = match refusal {
            Refusal::NotAllowed => (3, "operation not allowed"),
            Refusal::NoCard => (10, "SIM not inserted"),
            Refusal::PinRequired => (11, "SIM PIN required"),
            Refusal::PukRequired => (12, "SIM PUK required"),
            Refusal::CardUnusable => (13, "SIM failure"),
            Refusal::WrongPassword => (16, "incorrect password"),
            Refusal::NoService => (30, "no network service"),
            _ => return Self::sms(refusal),
        };
        Self::Equipment(code, text)
    }
}

/// A final or unsolicited result code (V.250 5.7.1).
#[derive(Debug, PartialEq, Eq)]
pub enum Code {
    Ok,
    Ring,
    NoCarrier,
    Error,
    Busy,
    NoAnswer,
    Extended(String),
}

impl Code {
    /// The verbose form, and the numeric one if there is one.
    pub fn forms(&self) -> (&str, Option<u8>) {
        match self {
            Self::Ok => ("OK", Some(0)),
            Self::Ring => ("RING", Some(2)),
            Self::NoCarrier => ("NO CARRIER", Some(3)),
            Self::Error => ("ERROR", Some(4)),
            Self::Busy => ("BUSY", Some(7)),
            Self::NoAnswer => ("NO ANSWER", Some(8)),
            Self::Extended(text) => (text, None),
        }
    }
}

impl From<String> for Code {
    fn from(text: String) -> Self {
        Self::Extended(text)
    }
}
