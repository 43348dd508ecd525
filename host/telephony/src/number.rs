//! Telephone numbers as people type them.

use std::fmt;
use std::str::FromStr;

/// The longest called party number, TS 24.008 clause 10.5.4.7.
const MOST_DIGITS: usize = 80;

/// Digits, `*` and `#`, with a `+` in front if international.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Number(String);

/// Why text is not a number.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum NumberError {
    /// It has no digit.
    #[error("a number needs at least one digit")]
    Empty,
    /// It has something that is neither a key nor punctuation.
    #[error("a number cannot have {0:?} there; use digits, and a + only in front")]
    Character(char),
    /// It does not fit the network's field.
    #[error("the number has more than {0} digits")]
    TooLong(usize),
    /// It is a command to the network or the card, TS 22.030.
    #[error("that is a service code, not a number to call")]
    ServiceCode,
}

impl FromStr for Number {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        let mut number = String::new();
        for character in text.chars() {
            match character {
                '0'..='9' | '*' | '#' => number.push(character),
                '+' if number.is_empty() => number.push(character),
                // Pasted numbers bring no-break spaces and typographers' dashes.
                ' ' | '-' | '.' | '/' | '(' | ')' | '\u{a0}' | '\u{202f}' => {}
                '\u{2010}'..='\u{2015}' => {}
                other => return Err(NumberError::Character(other)),
            }
        }
        if !number.contains(|character: char| character.is_ascii_digit()) {
            Err(NumberError::Empty)
        } else if number.trim_start_matches('+').len() > MOST_DIGITS {
            Err(NumberError::TooLong(MOST_DIGITS))
        } else if number.ends_with('#') {
            Err(NumberError::ServiceCode)
        } else {
            Ok(Self(number))
        }
    }
}

impl Number {
    /// The numbers that TS 22.101 clause 10.1.1 makes every phone know.
    pub(crate) fn is_emergency(&self, card_present: bool) -> bool {
        match self.0.as_str() {
            "112" | "911" => true,
            "000" | "08" | "110" | "118" | "119" | "999" => !card_present,
            _ => false,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<String, NumberError> {
        text.parse::<Number>().map(|number| number.to_string())
    }

    #[test]
    fn drops_punctuation() {
        assert_eq!(parse(" +1 (555) 010-0100").unwrap(), "+15550100100");
        assert_eq!(parse("555\u{a0}01\u{2011}00").unwrap(), "5550100");
        assert_eq!(parse("*86").unwrap(), "*86");
    }

    #[test]
    fn refuses_what_is_not_a_number() {
        assert_eq!(parse("+"), Err(NumberError::Empty));
        assert_eq!(parse("1+1"), Err(NumberError::Character('+')));
        assert_eq!(parse("123;\rAT+CFUN=0"), Err(NumberError::Character(';')));
        assert_eq!(parse("**21*5550100#"), Err(NumberError::ServiceCode));
        assert_eq!(parse(&"1".repeat(81)), Err(NumberError::TooLong(80)));
    }

    #[test]
    fn more_numbers_are_emergencies_without_a_card() {
        let emergency = |text: &str, card| text.parse::<Number>().unwrap().is_emergency(card);
        assert!(emergency("112", true) && emergency("999", false));
        assert!(!emergency("999", true) && !emergency("1120", false));
    }
}
