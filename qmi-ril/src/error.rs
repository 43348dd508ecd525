//! How a request to the modem fails, and what that is called in the contract.

use ril_sdk::wit::{Errno, Failure, FailureDetail};

use crate::wire::{Service, TooLong};

/// The errors that a response can carry.
pub mod code {
    pub const NO_MEMORY: u16 = 2;
    pub const INTERNAL: u16 = 3;
    pub const NO_CLIENT_IDS: u16 = 5;
    pub const BAD_CLIENT: u16 = 7;
    pub const BAD_HANDLE: u16 = 9;
    pub const WRONG_PIN: u16 = 12;
    pub const NO_NETWORK: u16 = 13;
    pub const CALL_FAILED: u16 = 14;
    pub const NOT_IN_CALL: u16 = 15;
    pub const NOT_PROVISIONED: u16 = 16;
    pub const ARGUMENT_TOO_LONG: u16 = 19;
    pub const DEVICE_IN_USE: u16 = 23;
    pub const DEVICE_CANNOT: u16 = 25;
    pub const NO_EFFECT: u16 = 26;
    pub const PIN_BLOCKED: u16 = 35;
    pub const PIN_BLOCKED_FOR_GOOD: u16 = 36;
    pub const CARD_UNINITIALISED: u16 = 37;
    pub const BAD_ID: u16 = 41;
    pub const BAD_ARGUMENT: u16 = 48;
    pub const NO_ENTRY: u16 = 50;
    pub const DEVICE_NOT_READY: u16 = 52;
    pub const NETWORK_NOT_READY: u16 = 53;
    pub const SMS_CAUSE: u16 = 54;
    pub const SMS_NOT_SENT: u16 = 55;
    pub const SMS_NOT_DELIVERED: u16 = 56;
    pub const SMS_ENCODING: u16 = 58;
    pub const BAD_TRANSITION: u16 = 60;
    pub const UNKNOWN_COMMAND: u16 = 71;
    pub const BAD_TPDU_TYPE: u16 = 72;
    pub const BAD_SMSC: u16 = 73;
    pub const NO_INFORMATION: u16 = 74;
    pub const ACCESS_DENIED: u16 = 82;
    pub const HARDWARE_RESTRICTED: u16 = 83;
    pub const WRONG_STATE: u16 = 90;
    pub const FDN: u16 = 91;
    pub const SUPPLEMENTARY_FAILURE: u16 = 92;
    pub const NO_RADIO: u16 = 93;
    pub const UNSUPPORTED: u16 = 94;
    pub const NO_SIM: u16 = 102;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the modem refused with error {0}")]
    Refused(u16),
    #[error("the modem has no {0} service")]
    NoService(Service),
    #[error("the modem did not answer")]
    Silent,
    #[error("the modem or its port was lost")]
    Lost,
    #[error("the answer lacks a mandatory TLV")]
    Malformed,
    #[error("an argument is too long")]
    TooLong,
    #[error("every transaction id is in use")]
    Busy,
}

impl Error {
    /// Whether the modem lacks the message altogether.
    pub fn is_unsupported(self) -> bool {
        use code::*;
        matches!(
            self,
            Self::NoService(_) | Self::Refused(UNKNOWN_COMMAND | UNSUPPORTED | DEVICE_CANNOT)
        )
    }

    /// As a failure with `errno`, keeping the modem's code.
    pub fn named(self, errno: Errno) -> Failure {
        match self {
            Self::Refused(code) => errno.with(FailureDetail::VendorCause(code.into())),
            _ => errno.into(),
        }
    }
}

impl From<TooLong> for Error {
    fn from(_: TooLong) -> Self {
        Self::TooLong
    }
}

/// Gives only the errors that any request may have. Each domain names its own before this.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        use code::*;
        error.named(match error {
            _ if error.is_unsupported() => Errno::RequestNotSupported,
            Error::Silent => Errno::TimedOut,
            Error::Lost | Error::Refused(BAD_CLIENT) => Errno::Interrupted,
            Error::Malformed => Errno::InvalidResponse,
            Error::TooLong | Error::Refused(BAD_ARGUMENT | ARGUMENT_TOO_LONG) => {
                Errno::InvalidArguments
            }
            Error::Busy | Error::Refused(NO_CLIENT_IDS) => Errno::NoResources,
            Error::Refused(NO_MEMORY) => Errno::NoMemory,
            Error::Refused(NO_RADIO) => Errno::RadioNotAvailable,
            Error::Refused(_) | Error::NoService(_) => Errno::ModemErr,
        })
    }
}

/// Ways of living with a modem that says no.
pub trait Answer<T> {
    /// `None` if the modem declined. Silence and a lost modem remain errors.
    fn optional(self) -> Result<Option<T>, Error>;

    /// Success also if things were already as asked.
    fn done(self) -> Result<(), Error>;
}

impl<T> Answer<T> for Result<T, Error> {
    fn optional(self) -> Result<Option<T>, Error> {
        match self {
            Err(error @ Error::Refused(code::BAD_CLIENT)) => Err(error),
            Err(Error::Refused(_) | Error::NoService(_) | Error::Malformed) => Ok(None),
            other => other.map(Some),
        }
    }

    fn done(self) -> Result<(), Error> {
        match self {
            Ok(_) | Err(Error::Refused(code::NO_EFFECT)) => Ok(()),
            Err(error) => Err(error),
        }
    }
}
