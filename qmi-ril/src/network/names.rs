//! Operators' names, which modems pass on in whatever encoding the network or the card used.

use ril_codec::gsm7;

const UCS2: u8 = 1;

/// A name from Get PLMN Name. Its other encoding is called ASCII by some, and GSM by others.
pub fn decode(encoding: u8, name: &[u8]) -> Option<String> {
    if encoding == UCS2 { ucs2(name) } else { guess(name) }
}

/// A name that comes with no encoding, or `None` if none makes sense of it.
pub fn guess(name: &[u8]) -> Option<String> {
    let zeros = name.iter().filter(|&&byte| byte == 0).count();
    let utf8 = || tidy(str::from_utf8(name).ok()?);
    let wide = || ucs2(name).filter(|_| zeros * 4 > name.len());
    utf8().or_else(wide).or_else(|| packed(name))
}

/// Documented as little-endian, and seen big-endian. The zeros of Latin letters tell which.
fn ucs2(name: &[u8]) -> Option<String> {
    let (pairs, []) = name.as_chunks::<2>() else { return None };
    let zeros = |at: usize| pairs.iter().filter(|pair| pair[at] == 0).count();
    let unit = if zeros(0) > zeros(1) { u16::from_be_bytes } else { u16::from_le_bytes };
    tidy(&String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>()).ok()?)
}

/// Any bytes unpack to something, so only what looks like a name counts.
fn packed(name: &[u8]) -> Option<String> {
    let mut septets = gsm7::unpack(name, 0);
    septets.pop_if(|padding| name.len().is_multiple_of(7) && *padding == 0);
    let usual = |character: char| character.is_ascii_alphanumeric() || " &+-.!".contains(character);
    tidy(&gsm7::decode(&septets)).filter(|name| name.chars().all(usual))
}

fn tidy(name: &str) -> Option<String> {
    let name = name.trim_end_matches('\0').trim();
    (!name.is_empty() && !name.contains(char::is_control)).then(|| name.to_owned())
}
