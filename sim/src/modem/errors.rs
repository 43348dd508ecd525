//! Why the modem, or the world around it, says no.

use super::network::Technology;

/// Why the modem refuses its host. Each face has its own codes for these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NoCard,
    /// The card has no power, or is blocked for good.
    CardUnusable,
    PinRequired,
    PukRequired,
    WrongPassword,
    NoService,
    /// Makes no sense in the present state.
    NotAllowed,
    InvalidPdu,
    /// The address is not the service centre's.
    NoServiceCentre,
    Congestion,
    NoSuchMessage,
    MemoryFull,
    NoAckExpected,
}

/// Why the far side cannot do what it was asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FarSideError {
    /// Not a telephone number.
    #[error("{0:?} is not a phone number: give 1 to 20 digits, after an optional +")]
    InvalidNumber(String),
    /// Neither a number nor a name that a text can come from.
    #[error("{0:?} is not a sender: give a phone number, or a name of up to 11 GSM characters")]
    InvalidSender(String),
    /// The phone is not registered.
    #[error("the phone cannot be reached: it is not registered on the network")]
    Unreachable,
    /// The phone cannot take another call.
    #[error("the phone is busy")]
    Busy,
    /// There is no call to answer.
    #[error("the phone is not calling anyone")]
    NobodyCalling,
    /// There is no call to end.
    #[error("there is no such call")]
    NoSuchCall,
    /// The text needs more parts than a header can count.
    #[error("the text does not fit in 255 parts")]
    TextTooLong,
    /// Too many messages wait for the phone.
    #[error("the service centre is full: the phone must take some messages first")]
    CentreFull,
    /// A signal level that no receiver reports.
    #[error("a signal of {0} dBm is out of range: give -113 to -51")]
    InvalidSignal(i16),
    /// An area or cell too wide for the technology.
    #[error("{technology} has no {field} {value}: the highest is {highest}")]
    InvalidLocation {
        /// The technology in force after the change.
        technology: Technology,
        /// `area` or `cell`.
        field: &'static str,
        /// The value that does not fit.
        value: u64,
        /// The highest that does.
        highest: u64,
    },
}
