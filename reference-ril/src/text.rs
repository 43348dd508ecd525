//! Strings and phone numbers as a modem prints them.

use ril_sdk::at::{Field, Line};

/// The type of number in a type-of-address octet, TS 24.008 clause 10.5.4.7.
const TYPE_OF_NUMBER: u8 = 0x70;
const INTERNATIONAL: u8 = 0x10;

/// The character set of +CSCS, TS 27.007 clause 5.5.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Plain,
    /// UTF-16 in hexadecimal.
    Ucs2,
}

impl Charset {
    /// The name of the set may itself be in UCS2.
    pub fn parse(line: &Line) -> Self {
        match Self::Ucs2.decode(line.fields().at(0)).as_deref() {
            Some("UCS2") => Self::Ucs2,
            _ => Self::Plain,
        }
    }

    /// A string, unless it is empty. Modems in UCS2 leave some strings plain, and those pass.
    pub fn decode(self, field: Field) -> Option<String> {
        let decoded = if self == Self::Ucs2 { from_ucs2(field.text()) } else { None };
        Some(decoded.unwrap_or_else(|| field.text().to_owned())).filter(|text| !text.is_empty())
    }
}

/// Digits in either character set. They tell their own: no number reads `003x003x` throughout.
pub fn digits(field: Field) -> String {
    let is_dialled = |byte| matches!(byte, b'0'..=b'9' | b'+' | b'*' | b'#');
    from_ucs2(field.text())
        .filter(|decoded| decoded.len() > 1 && decoded.bytes().all(is_dialled))
        .unwrap_or_else(|| field.text().to_owned())
}

/// A number and its type of address, with a `+` in front if it is international.
pub fn phone_number(number: Field, type_of_address: Field) -> Option<String> {
    let number = Some(digits(number)).filter(|number| !number.is_empty())?;
    let is_international =
        type_of_address.number().is_some_and(|octet: u8| octet & TYPE_OF_NUMBER == INTERNATIONAL);
    Some(if is_international && !number.starts_with('+') { format!("+{number}") } else { number })
}

pub fn is_decimal(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn from_ucs2(text: &str) -> Option<String> {
    let bytes = hex::decode(text).ok()?;
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(u16::from_be_bytes)).map(Result::ok).collect()
}
