//! Address fields (TS 23.040 9.1.2.5) and the service centre prefix of PDU mode (TS 27.005 3.1).

use std::fmt;
use std::str::FromStr;

use super::DecodeError;
use super::reader::Reader;
use crate::{bcd, gsm7};

const TYPE_OF_NUMBER: u8 = 0x70;
const UNKNOWN: u8 = 0x81;
const INTERNATIONAL: u8 = 0x91;
const ALPHANUMERIC: u8 = 0xD0;

const MAX_SEMI_OCTETS: usize = 20;
const MAX_SEPTETS: usize = MAX_SEMI_OCTETS * 4 / 7;

/// A phone number or a sender's name.
///
/// It parses from and displays as `+15550100`, `5550100` or `MyBank`. Equality includes the type
/// of address, which networks rewrite: compare the displayed forms to match numbers.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Address {
    type_of_address: u8,
    value: String,
}

/// Why a string is not an address.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum AddressError {
    /// There are no digits or characters.
    #[error("the address is empty")]
    Empty,
    /// A number or a name cannot hold this character.
    #[error("the address cannot contain {0:?}")]
    Character(char),
    /// The value does not fit the field.
    #[error("an address holds at most 20 digits or 11 characters")]
    TooLong,
}

impl Address {
    /// An address with the given type-of-address octet, as AT commands pair them.
    ///
    /// A number that starts with `+` is international whatever the octet says.
    pub fn new(text: &str, type_of_address: u8) -> Result<Self, AddressError> {
        let mut address = Self { type_of_address, value: text.to_owned() };
        let (length, limit) = if address.is_alphanumeric() {
            let septets = gsm7::encode(text).map_err(|error| AddressError::Character(error.0))?;
            (septets.len(), MAX_SEPTETS)
        } else {
            if let Some(digits) = text.strip_prefix('+') {
                address = Self { type_of_address: INTERNATIONAL, value: digits.to_owned() };
            }
            if let Err(bcd::Error::Digit(character)) = bcd::encode(&address.value) {
                return Err(AddressError::Character(character));
            }
            address.value.make_ascii_lowercase();
            (address.value.len(), MAX_SEMI_OCTETS)
        };
        match length {
            0 => Err(AddressError::Empty),
            _ if length > limit => Err(AddressError::TooLong),
            _ => Ok(address),
        }
    }

    /// The type-of-address octet: 145 for an international number, 129 for one of unknown type.
    pub fn type_of_address(&self) -> u8 {
        self.type_of_address
    }

    /// The digits, without any `+`, or the name. A decoded address can be empty.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// Whether the number starts with a country code.
    pub fn is_international(&self) -> bool {
        self.type_of_address & TYPE_OF_NUMBER == INTERNATIONAL & TYPE_OF_NUMBER
    }

    /// Whether this is a name, which cannot be replied to.
    pub fn is_alphanumeric(&self) -> bool {
        self.type_of_address & TYPE_OF_NUMBER == ALPHANUMERIC & TYPE_OF_NUMBER
    }

    pub(super) fn read(reader: &mut Reader) -> Result<Self, DecodeError> {
        let [semi_octets, type_of_address] = reader.array("address")?;
        let semi_octets = usize::from(semi_octets);
        if semi_octets > MAX_SEMI_OCTETS {
            reader.tolerate(DecodeError::Invalid("address length"))?;
        }
        let octets = reader.take(semi_octets.div_ceil(2), "address")?;
        Ok(Self::from_octets(type_of_address, octets, semi_octets))
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let (octets, semi_octets) = self.to_octets();
        out.extend([semi_octets, self.type_of_address]);
        out.extend(octets);
    }

    fn from_octets(type_of_address: u8, octets: &[u8], semi_octets: usize) -> Self {
        let mut address = Self { type_of_address, value: String::new() };
        address.value = if address.is_alphanumeric() {
            decode_name(octets, semi_octets)
        } else {
            bcd::decode_counted(octets, semi_octets)
        };
        address
    }

    /// The value's octets, and how many semi-octets of them are used.
    fn to_octets(&self) -> (Vec<u8>, u8) {
        const CHECKED: &str = "an address is checked when it is made";
        let (octets, semi_octets) = if self.is_alphanumeric() {
            let septets = gsm7::encode(&self.value).expect(CHECKED);
            (gsm7::pack(&septets, 0), (septets.len() * 7).div_ceil(4))
        } else {
            (bcd::encode(&self.value).expect(CHECKED), self.value.len())
        };
        (octets, u8::try_from(semi_octets).expect(CHECKED))
    }
}

fn decode_name(octets: &[u8], semi_octets: usize) -> String {
    let mut septets = gsm7::unpack(octets, 0);
    septets.truncate(semi_octets * 4 / 7);
    // A sender that counts whole octets makes the padding of a 7-letter name look like an eighth.
    if let [_, _, _, _, _, _, _, 0 | b'\r'] = septets[..] {
        septets.pop();
    }
    gsm7::decode(&septets)
}

/// Text with a letter in it is a name, unless it starts with `+`. Anything else must be a bare
/// number, so that `555-0100` is refused instead of being taken for a name.
impl FromStr for Address {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        match (text.starts_with('+'), text.chars().find(|character| character.is_alphabetic())) {
            (_, None) => Self::new(text, UNKNOWN),
            (false, Some(_)) => Self::new(text, ALPHANUMERIC),
            (true, Some(letter)) => Err(AddressError::Character(letter)),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plus = if self.is_international() && !self.value.is_empty() { "+" } else { "" };
        f.pad(&format!("{plus}{}", self.value))
    }
}

/// Splits a PDU-mode PDU into the service centre's address, if it has one, and the TPDU.
pub fn split_smsc(pdu: &[u8]) -> Result<(Option<Address>, &[u8]), DecodeError> {
    const FIELD: &str = "service centre address";
    let mut reader = Reader::new(pdu);
    // Unlike an address in a TPDU, this one counts octets, the type of address among them.
    let length = usize::from(reader.octet(FIELD)?);
    if length > 1 + MAX_SEMI_OCTETS / 2 {
        return Err(DecodeError::Invalid(FIELD));
    }
    let smsc = reader.take(length, FIELD)?.split_first().map(|(&type_of_address, octets)| {
        Address::from_octets(type_of_address, octets, octets.len() * 2)
    });
    Ok((smsc, reader.rest()))
}

/// The reverse of [`split_smsc`]. With `None`, a modem uses the service centre that it has stored.
pub fn join_smsc(smsc: Option<&Address>, tpdu: &[u8]) -> Vec<u8> {
    let Some(smsc) = smsc else {
        return [&[0], tpdu].concat();
    };
    let (octets, semi_octets) = smsc.to_octets();
    [&[1 + semi_octets.div_ceil(2), smsc.type_of_address], &octets[..], tpdu].concat()
}
