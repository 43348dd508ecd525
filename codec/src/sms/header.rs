//! The user data header (TS 23.040 9.2.3.24).

use super::{Waiting, WaitingKind};
use crate::gsm7::Shift;

const CONCAT_8: u8 = 0x00;
const SPECIAL_INDICATION: u8 = 0x01;
const PORTS_8: u8 = 0x04;
const PORTS_16: u8 = 0x05;
const CONCAT_16: u8 = 0x08;
const SINGLE_SHIFT: u8 = 0x24;
const LOCKING_SHIFT: u8 = 0x25;

/// A user data header. One with no elements is not sent.
///
/// The methods ignore malformed elements, and take the last of any that repeat.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Header {
    /// Every element, known or not, in the order sent.
    pub elements: Vec<Element>,
}

/// An information element. [`Concat`] and [`Ports`] convert into one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Element {
    /// The identifier.
    pub id: u8,
    /// The octets after the length.
    pub data: Vec<u8>,
}

/// A part's place in a concatenated message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Concat {
    /// The same in every part. It is sent in 8 bits when it fits, else in 16.
    pub reference: u16,
    /// How many parts there are.
    pub total: u8,
    /// Which part this is, from 1.
    pub sequence: u8,
}

/// The application that a message is for, and the one that sent it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ports {
    /// The receiving port, such as 2948 for a WAP push.
    pub destination: u16,
    /// The sending port.
    pub source: u16,
}

impl Header {
    /// This part's place, if it belongs to a concatenated message.
    pub fn concat(&self) -> Option<Concat> {
        self.last(|id, data| {
            let (reference, total, sequence) = match (id, data) {
                (CONCAT_8, &[reference, total, sequence]) => (reference.into(), total, sequence),
                (CONCAT_16, &[high, low, total, sequence]) => {
                    (u16::from_be_bytes([high, low]), total, sequence)
                }
                _ => return None,
            };
            (1..=total).contains(&sequence).then_some(Concat { reference, total, sequence })
        })
    }

    /// The application ports, if the message is addressed to one.
    pub fn ports(&self) -> Option<Ports> {
        self.last(|id, data| match (id, data) {
            (PORTS_8, &[to, from]) => Some(Ports { destination: to.into(), source: from.into() }),
            (PORTS_16, &[to_high, to_low, from_high, from_low]) => Some(Ports {
                destination: u16::from_be_bytes([to_high, to_low]),
                source: u16::from_be_bytes([from_high, from_low]),
            }),
            _ => None,
        })
    }

    /// The language tables for a 7-bit payload.
    pub fn shift(&self) -> Shift {
        let language = |wanted| {
            self.last(|id, data| match data {
                &[language] if id == wanted => Some(language),
                _ => None,
            })
        };
        Shift {
            locking: language(LOCKING_SHIFT).unwrap_or(0),
            single: language(SINGLE_SHIFT).unwrap_or(0),
        }
    }

    /// The special message indications (9.2.3.24.2), of which there is one for each kind.
    pub(super) fn waiting(&self) -> impl Iterator<Item = Waiting> {
        self.elements.iter().filter_map(|element| match (element.id, &element.data[..]) {
            (SPECIAL_INDICATION, &[flags, count]) => Some(Waiting {
                kind: WaitingKind::from_low_bits(flags),
                active: count > 0,
                count: Some(count),
                store: flags & 0x80 != 0,
            }),
            _ => None,
        })
    }

    /// Reads the octets after TP-UDHL, or gives `None` if the elements do not fill them exactly.
    pub(super) fn parse(mut octets: &[u8]) -> Option<Self> {
        let mut elements = Vec::new();
        while let Some((&[id, length], rest)) = octets.split_first_chunk() {
            let (data, rest) = rest.split_at_checked(length.into())?;
            elements.push(Element { id, data: data.to_vec() });
            octets = rest;
        }
        octets.is_empty().then_some(Self { elements })
    }

    /// How many octets the header takes, TP-UDHL included.
    pub(super) fn encoded_len(&self) -> usize {
        let elements: usize = self.elements.iter().map(|element| 2 + element.data.len()).sum();
        if elements == 0 { 0 } else { 1 + elements }
    }

    /// The header with its TP-UDHL, or `None` if a length does not fit its octet.
    pub(super) fn to_octets(&self) -> Option<Vec<u8>> {
        let mut octets = Vec::new();
        if let Some(length) = self.encoded_len().checked_sub(1) {
            octets.push(length.try_into().ok()?);
        }
        for Element { id, data } in &self.elements {
            octets.extend([*id, data.len().try_into().ok()?]);
            octets.extend(data);
        }
        Some(octets)
    }

    fn last<T>(&self, read: impl Fn(u8, &[u8]) -> Option<T>) -> Option<T> {
        self.elements.iter().rev().find_map(|element| read(element.id, &element.data))
    }
}

impl From<Concat> for Element {
    fn from(Concat { reference, total, sequence }: Concat) -> Self {
        match reference.to_be_bytes() {
            [0, low] => Self { id: CONCAT_8, data: vec![low, total, sequence] },
            [high, low] => Self { id: CONCAT_16, data: vec![high, low, total, sequence] },
        }
    }
}

impl From<Ports> for Element {
    fn from(Ports { destination, source }: Ports) -> Self {
        Self { id: PORTS_16, data: [destination.to_be_bytes(), source.to_be_bytes()].concat() }
    }
}
