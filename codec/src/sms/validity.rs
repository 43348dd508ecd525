//! The validity period (TS 23.040 9.2.3.12).

use std::time::Duration;

use super::first_octet::{ABSOLUTE, ENHANCED, RELATIVE, VALIDITY};
use super::reader::Reader;
use super::{DecodeError, EncodeError, Timestamp};
use crate::bcd::decode_pair;

/// How long the service centre should keep trying to deliver a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Validity {
    /// A period on the scale of 9.2.3.12.1, where 167 is a day and 255 is 63 weeks.
    Relative(u8),
    /// Until this time.
    Absolute(Timestamp),
    /// A functionality indicator and a period in the format that it names (9.2.3.12.3).
    Enhanced([u8; 7]),
}

impl Validity {
    /// The length of the period, or `None` for an absolute time or a format that gives none.
    pub fn duration(self) -> Option<Duration> {
        match self {
            Self::Relative(code) => Some(relative(code)),
            Self::Absolute(_) => None,
            Self::Enhanced(octets) => enhanced(octets),
        }
    }

    /// This period's share of the first octet.
    pub(super) fn format(self) -> u8 {
        match self {
            Self::Relative(_) => RELATIVE,
            Self::Absolute(_) => ABSOLUTE,
            Self::Enhanced(_) => ENHANCED,
        }
    }

    pub(super) fn read(reader: &mut Reader, first_octet: u8) -> Result<Option<Self>, DecodeError> {
        const FIELD: &str = "validity period";
        Ok(match first_octet & VALIDITY {
            RELATIVE => Some(Self::Relative(reader.octet(FIELD)?)),
            ENHANCED => Some(Self::Enhanced(reader.array(FIELD)?)),
            ABSOLUTE => {
                let until = Timestamp::decode(reader.array(FIELD)?);
                if until.is_none() {
                    reader.tolerate(DecodeError::Invalid(FIELD))?;
                }
                until.map(Self::Absolute)
            }
            _ => None,
        })
    }

    pub(super) fn write(self, out: &mut Vec<u8>) -> Result<(), EncodeError> {
        match self {
            Self::Relative(code) => out.push(code),
            Self::Absolute(until) => out.extend(until.encode()?),
            Self::Enhanced(octets) => out.extend(octets),
        }
        Ok(())
    }
}

fn relative(code: u8) -> Duration {
    const DAY: u64 = 24 * 60;
    let code = u64::from(code);
    Duration::from_mins(match code {
        0..=143 => (code + 1) * 5,
        144..=167 => DAY / 2 + (code - 143) * 30,
        168..=196 => (code - 166) * DAY,
        _ => (code - 192) * 7 * DAY,
    })
}

fn enhanced(octets: [u8; 7]) -> Option<Duration> {
    // The indicator runs on for as long as its top bit is set.
    let last_indicator = octets.iter().position(|octet| octet & 0x80 == 0)?;
    match (octets[0] & 0b111, &octets[last_indicator + 1..]) {
        (1, &[code, ..]) => Some(relative(code)),
        (2, &[seconds @ 1..=255, ..]) => Some(Duration::from_secs(seconds.into())),
        (3, &[hours, minutes, seconds, ..]) => {
            let [hours, minutes, seconds] =
                [hours, minutes, seconds].map(decode_pair).map(u64::from);
            Some(Duration::from_secs(hours * 3600 + minutes * 60 + seconds))
        }
        _ => None,
    }
}
