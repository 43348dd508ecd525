//! JSON-RPC's error object.

use ril_wit::Failure;
use rilhost_telephony::Error;
use serde::{Deserialize, Serialize};

/// Why a call failed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct RpcError {
    /// An [`ErrorKind`]'s number.
    pub code: i32,
    /// The cause, for people.
    pub message: String,
    /// The contract's failure, if the plugin or the runtime gave one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub data: Option<Failure>,
}

/// The codes of [`RpcError`]. The negative ones are JSON-RPC's own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ErrorKind {
    /// The line is not JSON.
    Parse = -32700,
    /// It is not a JSON-RPC request, or is too long.
    InvalidRequest = -32600,
    /// There is no such method.
    MethodNotFound = -32601,
    /// A parameter is missing, unknown or malformed.
    InvalidParams = -32602,
    /// The client's role does not allow it.
    Forbidden = 1,
    /// There are too many clients.
    Busy = 2,
    /// There is no such slot or call.
    NotFound = 3,
    /// The radio, the SIM, the service or the calls are in the wrong state.
    WrongState = 4,
    /// The modem, its plugin or the runtime said no.
    Radio = 5,
    /// The message may or may not have been sent.
    OutcomeUnknown = 6,
    /// The store failed.
    Store = 7,
    /// The configuration is wrong, or its plugin did not start.
    Reload = 8,
}

impl RpcError {
    /// An error with no data.
    pub fn new(kind: ErrorKind, message: impl ToString) -> Self {
        Self { code: kind as i32, message: message.to_string(), data: None }
    }

    /// Whether it has that code.
    pub fn is(&self, kind: ErrorKind) -> bool {
        self.code == kind as i32
    }
}

impl From<Error> for RpcError {
    fn from(error: Error) -> Self {
        let (kind, data) = match error {
            Error::Number(_) | Error::TextTooLong | Error::BadCode(_) => {
                (ErrorKind::InvalidParams, None)
            }
            Error::NoSuchCall(_) => (ErrorKind::NotFound, None),
            Error::WrongCallState(_) | Error::RadioOff | Error::Sim(_) | Error::NoService => {
                (ErrorKind::WrongState, None)
            }
            Error::CallFailed(_) => (ErrorKind::Radio, None),
            Error::Radio(failure) => (ErrorKind::Radio, Some(failure)),
            Error::OutcomeUnknown(_, failure) => (ErrorKind::OutcomeUnknown, Some(failure)),
            Error::Store(_) => (ErrorKind::Store, None),
        };
        Self { data, ..Self::new(kind, error) }
    }
}
