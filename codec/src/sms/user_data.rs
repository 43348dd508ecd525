//! TP-UDL and TP-UD (TS 23.040 9.2.3.16 and 9.2.3.24).

use super::first_octet::{HAS_HEADER, flag};
use super::reader::Reader;
use super::{Alphabet, DataCoding, DecodeError, EncodeError, Header, join_text};
use crate::gsm7;

const MAX_OCTETS: usize = 140;

/// What one TPDU carries. [`split_text`](super::split_text) makes these from text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct UserData {
    /// TP-DCS, which says how to read the payload.
    pub coding: DataCoding,
    /// The header, which may be empty.
    pub header: Header,
    /// What follows the header: unpacked septets in the GSM alphabet, otherwise octets.
    pub payload: Vec<u8>,
}

impl UserData {
    /// The text of this part alone, or `None` for binary data. See also [`join_text`].
    pub fn text(&self) -> Option<String> {
        join_text([self])
    }

    /// How long a payload can be beside `header`.
    pub(super) fn capacity(alphabet: Alphabet, header: &Header) -> usize {
        let bits = unit_bits(alphabet);
        (MAX_OCTETS * 8 / bits).saturating_sub((header.encoded_len() * 8).div_ceil(bits))
    }

    /// This user data's share of the first octet.
    pub(super) fn header_flag(&self) -> u8 {
        flag(HAS_HEADER, !self.header.elements.is_empty())
    }

    pub(super) fn read(
        reader: &mut Reader,
        first_octet: u8,
        coding: DataCoding,
    ) -> Result<Self, DecodeError> {
        const BAD_HEADER: DecodeError = DecodeError::Invalid("user data header");
        let bits = unit_bits(coding.alphabet());
        let units = usize::from(reader.octet("user data length")?);
        let octets = reader.take((units * bits).div_ceil(8), "user data")?;
        if octets.len() > MAX_OCTETS {
            reader.tolerate(DecodeError::Invalid("user data length"))?;
        }

        let (mut header, mut header_units) = (Header::default(), 0);
        if first_octet & HAS_HEADER != 0 {
            let length = octets.first().map_or(0, |&length| usize::from(length));
            header_units = ((1 + length) * 8).div_ceil(bits);
            // 9.2.3.24: a header whose elements do not add up is ignored whole.
            match octets.get(1..=length).and_then(Header::parse) {
                Some(parsed) => header = parsed,
                None => reader.tolerate(BAD_HEADER)?,
            }
            if header_units > units {
                reader.tolerate(BAD_HEADER)?;
            }
            // With a length that overruns the user data, nothing says where the payload starts.
            if length > 0 && length >= octets.len() {
                return Err(BAD_HEADER);
            }
        }

        let unpacked = match coding.alphabet() {
            Alphabet::Gsm7 => &gsm7::unpack(octets, 0),
            Alphabet::Binary | Alphabet::Utf16 => octets,
        };
        let payload = unpacked.get(header_units..units).unwrap_or_default().to_vec();
        Ok(Self { coding, header, payload })
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) -> Result<(), EncodeError> {
        let bits = unit_bits(self.coding.alphabet());
        let header_units = (self.header.encoded_len() * 8).div_ceil(bits);
        let units = header_units + self.payload.len();
        let length = (units * bits).div_ceil(8);
        let (0..=MAX_OCTETS, Ok(units), Some(header)) =
            (length, u8::try_from(units), self.header.to_octets())
        else {
            return Err(EncodeError::UserDataTooLong(length));
        };

        // The header goes over blank units, which leaves the fill bits after it zero.
        let mut octets = [&vec![0; header_units], &self.payload[..]].concat();
        if self.coding.alphabet() == Alphabet::Gsm7 {
            if let Some(&byte) = self.payload.iter().find(|&&byte| byte > 0x7F) {
                return Err(EncodeError::NotASeptet(byte));
            }
            octets = gsm7::pack(&octets, 0);
        }
        octets[..header.len()].copy_from_slice(&header);
        out.push(units);
        out.extend(octets);
        Ok(())
    }
}

/// The size of what TP-UDL counts.
fn unit_bits(alphabet: Alphabet) -> usize {
    match alphabet {
        Alphabet::Gsm7 => 7,
        Alphabet::Binary | Alphabet::Utf16 => 8,
    }
}
