//! The data coding scheme (TS 23.038 4).

use super::{Waiting, WaitingKind};

/// TP-DCS. Every value has a meaning, which the methods read by bit field.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct DataCoding(pub u8);

/// How a payload is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Alphabet {
    /// Septets of the GSM alphabet.
    Gsm7,
    /// Octets that are not text. Compressed text (TS 23.042) counts as this.
    Binary,
    /// Big-endian UTF-16. The specification says UCS-2, but phones send surrogate pairs.
    Utf16,
}

/// Where a message is meant to go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// Class 0: shown at once and not stored.
    Flash = 0,
    /// Class 1: the phone.
    Mobile = 1,
    /// Class 2: the SIM.
    Sim = 2,
    /// Class 3: equipment attached to the phone.
    Terminal = 3,
}

const HAS_CLASS: u8 = 0x10;
const COMPRESSED: u8 = 0x20;

impl DataCoding {
    /// The coding of the general group for an alphabet and a class.
    pub fn new(alphabet: Alphabet, class: Option<Class>) -> Self {
        let alphabet = match alphabet {
            Alphabet::Gsm7 => 0x00,
            Alphabet::Binary => 0x04,
            Alphabet::Utf16 => 0x08,
        };
        Self(alphabet | class.map_or(0, |class| HAS_CLASS | class as u8))
    }

    /// The payload's alphabet. Reserved codings mean the GSM alphabet.
    pub fn alphabet(self) -> Alphabet {
        match (self.group(), self.0 >> 2 & 0b11) {
            _ if self.is_compressed() => Alphabet::Binary,
            (0x0..=0x7, 0b01) | (0xF, 0b01 | 0b11) => Alphabet::Binary,
            (0x0..=0x7, 0b10) | (0xE, _) => Alphabet::Utf16,
            _ => Alphabet::Gsm7,
        }
    }

    /// The message class, if there is one.
    pub fn class(self) -> Option<Class> {
        let has_class = self.group() == 0xF || self.group() <= 0x7 && self.0 & HAS_CLASS != 0;
        let classes = [Class::Flash, Class::Mobile, Class::Sim, Class::Terminal];
        has_class.then_some(classes[usize::from(self.0 & 0b11)])
    }

    /// Whether the payload is compressed, which this crate does not undo.
    pub fn is_compressed(self) -> bool {
        self.group() <= 0x7 && self.0 & COMPRESSED != 0
    }

    /// Whether the sender wants the message deleted once it has been read.
    pub fn deletes_after_reading(self) -> bool {
        matches!(self.group(), 0x4..=0x7)
    }

    /// The indication that the message waiting groups carry.
    pub fn waiting(self) -> Option<Waiting> {
        matches!(self.group(), 0xC..=0xE).then(|| Waiting {
            kind: WaitingKind::from_low_bits(self.0),
            active: self.0 & 0x08 != 0,
            count: None,
            store: self.group() != 0xC,
        })
    }

    fn group(self) -> u8 {
        self.0 >> 4
    }
}
