//! The GSM 7-bit alphabet (TS 23.038).
//!
//! [`encode`] and [`decode`] go between text and septets, held one to a byte. [`pack`] and
//! [`unpack`] go between those and the octets on the air.

mod tables;

/// The septet that takes the next one from the extension table.
pub const ESCAPE: u8 = 0x1B;

/// A character that neither the default alphabet nor its extension table has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not in the GSM 7-bit alphabet")]
pub struct Unencodable(pub char);

/// The national language tables in force, by identifier (TS 23.038 6.2.1.2.4).
///
/// Turkish (1), Spanish (2) and Portuguese (3) are known. Any other selects the default table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Shift {
    /// Replaces the default alphabet.
    pub locking: u8,
    /// Replaces the extension table.
    pub single: u8,
}

/// The septets of `text`. A character from the extension table takes two.
pub fn encode(text: &str) -> Result<Vec<u8>, Unencodable> {
    let mut septets = Vec::with_capacity(text.len());
    for character in text.chars() {
        let mut alphabet = (0..).zip(&tables::DEFAULT).filter(|&(septet, _)| septet != ESCAPE);
        if let Some((septet, _)) = alphabet.find(|&(_, &known)| known == character) {
            septets.push(septet);
        } else {
            let extended = tables::EXTENSION.iter().find(|&&(_, known)| known == character);
            septets.extend([ESCAPE, extended.ok_or(Unencodable(character))?.0]);
        }
    }
    Ok(septets)
}

/// The text of `septets` in the default alphabet. The top bit of each byte is ignored.
pub fn decode(septets: &[u8]) -> String {
    decode_shifted(septets, Shift::default())
}

/// The text of `septets` in a national language's tables.
pub fn decode_shifted(septets: &[u8], shift: Shift) -> String {
    let plain = |septet: u8| tables::locking(shift.locking)[usize::from(septet)];
    // 6.2.1.1: where the extension table has a gap, the main table's character is shown.
    let escaped = |septet: u8| {
        let mut extension = tables::EXTENSION.iter().chain(tables::single(shift.single));
        extension.find(|&&(known, _)| known == septet).map_or(plain(septet), |entry| entry.1)
    };

    let mut text = String::with_capacity(septets.len());
    let mut septets = septets.iter().map(|byte| byte & 0x7F);
    while let Some(septet) = septets.next() {
        text.push(match septet {
            ESCAPE => septets.next().map_or(' ', escaped),
            _ => plain(septet),
        });
    }
    text
}

/// Packs `septets` into octets, after `fill_bits` zero bits (TS 23.038 6.1.2.1.1).
pub fn pack(septets: &[u8], fill_bits: u8) -> Vec<u8> {
    let start = usize::from(fill_bits);
    let mut octets = vec![0; (start + septets.len() * 7).div_ceil(8)];
    for (bit, septet) in (start..).step_by(7).zip(septets) {
        let [low, high] = (u16::from(septet & 0x7F) << (bit % 8)).to_le_bytes();
        octets[bit / 8] |= low;
        if let Some(next) = octets.get_mut(bit / 8 + 1) {
            *next |= high;
        }
    }
    octets
}

/// Every whole septet that follows the first `fill_bits` bits of `octets`.
///
/// Seven spare bits at the end look like one more septet, so truncate the result to the length
/// that the enclosing format gives.
pub fn unpack(octets: &[u8], fill_bits: u8) -> Vec<u8> {
    let septet_at = |bit: usize| {
        let pair = [octets[bit / 8], octets.get(bit / 8 + 1).copied().unwrap_or(0)];
        (u16::from_le_bytes(pair) >> (bit % 8) & 0x7F) as u8
    };
    let end = (octets.len() * 8).saturating_sub(6);
    (usize::from(fill_bits)..end).step_by(7).map(septet_at).collect()
}
