//! Builds command lines that no argument can escape from.

use std::borrow::Cow;
use std::time::Duration;

use super::line::SIGILS;
use super::{Error, Line};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// Modems that overflow their line buffer run what is left as a command of its own.
const MAX_STRING_BYTES: usize = 512;

/// The most that a called party's number holds, TS 24.008 clause 10.5.4.7.
const MAX_DIAL_DIGITS: usize = 80;

/// A command line.
///
/// Its syntax comes only from `&'static str`. Text made at run time goes in as a number, a quoted
/// string, a dial string or a PDU. If such text could be read as anything else, the command is
/// never sent and fails with [`Error::InvalidArgument`].
#[derive(Clone)]
pub struct Command {
    pub(super) text: Cow<'static, str>,
    pub(super) pdu: Option<String>,
    pub(super) timeout: Duration,
    pub(super) shape: Option<fn(&Line) -> bool>,
    written_arguments: usize,
    omitted_arguments: usize,
    is_valid: bool,
}

impl Command {
    /// A whole command such as `AT+CREG?`, or one that arguments will follow, without its `=`.
    pub fn new(text: &'static str) -> Self {
        Self {
            text: text.into(),
            pdu: None,
            timeout: DEFAULT_TIMEOUT,
            shape: None,
            written_arguments: 0,
            omitted_arguments: 0,
            is_valid: true,
        }
    }

    /// `ATD`, with digits, `*`, `#` and perhaps a leading `+`, and then `modifiers`: `;` for a
    /// voice call (TS 27.007 clause 6.2).
    pub fn dial(number: &str, modifiers: &'static str) -> Self {
        let digits = number.strip_prefix('+').unwrap_or(number);
        let is_valid = (1..=MAX_DIAL_DIGITS).contains(&digits.len())
            && digits.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'*' | b'#'));
        Self { text: format!("ATD{number}{modifiers}").into(), is_valid, ..Self::new("") }
    }

    /// Adds a number.
    pub fn number(self, value: impl Into<u32>) -> Self {
        self.argument(&value.into().to_string())
    }

    /// Adds a quoted string of printable ASCII. It may hold neither `"` nor `\`, since modems
    /// disagree about escapes.
    pub fn string(mut self, value: &str) -> Self {
        self.is_valid &= value.len() <= MAX_STRING_BYTES
            && value.bytes().all(|byte| matches!(byte, b' '..=b'~') && !b"\"\\".contains(&byte));
        self.argument(&format!("\"{value}\""))
    }

    /// Adds a string, or leaves the argument out if it is empty: some modems refuse `""`.
    pub fn optional_string(mut self, value: &str) -> Self {
        if value.is_empty() {
            self.omitted_arguments += 1;
            return self;
        }
        self.string(value)
    }

    /// Gives `pdu` in hexadecimal at the `> ` prompt (TS 27.005 clause 4.3).
    pub fn pdu(self, pdu: &[u8]) -> Self {
        Self { pdu: Some(hex::encode_upper(pdu)), ..self }
    }

    /// How long the modem has to answer once the command is written, if not 10 seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Says which lines are the answer, for a command that does not answer under its own name.
    /// The channel knows this of the standard ones.
    pub fn expecting(self, shape: fn(&Line) -> bool) -> Self {
        Self { shape: Some(shape), ..self }
    }

    /// `+CPIN` for `AT+CPIN="1234"`, `D` for `ATD5550100;`. It is never private.
    pub fn name(&self) -> &str {
        let body = self.text.get("AT".len()..).unwrap_or_default();
        if body.starts_with(SIGILS) {
            body.split(['=', '?', ';']).next().unwrap_or(body)
        } else {
            body.get(..1).unwrap_or_default()
        }
    }

    pub(super) fn check(self) -> Result<Self, Error> {
        if self.is_valid { Ok(self) } else { Err(Error::InvalidArgument) }
    }

    /// Whether this is a read or a test command, which changes nothing.
    pub(super) fn is_query(&self) -> bool {
        self.text.ends_with('?')
    }

    fn argument(mut self, value: &str) -> Self {
        let text = self.text.to_mut();
        text.push(if self.written_arguments == 0 { '=' } else { ',' });
        text.push_str(&",".repeat(self.omitted_arguments));
        text.push_str(value);
        Self { written_arguments: self.written_arguments + 1, omitted_arguments: 0, ..self }
    }
}

impl From<&'static str> for Command {
    fn from(text: &'static str) -> Self {
        Self::new(text)
    }
}
