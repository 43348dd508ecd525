//! How a request ends.

use super::tlv::{RESULT, Tlvs};
use crate::modem::Refusal;

pub type Outcome = Result<Tlvs, Failure>;

/// Success, with nothing more to say.
pub fn done() -> Outcome {
    Ok(Tlvs::new())
}

/// The error codes of the result TLV.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    Malformed = 1,
    NoClientsLeft = 5,
    InvalidTransaction = 6,
    InvalidClient = 7,
    NoThresholds = 8,
    InvalidHandle = 9,
    InvalidProfile = 10,
    InvalidPinId = 11,
    WrongPin = 12,
    NoNetwork = 13,
    CallFailed = 14,
    OutOfCall = 15,
    MissingArgument = 17,
    TooLong = 19,
    NoEffect = 26,
    NoFreeProfile = 27,
    InvalidService = 31,
    PinBlocked = 35,
    PinBlockedForGood = 36,
    CardUninitialised = 37,
    InvalidId = 41,
    InvalidDataFormat = 45,
    InvalidArgument = 48,
    InvalidIndex = 49,
    StorageFull = 51,
    DeviceNotReady = 52,
    NetworkNotReady = 53,
    SeeCause = 54,
    Encoding = 58,
    InvalidTransition = 60,
    UnknownCommand = 71,
    NoInformation = 74,
    NoSuchFile = 80,
    AccessDenied = 82,
    AckNotSent = 84,
    WrongState = 90,
    NoRadio = 93,
    Unsupported = 94,
    NoCard = 102,
}

/// An error, and the fields that explain it.
#[derive(Debug)]
pub struct Failure {
    error: Error,
    details: Tlvs,
}

impl Error {
    pub fn with(self, details: Tlvs) -> Failure {
        Failure { error: self, details }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.with(Tlvs::new())
    }
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Error::from(refusal).into()
    }
}

/// The code for a refusal, where a service has no better one.
impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::NoCard => Self::NoCard,
            Refusal::CardUnusable | Refusal::PinRequired | Refusal::PukRequired => {
                Self::CardUninitialised
            }
            Refusal::WrongPassword => Self::WrongPin,
            Refusal::NoService => Self::NoNetwork,
            Refusal::NotAllowed => Self::WrongState,
            Refusal::InvalidPdu => Self::Encoding,
            Refusal::NoServiceCentre | Refusal::Congestion => Self::SeeCause,
            Refusal::NoSuchMessage => Self::InvalidIndex,
            Refusal::MemoryFull => Self::StorageFull,
            Refusal::NoAckExpected => Self::AckNotSent,
        }
    }
}

/// The fields of the response: the result, and whatever goes with it.
pub fn response(outcome: Outcome) -> Tlvs {
    match outcome {
        Ok(fields) => fields.with(RESULT, (0u16, 0u16)),
        Err(Failure { error, details }) => details.with(RESULT, (1u16, error as u16)),
    }
}
