//! The radio log, in the form that Android's RIL gives it.

use ril_wit::common::LogLevel;
use ril_wit::print::{Message, Privacy};
use ril_wit::{Outcome, Request, RequestKind, Token, Unsolicited};
use tracing::{debug, error, info, trace, warn};

use crate::limits::TEXT_CHARACTERS;

/// The `tracing` target of the radio log.
pub const RADIO_LOG: &str = "radio";

#[derive(Clone, Copy)]
pub struct RadioLog {
    pub slot: usize,
    pub privacy: Privacy,
}

impl RadioLog {
    pub fn request(self, token: Token, request: &Request) {
        let (name, payload) = (short_name(request.kind()), request.payload(self.privacy));
        info!(target: RADIO_LOG, slot = self.slot, "[{token:04}]> {name}{payload}");
    }

    pub fn ack(self, token: Token, kind: RequestKind) {
        info!(target: RADIO_LOG, slot = self.slot, "[{token:04}] Ack < {}", short_name(kind));
    }

    pub fn outcome(self, token: Token, kind: RequestKind, outcome: &Outcome) {
        let (slot, name) = (self.slot, short_name(kind));
        match outcome {
            Ok(response) => {
                let payload = response.payload(self.privacy);
                info!(target: RADIO_LOG, slot, "[{token:04}]< {name}{payload}");
            }
            Err(failure) => info!(target: RADIO_LOG, slot, "[{token:04}]< {name} error: {failure}"),
        }
    }

    pub fn unsolicited(self, message: &Unsolicited) {
        let name = message.ril_name().trim_start_matches("RIL_");
        let payload = message.payload(self.privacy);
        info!(target: RADIO_LOG, slot = self.slot, "[UNSL]< {name}{payload}");
    }

    /// Port traffic cannot be masked, so it appears only when nothing is.
    pub fn traffic(self, port: &str, arrow: char, data: &[u8]) {
        if self.privacy == Privacy::Revealed {
            trace!(target: RADIO_LOG, slot = self.slot, "{port}{arrow} {}", text_or_hex(data));
        }
    }

    pub fn plugin(self, name: &str, level: LogLevel, message: &str) {
        let slot = self.slot;
        match level {
            LogLevel::Error => error!(slot, "{name}: {}", printable(message)),
            LogLevel::Warning => warn!(slot, "{name}: {}", printable(message)),
            LogLevel::Info => info!(slot, "{name}: {}", printable(message)),
            LogLevel::Debug => debug!(slot, "{name}: {}", printable(message)),
        }
    }
}

fn short_name(kind: RequestKind) -> &'static str {
    kind.ril_name().trim_start_matches("RIL_REQUEST_")
}

fn text_or_hex(data: &[u8]) -> String {
    if data.iter().all(|byte| byte.is_ascii() && *byte != 0) {
        data.escape_ascii().to_string()
    } else {
        hex::encode(data)
    }
}

/// A plugin's text, cut to length and unable to forge a line or drive a terminal.
pub fn printable(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars().take(TEXT_CHARACTERS) {
        if character.is_control() {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}
