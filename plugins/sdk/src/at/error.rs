//! Final result codes, and the other ways in which a command fails.

use ril_wit::{Errno, Failure, FailureDetail};

use super::Line;

/// Why a command failed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A plain `ERROR`.
    #[error("ERROR")]
    Refused,
    /// `+CME ERROR`, whether it came as a number or in words. See [`cme`].
    #[error("+CME ERROR: {0}")]
    Cme(u16),
    /// `+CMS ERROR`, whether it came as a number or in words. See [`cms`].
    #[error("+CMS ERROR: {0}")]
    Cms(u16),
    /// Either of those, in words that have no known number. This is the whole line.
    #[error("{0}")]
    Worded(String),
    /// `ATD` or `ATA` made no call.
    #[error("the call failed: {0:?}")]
    Call(CallResult),
    /// The command was not sent: an argument could have changed its meaning.
    #[error("an argument cannot be put in a command")]
    InvalidArgument,
    /// The answer was missing, too long or made no sense.
    #[error("the answer made no sense")]
    InvalidResponse,
    /// No result came in time. The command may still take effect.
    #[error("the modem did not answer in time")]
    TimedOut,
    /// The port closed or the modem restarted after the command was sent.
    #[error("the modem was lost during the command")]
    Interrupted,
    /// The command was not sent: the port is closed, or the modem is silent or restarting.
    #[error("the modem is not available")]
    Unavailable,
}

/// The result codes that end `ATD` and `ATA`, and are unsolicited at any other time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CallResult {
    /// `NO CARRIER`.
    NoCarrier,
    /// `BUSY`.
    Busy,
    /// `NO ANSWER`.
    NoAnswer,
    /// `NO DIALTONE`.
    NoDialtone,
}

impl CallResult {
    /// The result that `line` is, if any.
    pub fn parse(line: &Line) -> Option<Self> {
        match line.text() {
            "NO CARRIER" => Some(Self::NoCarrier),
            "BUSY" => Some(Self::Busy),
            "NO ANSWER" => Some(Self::NoAnswer),
            "NO DIALTONE" | "NO DIAL TONE" => Some(Self::NoDialtone),
            _ => None,
        }
    }
}

impl Error {
    /// Whether the modem itself said no, as it may to any optional command.
    pub fn is_refusal(&self) -> bool {
        matches!(
            self,
            Self::Refused | Self::Cme(_) | Self::Cms(_) | Self::Worded(_) | Self::Call(_)
        )
    }

    /// A failure with `errno`, and the modem's code if it gave one.
    pub fn reported_as(&self, errno: Errno) -> Failure {
        match *self {
            Self::Cme(code) => errno.with(FailureDetail::EquipmentCause(code)),
            Self::Cms(code) => errno.with(FailureDetail::SmsCause(code)),
            _ => errno.into(),
        }
    }
}

/// Uses only the errors that any request may return.
impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.reported_as(match error {
            Error::Cme(cme::NOT_SUPPORTED) | Error::Cms(cms::NOT_SUPPORTED) => {
                Errno::RequestNotSupported
            }
            Error::Refused | Error::Cme(_) | Error::Cms(_) | Error::Worded(_) | Error::Call(_) => {
                Errno::ModemErr
            }
            Error::InvalidArgument => Errno::InvalidArguments,
            Error::InvalidResponse => Errno::InvalidResponse,
            Error::TimedOut => Errno::TimedOut,
            Error::Interrupted => Errno::Interrupted,
            Error::Unavailable => Errno::RadioNotAvailable,
        })
    }
}

/// What `line` says, if it is a result code that ends any command.
pub(super) fn final_result(line: &Line) -> Option<Result<(), Error>> {
    let coded = |wordings, error: fn(u16) -> Error| {
        let code = code(line.value(), wordings);
        Some(Err(code.map_or_else(|| Error::Worded(line.text().to_owned()), error)))
    };
    match line.name().unwrap_or(line.text()) {
        "OK" => Some(Ok(())),
        // The last two are Huawei's and u-blox's.
        "ERROR" | "COMMAND NOT SUPPORT" | "ABORTED" => Some(Err(Error::Refused)),
        "+CME ERROR" => coded(cme::WORDINGS, Error::Cme),
        "+CMS ERROR" => coded(cms::WORDINGS, Error::Cms),
        _ => None,
    }
}

fn code(value: &str, wordings: &[(u16, &str)]) -> Option<u16> {
    // The specifications write `(U)SIM`, and follow some texts with the network's cause: `(#11)`.
    let words = value.replace("(U)", "");
    let words = words.split('(').next().unwrap_or_default().trim();
    let known = wordings.iter().find(|(_, wording)| wording.eq_ignore_ascii_case(words));
    known.map(|&(code, _)| code).or_else(|| words.parse().ok())
}

macro_rules! codes {
    ($($name:ident = $code:literal $wording:literal,)*) => {
        $(#[doc = concat!("\"", $wording, "\".")] pub const $name: u16 = $code;)*
        pub(super) const WORDINGS: &[(u16, &str)] = &[$(($code, $wording)),*];
    };
}

/// Equipment errors, TS 27.007 clause 9.2.
pub mod cme {
    codes! {
        PHONE_FAILURE = 0 "phone failure",
        NO_CONNECTION = 1 "no connection to phone",
        NOT_ALLOWED = 3 "operation not allowed",
        NOT_SUPPORTED = 4 "operation not supported",
        PH_SIM_PIN_REQUIRED = 5 "PH-SIM PIN required",
        SIM_NOT_INSERTED = 10 "SIM not inserted",
        SIM_PIN_REQUIRED = 11 "SIM PIN required",
        SIM_PUK_REQUIRED = 12 "SIM PUK required",
        SIM_FAILURE = 13 "SIM failure",
        SIM_BUSY = 14 "SIM busy",
        SIM_WRONG = 15 "SIM wrong",
        INCORRECT_PASSWORD = 16 "incorrect password",
        SIM_PIN2_REQUIRED = 17 "SIM PIN2 required",
        SIM_PUK2_REQUIRED = 18 "SIM PUK2 required",
        MEMORY_FULL = 20 "memory full",
        INVALID_INDEX = 21 "invalid index",
        NOT_FOUND = 22 "not found",
        MEMORY_FAILURE = 23 "memory failure",
        TEXT_TOO_LONG = 24 "text string too long",
        INVALID_TEXT = 25 "invalid characters in text string",
        DIAL_STRING_TOO_LONG = 26 "dial string too long",
        INVALID_DIAL_STRING = 27 "invalid characters in dial string",
        NO_NETWORK = 30 "no network service",
        NETWORK_TIMEOUT = 31 "network timeout",
        EMERGENCY_ONLY = 32 "network not allowed - emergency calls only",
        NETWORK_PIN_REQUIRED = 40 "network personalization PIN required",
        NETWORK_PUK_REQUIRED = 41 "network personalization PUK required",
        INCORRECT_PARAMETERS = 50 "incorrect parameters",
        UNKNOWN = 100 "unknown",
        ILLEGAL_MS = 103 "illegal MS",
        ILLEGAL_ME = 106 "illegal ME",
        GPRS_NOT_ALLOWED = 107 "GPRS services not allowed",
        PLMN_NOT_ALLOWED = 111 "PLMN not allowed",
        AREA_NOT_ALLOWED = 112 "location area not allowed",
        ROAMING_NOT_ALLOWED = 113 "roaming not allowed in this location area",
    }
}

/// Message service failures, TS 27.005 clause 3.2.5. Codes below 256 are the network's.
pub mod cms {
    codes! {
        ME_FAILURE = 300 "ME failure",
        SERVICE_RESERVED = 301 "SMS service of ME reserved",
        NOT_ALLOWED = 302 "operation not allowed",
        NOT_SUPPORTED = 303 "operation not supported",
        INVALID_PDU = 304 "invalid PDU mode parameter",
        INVALID_TEXT = 305 "invalid text mode parameter",
        SIM_NOT_INSERTED = 310 "SIM not inserted",
        SIM_PIN_REQUIRED = 311 "SIM PIN required",
        PH_SIM_PIN_REQUIRED = 312 "PH-SIM PIN required",
        SIM_FAILURE = 313 "SIM failure",
        SIM_BUSY = 314 "SIM busy",
        SIM_WRONG = 315 "SIM wrong",
        SIM_PUK_REQUIRED = 316 "SIM PUK required",
        SIM_PIN2_REQUIRED = 317 "SIM PIN2 required",
        SIM_PUK2_REQUIRED = 318 "SIM PUK2 required",
        MEMORY_FAILURE = 320 "memory failure",
        INVALID_INDEX = 321 "invalid memory index",
        MEMORY_FULL = 322 "memory full",
        SMSC_UNKNOWN = 330 "SMSC address unknown",
        NO_NETWORK = 331 "no network service",
        NETWORK_TIMEOUT = 332 "network timeout",
        NO_ACKNOWLEDGEMENT_EXPECTED = 340 "no +CNMA acknowledgement expected",
        UNKNOWN = 500 "unknown error",
    }
}
