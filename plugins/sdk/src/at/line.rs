//! One line from the modem.

use super::Fields;

/// What the names of extended commands start with: V.250's `+`, and the vendors' own.
pub(super) const SIGILS: [char; 8] = ['+', '^', '*', '%', '$', '#', '!', '@'];

/// The lines that a PDU follows on a line of its own (TS 27.005 clauses 3.4.1, 4.1 and 4.2).
const PDU_HEADERS: [&str; 5] = ["+CMT", "+CDS", "+CBM", "+CMGR", "+CMGL"];

/// A line of an answer, or an unsolicited one. It may be private: log only its [name](Line::name).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    text: String,
    pub(super) pdu: Option<String>,
}

impl Line {
    /// A line with this text.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), pdu: None }
    }

    /// The whole line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// `+CSQ` for `+CSQ: 18,99`; `None` for a line without a prefix.
    pub fn name(&self) -> Option<&str> {
        prefix(&self.text)
    }

    /// What follows the prefix, or the whole line if it has none.
    pub fn value(&self) -> &str {
        self.text[self.name().map_or(0, |name| name.len() + 1)..].trim()
    }

    /// The value, cut at its commas.
    pub fn fields(&self) -> Fields<'_> {
        Fields::new(self.value())
    }

    /// The hexadecimal line that followed `+CMT:`, `+CDS:`, `+CBM:`, `+CMGR:` or `+CMGL:`.
    pub fn pdu(&self) -> Option<&str> {
        self.pdu.as_deref()
    }

    pub(super) fn awaits_pdu(&self) -> bool {
        self.pdu.is_none() && self.name().is_some_and(|name| PDU_HEADERS.contains(&name))
    }

    /// Takes `next` as this line's PDU if one is due and it can be one; otherwise gives it back.
    pub(super) fn attach(&mut self, next: Line) -> Option<Line> {
        if !self.awaits_pdu() || !next.text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Some(next);
        }
        self.pdu = Some(next.text);
        None
    }
}

pub(super) fn prefix(text: &str) -> Option<&str> {
    let (name, _) = text.split_once(':')?;
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" _-".contains(&byte);
    name.strip_prefix(SIGILS)?.bytes().all(is_plain).then_some(name)
}
