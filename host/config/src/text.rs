//! A file's text, however its editor saved it.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::ConfigError;

pub fn decode(file: &Path, bytes: &[u8]) -> Result<String, ConfigError> {
    // A configuration starts with an ASCII character, so a zero beside it tells UTF-16's order.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, 1..=127, ..] => (UTF_16BE, 0),
        [1..=127, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Some DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
    if malformed || text.contains('\0') {
        let line = text.lines().position(|line| line.contains([char::REPLACEMENT_CHARACTER, '\0']));
        let why = "this is not UTF-8 or UTF-16 text; save the file as UTF-8";
        return Err(ConfigError::new(file, line.map(|index| index + 1), why));
    }
    Ok(text)
}
