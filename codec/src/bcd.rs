//! Digits held two to an octet, low nibble first, and the identities written that way.

use std::ops::RangeInclusive;

const FILLER: u8 = 0xF;

/// TS 24.008 table 10.5.118.
const DIALLING: &str = "0123456789*#abc";
const DECIMAL: &str = "0123456789";
const HEXADECIMAL: &str = "0123456789ABCDEF";

/// The low nibble of EF_IMSI's first value octet (TS 24.008 10.5.1.4).
const IDENTITY_IMSI: u8 = 0b0001;
const ODD_DIGIT_COUNT: u8 = 0b1000;

const IMSI_DIGITS: RangeInclusive<usize> = 6..=15;
const ICCID_DIGITS: RangeInclusive<usize> = 1..=20;

/// Why digits could not be read or written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The field does not allow this character. A nibble is given in hexadecimal.
    #[error("{0:?} is not a valid digit")]
    Digit(char),
    /// The field has too few or too many digits. An erased field has none.
    #[error("{0} is not a valid number of digits")]
    Length(usize),
}

/// A dialling number, made of `0`-`9`, `*`, `#`, `a`, `b` and `c`. Filler nibbles are skipped.
pub fn decode(octets: &[u8]) -> String {
    spell(nibbles(octets), DIALLING)
}

/// The reverse of [`decode`]. An odd number of digits ends in a filler.
pub fn encode(digits: &str) -> Result<Vec<u8>, Error> {
    Ok(pack(&values(digits, DIALLING, 0..=usize::MAX)?))
}

/// The IMSI in the contents of EF_IMSI (TS 31.102 4.2.2).
pub fn decode_imsi(file: &[u8]) -> Result<String, Error> {
    let (&length, value) = file.split_first().ok_or(Error::Length(0))?;
    let digits = nibbles(value).take(usize::from(length) * 2).skip(1);
    let imsi = identity(digits, DECIMAL, IMSI_DIGITS)?;
    if value.len() < usize::from(length) {
        return Err(Error::Length(imsi.len()));
    }
    Ok(imsi)
}

/// The contents of EF_IMSI.
pub fn encode_imsi(imsi: &str) -> Result<[u8; 9], Error> {
    let mut digits = values(imsi, DECIMAL, IMSI_DIGITS)?;
    let parity = if digits.len() % 2 == 1 { ODD_DIGIT_COUNT } else { 0 };
    digits.insert(0, IDENTITY_IMSI | parity);
    let mut file = pack(&digits);
    file.insert(0, u8::try_from(file.len()).map_err(|_| Error::Length(imsi.len()))?);
    Ok(padded(&file))
}

/// The ICCID in the contents of EF_ICCID (TS 102 221 13.2).
///
/// Some issuers use the letters `A` to `F`, so only a trailing `F` counts as filler.
pub fn decode_iccid(file: &[u8]) -> Result<String, Error> {
    identity(nibbles(file), HEXADECIMAL, ICCID_DIGITS)
}

/// The contents of EF_ICCID.
pub fn encode_iccid(iccid: &str) -> Result<[u8; 10], Error> {
    Ok(padded(&pack(&values(iccid, HEXADECIMAL, ICCID_DIGITS)?)))
}

/// The MCC and the two- or three-digit MNC of a PLMN identity (TS 24.008 10.5.1.3).
pub fn decode_plmn(octets: [u8; 3]) -> Result<(String, String), Error> {
    let [[mcc1, mcc2], [mcc3, mnc3], [mnc1, mnc2]] = octets.map(halves);
    Ok((
        identity([mcc1, mcc2, mcc3], DECIMAL, 3..=3)?,
        identity([mnc1, mnc2, mnc3], DECIMAL, 2..=3)?,
    ))
}

/// The reverse of [`decode_plmn`].
pub fn encode_plmn(mcc: &str, mnc: &str) -> Result<[u8; 3], Error> {
    let (mcc, mnc) = (values(mcc, DECIMAL, 3..=3)?, values(mnc, DECIMAL, 2..=3)?);
    let mnc3 = mnc.get(2).copied().unwrap_or(FILLER);
    Ok(padded(&pack(&[mcc[0], mcc[1], mcc[2], mnc3, mnc[0], mnc[1]])))
}

/// Like [`decode`], for a field that counts its digits and so may end in any filler.
pub(crate) fn decode_counted(octets: &[u8], count: usize) -> String {
    spell(nibbles(octets).take(count), DIALLING)
}

/// The number from 0 to 99 in one octet. A nibble that is no digit is 0 (TS 23.040 9.2.3.11).
pub(crate) fn decode_pair(octet: u8) -> u8 {
    let [tens, units] = halves(octet).map(|nibble| if nibble < 10 { nibble } else { 0 });
    tens * 10 + units
}

/// The last two decimal digits of `number` in one octet.
pub(crate) fn encode_pair(number: u16) -> u8 {
    let (tens, units) = ((number / 10 % 10) as u8, (number % 10) as u8);
    units << 4 | tens
}

fn halves(octet: u8) -> [u8; 2] {
    [octet & 0xF, octet >> 4]
}

fn nibbles(octets: &[u8]) -> impl Iterator<Item = u8> {
    octets.iter().copied().flat_map(halves)
}

fn pack(nibbles: &[u8]) -> Vec<u8> {
    nibbles.chunks(2).map(|pair| pair.get(1).unwrap_or(&FILLER) << 4 | pair[0]).collect()
}

fn padded<const N: usize>(octets: &[u8]) -> [u8; N] {
    std::array::from_fn(|index| octets.get(index).copied().unwrap_or(0xFF))
}

fn spell(nibbles: impl IntoIterator<Item = u8>, alphabet: &str) -> String {
    nibbles.into_iter().filter_map(|nibble| alphabet.chars().nth(nibble.into())).collect()
}

/// Spells `nibbles` without their trailing fillers, and checks the result.
fn identity(
    nibbles: impl IntoIterator<Item = u8>,
    alphabet: &str,
    length: RangeInclusive<usize>,
) -> Result<String, Error> {
    let digits = spell(nibbles, HEXADECIMAL).trim_end_matches('F').to_owned();
    values(&digits, alphabet, length)?;
    Ok(digits)
}

/// The place of each digit in `alphabet`.
fn values(digits: &str, alphabet: &str, length: RangeInclusive<usize>) -> Result<Vec<u8>, Error> {
    let value = |digit: char| {
        let known =
            (0..).zip(alphabet.chars()).find(|(_, known)| known.eq_ignore_ascii_case(&digit));
        known.map(|(value, _)| value).ok_or(Error::Digit(digit))
    };
    let values = digits.chars().map(value).collect::<Result<Vec<u8>, _>>()?;
    if length.contains(&values.len()) { Ok(values) } else { Err(Error::Length(values.len())) }
}
