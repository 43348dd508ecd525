//! Text to and from the parts of a concatenated message (TS 23.040 9.2.3.24.1).

use super::{Alphabet, Concat, DataCoding, Header, UserData};
use crate::gsm7;

/// A text that needs this many parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the text needs {0} parts, and a message has at most 255")]
pub struct TooManyParts(pub usize);

/// The user data of the one or more parts that carry `text`, in order.
///
/// The coding is the GSM alphabet if that has every character, and UTF-16 if not. No character is
/// cut in two. `reference` ties the parts together; one above 255 costs a character in each.
pub fn split_text(text: &str, reference: u16) -> Result<Vec<UserData>, TooManyParts> {
    let (alphabet, payload) = match gsm7::encode(text) {
        Ok(septets) => (Alphabet::Gsm7, septets),
        Err(_) => (Alphabet::Utf16, text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    };
    let coding = DataCoding::new(alphabet, None);
    if payload.len() <= UserData::capacity(alphabet, &Header::default()) {
        return Ok(vec![UserData { coding, header: Header::default(), payload }]);
    }

    let header =
        |total, sequence| Header { elements: vec![Concat { reference, total, sequence }.into()] };
    let pieces = cut(&payload, alphabet, UserData::capacity(alphabet, &header(1, 1)));
    let total = u8::try_from(pieces.len()).map_err(|_| TooManyParts(pieces.len()))?;
    let part = |(sequence, piece): (u8, &[u8])| UserData {
        coding,
        header: header(total, sequence),
        payload: piece.to_vec(),
    };
    Ok((1..=total).zip(pieces).map(part).collect())
}

/// Cuts between characters, since some carriers strip the header and deliver each part alone.
fn cut(mut payload: &[u8], alphabet: Alphabet, capacity: usize) -> Vec<&[u8]> {
    let unit = if alphabet == Alphabet::Utf16 { 2 } else { 1 };
    let capacity = capacity - capacity % unit;
    let mut pieces = Vec::new();
    while payload.len() > capacity {
        let ends_in_half_a_pair = matches!(
            (alphabet, payload[capacity - unit]),
            (Alphabet::Gsm7, gsm7::ESCAPE) | (Alphabet::Utf16, 0xD8..=0xDB)
        );
        let (piece, rest) = payload.split_at(capacity - if ends_in_half_a_pair { unit } else { 0 });
        pieces.push(piece);
        payload = rest;
    }
    pieces.push(payload);
    pieces
}

/// The text of `parts`, which are given in order, or `None` if any of them is binary data.
///
/// Neighbours in the same alphabet are joined before they are decoded, so a surrogate pair or an
/// escape that the sender cut in two survives. Invalid UTF-16 becomes U+FFFD.
pub fn join_text<'a>(parts: impl IntoIterator<Item = &'a UserData>) -> Option<String> {
    let parts: Vec<&UserData> = parts.into_iter().collect();
    let encoding = |part: &UserData| match part.coding.alphabet() {
        Alphabet::Gsm7 => (Alphabet::Gsm7, part.header.shift()),
        other => (other, gsm7::Shift::default()),
    };
    let decode = |run: &[&UserData]| {
        let payloads = run.iter().map(|part| &part.payload[..]);
        match encoding(run[0]) {
            (Alphabet::Gsm7, shift) => {
                Some(gsm7::decode_shifted(&payloads.collect::<Vec<_>>().concat(), shift))
            }
            (Alphabet::Utf16, _) => {
                // A part's odd last octet is dropped, or it would garble every part after it.
                let pairs = payloads.flat_map(|payload| payload.as_chunks().0);
                let units: Vec<u16> = pairs.copied().map(u16::from_be_bytes).collect();
                Some(String::from_utf16_lossy(&units))
            }
            (Alphabet::Binary, _) => None,
        }
    };
    parts.chunk_by(|a, b| encoding(a) == encoding(b)).map(decode).collect()
}
