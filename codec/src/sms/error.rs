use super::Timestamp;

/// Why octets are not the PDU that was expected.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    /// The PDU ends inside the named field.
    #[error("the PDU ends inside its {0}")]
    Truncated(&'static str),
    /// TP-MTI names another kind of TPDU.
    #[error("unexpected message type {0}")]
    MessageType(u8),
    /// The named field breaks the specification.
    #[error("invalid {0}")]
    Invalid(&'static str),
    /// This many octets follow the TPDU. Only strict decoding minds.
    #[error("{0} octets follow the user data")]
    TrailingOctets(usize),
}

/// Why a message cannot be written as a TPDU.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum EncodeError {
    /// Header and payload need this many octets.
    #[error("the user data needs {0} octets, and a message holds 140")]
    UserDataTooLong(usize),
    /// A 7-bit payload holds this byte, which has its top bit set.
    #[error("{0:#04x} is not a septet")]
    NotASeptet(u8),
    /// A field of this time stamp is out of range.
    #[error("{0} does not fit an SMS time stamp")]
    Timestamp(Timestamp),
}
