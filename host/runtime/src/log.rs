//! The radio log, in the form that Android's RIL gives it.

use std::fmt::{self, Display};

use ril_wit::common::LogLevel;
use ril_wit::print::{Message, Privacy};
use ril_wit::{Outcome, Request, RequestKind, Token, Unsolicited};
use tracing::{debug, error, info, trace, warn};

use crate::limits::TEXT_CHARACTERS;

/// The `tracing` target of the radio log.
pub const RADIO_LOG: &str = "radio";

/// One line of the radio log. A token has no kind if no such request is open.
#[derive(Clone, Copy)]
pub enum LogLine<'a> {
    /// `[0042]> DIAL`
    Request(Token, &'a Request),
    /// `[0042] Cancel > DIAL`
    Cancel(Token, Option<RequestKind>),
    /// `[0042] Ack < DIAL`
    Ack(Token, Option<RequestKind>),
    /// `[0042]< DIAL`
    Outcome(Token, Option<RequestKind>, &'a Outcome),
    /// `[UNSL]< UNSOL_CALL_RING`
    Unsolicited(&'a Unsolicited),
}

impl LogLine<'_> {
    /// Its text.
    pub fn shown(self, privacy: Privacy) -> impl Display {
        let name = |kind: Option<RequestKind>| {
            kind.map_or("(no such request)", |kind| {
                kind.ril_name().trim_start_matches("RIL_REQUEST_")
            })
        };
        fmt::from_fn(move |f| match self {
            Self::Request(token, request) => {
                write!(
                    f,
                    "[{token:04}]> {}{}",
                    name(Some(request.kind())),
                    request.payload(privacy)
                )
            }
            Self::Cancel(token, kind) => write!(f, "[{token:04}] Cancel > {}", name(kind)),
            Self::Ack(token, kind) => write!(f, "[{token:04}] Ack < {}", name(kind)),
            Self::Outcome(token, kind, Ok(response)) => {
                write!(f, "[{token:04}]< {}{}", name(kind), response.payload(privacy))
            }
            Self::Outcome(token, kind, Err(failure)) => {
                write!(f, "[{token:04}]< {} error: {failure}", name(kind))
            }
            Self::Unsolicited(message) => {
                let name = message.ril_name().trim_start_matches("RIL_");
                write!(f, "[UNSL]< {name}{}", message.payload(privacy))
            }
        })
    }
}

#[derive(Clone, Copy)]
pub struct RadioLog {
    pub slot: usize,
    pub privacy: Privacy,
}

impl RadioLog {
    pub fn write(self, line: LogLine) {
        info!(target: RADIO_LOG, slot = self.slot, "{}", line.shown(self.privacy));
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

/// A port's bytes: as escaped text if they look like it, or else in hexadecimal.
pub fn text_or_hex(data: &[u8]) -> String {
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
