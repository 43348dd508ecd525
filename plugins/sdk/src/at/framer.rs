//! Bytes to lines. Pure: the same bytes give the same frames however they are split.

use std::collections::VecDeque;

use super::line::prefix;

/// The longest line that is kept. A PDU is at most 352 bytes, and a list of networks about 2,000.
pub const MAX_LINE_BYTES: usize = 4096;

/// One piece of a modem's output.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Frame {
    /// A line that is not blank, trimmed. Invalid UTF-8 is replaced.
    Line(String),
    /// The `> ` that asks for a PDU.
    Prompt,
    /// A line of more than [`MAX_LINE_BYTES`], which is dropped.
    Overlong,
}

/// Cuts a modem's output at CR, LF or both, except inside a quoted string.
#[derive(Debug, Default)]
pub struct Framer {
    buffer: VecDeque<u8>,
    dropping_line: bool,
    string: OpenString,
}

/// What is known of a string that the first line in the buffer leaves open.
#[derive(Debug, Default, PartialEq)]
enum OpenString {
    #[default]
    None,
    Awaited,
    Stray,
}

impl Framer {
    /// Takes more bytes. Call [`Framer::pop`] until it has nothing, so that the buffer stays small.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend(bytes);
    }

    /// The next frame, or `None` if that needs more bytes. A `>` is only a prompt if one is due.
    pub fn pop(&mut self, prompt_due: bool) -> Option<Frame> {
        if self.dropping_line {
            self.skip_until(is_break)?;
            self.dropping_line = false;
        }
        // Besides blank lines, this drops the noise that a UART makes as it powers up.
        self.skip_until(u8::is_ascii_graphic)?;
        if prompt_due && self.buffer.pop_front_if(|byte| *byte == b'>').is_some() {
            return Some(Frame::Prompt);
        }

        let bytes = self.buffer.make_contiguous();
        let window = &bytes[..bytes.len().min(MAX_LINE_BYTES + 1)];
        let is_full = window.len() > MAX_LINE_BYTES;
        let Some(first_break) = find(window, 0, is_break) else {
            self.dropping_line = is_full;
            return is_full.then_some(Frame::Overlong);
        };
        let end = match end_of_line(window, first_break) {
            Some(end) => end,
            None if is_full || self.string == OpenString::Stray => first_break,
            None => {
                self.string = OpenString::Awaited;
                return None;
            }
        };
        let is_padding = |character: char| character == ' ' || character.is_control();
        let line = String::from_utf8_lossy(&window[..end]).trim_end_matches(is_padding).to_owned();
        self.buffer.drain(..end);
        self.string = OpenString::None;
        Some(Frame::Line(line))
    }

    /// Whether lines are held back because a string before them has not closed.
    pub fn is_in_string(&self) -> bool {
        self.string == OpenString::Awaited
    }

    /// Takes the open string's quote for a stray one, which frees the lines behind it.
    pub fn abandon_string(&mut self) {
        if self.is_in_string() {
            self.string = OpenString::Stray;
        }
    }

    fn skip_until(&mut self, wanted: fn(&u8) -> bool) -> Option<()> {
        let found = self.buffer.iter().position(wanted);
        self.buffer.drain(..found.unwrap_or(self.buffer.len()));
        found.map(drop)
    }
}

/// Where the line ends, given its first break; `None` while a string in it may yet close.
fn end_of_line(bytes: &[u8], first_break: usize) -> Option<usize> {
    let mut end = first_break;
    while leaves_string_open(&bytes[..end]) {
        let quote = find(bytes, end, is_quote)?;
        end = find(bytes, quote, is_break)?;
        // A quote that ends no field belongs to a later line, so ours was a stray.
        if !matches!(bytes[quote + 1..end].trim_ascii(), [] | [b',', ..]) {
            return Some(first_break);
        }
    }
    Some(end)
}

fn leaves_string_open(line: &[u8]) -> bool {
    let Some(last_quote) = line.iter().rposition(is_quote) else { return false };
    line.iter().filter(|byte| is_quote(byte)).count() % 2 == 1
        && matches!(line[..last_quote].trim_ascii_end(), [.., b':' | b','])
        && prefix(&String::from_utf8_lossy(line)).is_some()
}

fn find(bytes: &[u8], from: usize, wanted: fn(&u8) -> bool) -> Option<usize> {
    bytes[from..].iter().position(wanted).map(|offset| from + offset)
}

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

fn is_quote(byte: &u8) -> bool {
    *byte == b'"'
}
