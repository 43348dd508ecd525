/// A notice that messages are, or are no longer, waiting somewhere else.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Waiting {
    /// What is waiting.
    pub kind: WaitingKind,
    /// Whether to show the indicator or to clear it.
    pub active: bool,
    /// How many are waiting, if the notice says. 255 means at least that many.
    pub count: Option<u8>,
    /// Whether the message that carried the notice is to be kept too.
    pub store: bool,
}

/// What a [`Waiting`] notice is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WaitingKind {
    /// Voice messages.
    Voicemail,
    /// Faxes.
    Fax,
    /// Electronic mail.
    Email,
    /// Anything else, such as video messages.
    Other,
}

impl WaitingKind {
    pub(super) fn from_low_bits(octet: u8) -> Self {
        [Self::Voicemail, Self::Fax, Self::Email, Self::Other][usize::from(octet & 0b11)]
    }
}
