//! What the parts of an incoming message add up to.

use ril_codec::sms::{Deliver, join_text};

use super::MessageState;

const GAP: &str = "[…]";

/// A message's content, as far as it has come.
#[derive(Debug, PartialEq, Eq)]
pub struct Content {
    pub text: Option<String>,
    pub data: Option<Vec<u8>>,
    pub state: MessageState,
}

impl Content {
    pub fn undecodable(tpdu: &[u8]) -> Self {
        Self { text: None, data: Some(tpdu.to_vec()), state: MessageState::Undecodable }
    }

    /// Joins `parts`, each of which is in its place or missing.
    pub fn of(parts: &[Option<Deliver>]) -> Self {
        let whole = parts.iter().all(Option::is_some);
        let state = if whole { MessageState::Received } else { MessageState::Partial };
        // A run is decoded as one, since a sender may have split a character between its parts.
        let text = parts.chunk_by(|a, b| a.is_some() == b.is_some()).map(|run| match run {
            [None, ..] => Some(GAP.into()),
            _ => join_text(run.iter().flatten().map(|part| &part.user_data)),
        });
        let text: Option<String> = text.collect();
        let payloads = parts.iter().flatten().flat_map(|part| &part.user_data.payload);
        Self { data: text.is_none().then(|| payloads.copied().collect()), text, state }
    }
}
