//! Time stamps (TS 23.040 9.2.3.11).

use std::fmt;

use super::EncodeError;
use crate::bcd::{decode_pair, encode_pair};

/// Two-digit years are read as the century that starts here, before the first SMS was sent.
const FIRST_YEAR: u16 = 1990;

const ZONE_IS_NEGATIVE: u8 = 0x08;

/// A local time and its zone. It displays as RFC 3339.
///
/// A TPDU holds an `Option` of this: a date or time that does not exist decodes as `None`, and
/// `None` is sent as zeros.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Timestamp {
    /// From 1990 to 2089.
    pub year: u16,
    /// From 1 to 12.
    pub month: u8,
    /// From 1 to the month's last day.
    pub day: u8,
    /// From 0 to 23.
    pub hour: u8,
    /// From 0 to 59.
    pub minute: u8,
    /// From 0 to 59.
    pub second: u8,
    /// How far local time is ahead of UTC: a multiple of 15, under 20 hours either way.
    pub offset_minutes: i16,
}

impl Timestamp {
    pub(super) fn decode(octets: [u8; 7]) -> Option<Self> {
        let [year, month, day, hour, minute, second, zone] = octets;
        let year = 1900 + u16::from(decode_pair(year));
        let offset = 15 * i16::from(decode_pair(zone & !ZONE_IS_NEGATIVE));
        let timestamp = Self {
            year: if year < FIRST_YEAR { year + 100 } else { year },
            month: decode_pair(month),
            day: decode_pair(day),
            hour: decode_pair(hour),
            minute: decode_pair(minute),
            second: decode_pair(second),
            offset_minutes: if zone & ZONE_IS_NEGATIVE == 0 { offset } else { -offset },
        };
        timestamp.is_valid().then_some(timestamp)
    }

    pub(super) fn encode(self) -> Result<[u8; 7], EncodeError> {
        if !self.is_valid() {
            return Err(EncodeError::Timestamp(self));
        }
        let Self { year, month, day, hour, minute, second, offset_minutes } = self;
        let [month, day, hour, minute, second] = [month, day, hour, minute, second].map(u16::from);
        let quarters = offset_minutes.unsigned_abs() / 15;
        let mut octets = [year, month, day, hour, minute, second, quarters].map(encode_pair);
        if offset_minutes < 0 {
            octets[6] |= ZONE_IS_NEGATIVE;
        }
        Ok(octets)
    }

    pub(super) fn encode_optional(timestamp: Option<Self>) -> Result<[u8; 7], EncodeError> {
        timestamp.map_or(Ok([0; 7]), Self::encode)
    }

    fn is_valid(self) -> bool {
        let last_day = match self.month {
            1 | 3 | 5 | 7 | 8 | 10 | 12 => 31,
            4 | 6 | 9 | 11 => 30,
            2 if self.year.is_multiple_of(4) => 29,
            2 => 28,
            _ => return false,
        };
        (FIRST_YEAR..FIRST_YEAR + 100).contains(&self.year)
            && (1..=last_day).contains(&self.day)
            && self.hour < 24
            && self.minute < 60
            && self.second < 60
            && self.offset_minutes % 15 == 0
            && self.offset_minutes.unsigned_abs() < 20 * 60
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second, offset_minutes } = *self;
        let sign = if offset_minutes < 0 { '-' } else { '+' };
        let offset = offset_minutes.unsigned_abs();
        write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")?;
        write!(f, "{sign}{:02}:{:02}", offset / 60, offset % 60)
    }
}
