//! Why an operation was refused or failed.

use ril_wit::Failure;

use crate::{CallId, EndReason, MessageId, NumberError, SimState, StoreError};

/// Why an operation was refused or failed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The number cannot be dialled or written to.
    #[error(transparent)]
    Number(#[from] NumberError),
    /// The text needs more parts than a message can have.
    #[error("the text is too long for one message of 255 parts")]
    TextTooLong,
    /// A PIN or PUK has the wrong form. The card has not seen it, so no try was used.
    #[error("{0}")]
    BadCode(&'static str),
    /// There is no such call.
    #[error("there is no call {0}")]
    NoSuchCall(CallId),
    /// The operation makes no sense with the calls as they are.
    #[error("{0}")]
    WrongCallState(&'static str),
    /// The modem took the number, and the call was over before it could be listed.
    #[error("the call ended at once: {0}")]
    CallFailed(EndReason),
    /// The radio is switched off.
    #[error("the radio is off")]
    RadioOff,
    /// The card's state is in the way.
    #[error("the SIM's state is {0}")]
    Sim(SimState),
    /// The modem is on no network.
    #[error("there is no service")]
    NoService,
    /// Contact with the modem was lost after it had the message.
    #[error("message {0} may or may not have been sent: {1}")]
    OutcomeUnknown(MessageId, Failure),
    /// The modem, its plugin or the runtime said no.
    #[error("the request failed: {0}")]
    Radio(#[from] Failure),
    /// The store failed.
    #[error(transparent)]
    Store(#[from] StoreError),
}
