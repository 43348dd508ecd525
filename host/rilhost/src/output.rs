//! Standard output, for people or for programs.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

impl Output {
    /// Prints `value` as one line of JSON, or as `readable` puts it.
    pub fn print<T: Serialize>(
        self,
        value: &T,
        readable: impl FnOnce(&T) -> String,
    ) -> io::Result<()> {
        line(if self.json { serde_json::to_string(value)? } else { readable(value) })
    }
}

/// Unlike `println!`, does not panic when the reader has gone.
pub fn line(text: impl Display) -> io::Result<()> {
    writeln!(io::stdout(), "{text}")
}

/// A stranger's text, on one line, with nothing that a terminal would obey.
pub fn harmless(text: &str) -> String {
    let reorders =
        |character| matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let show = |character: char| match character.is_control() || reorders(character) {
        true => character.escape_default().to_string(),
        false => character.into(),
    };
    text.chars().map(show).collect()
}

pub fn readable_json(value: &serde_json::Value) -> String {
    format!("{value:#}").lines().map(harmless).collect::<Vec<_>>().join("\n")
}
