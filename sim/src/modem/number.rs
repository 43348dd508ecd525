//! Telephone numbers.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::FarSideError;

/// TS 23.040 9.1.2.5 allows ten octets of digits.
const MAX_DIGITS: usize = 20;

/// Up to 20 dialling digits, after a `+` if the number is international.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Number(String);

impl Number {
    /// The number as it is written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The type-of-address octet of TS 24.008 10.5.4.7.
    pub(crate) fn address_type(&self) -> u8 {
        if self.0.starts_with('+') { 145 } else { 129 }
    }

    /// One of the numbers in [`identity`](super::identity).
    pub(crate) fn known(number: &'static str) -> Self {
        Self(number.to_owned())
    }
}

impl TryFrom<String> for Number {
    type Error = FarSideError;

    fn try_from(text: String) -> Result<Self, FarSideError> {
        let digits = text.strip_prefix('+').unwrap_or(&text);
        let dialable = digits.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'*' | b'#'));
        if dialable && (1..=MAX_DIGITS).contains(&digits.len()) {
            Ok(Self(text))
        } else {
            Err(FarSideError::InvalidNumber(text))
        }
    }
}

impl FromStr for Number {
    type Err = FarSideError;

    fn from_str(text: &str) -> Result<Self, FarSideError> {
        text.to_owned().try_into()
    }
}

impl PartialEq<&str> for Number {
    fn eq(&self, other: &&str) -> bool {
        self.0 == *other
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
