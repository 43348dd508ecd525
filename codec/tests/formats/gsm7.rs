use ril_codec::gsm7::{self, ESCAPE, Shift, Unencodable};

use crate::octets;

#[test]
fn packs_from_the_low_bit() {
    assert_eq!(gsm7::pack(b"hellohello", 0), octets("E8329BFD4697D9EC37"));
    assert_eq!(gsm7::unpack(&octets("E8329BFD4697D9EC37"), 0), b"hellohello");
    assert_eq!(gsm7::pack(b"hi", 1), octets("D069"));
    assert_eq!(gsm7::unpack(&octets("D069"), 1), b"hi");
}

#[test]
fn every_septet_but_the_escape_is_its_own_character() {
    let septets: Vec<u8> = (0..0x80).filter(|&septet| septet != ESCAPE).collect();
    assert_eq!(gsm7::encode(&gsm7::decode(&septets)), Ok(septets));
}

#[test]
fn encodes_where_the_alphabet_leaves_ascii() {
    assert_eq!(gsm7::encode("@$_Ç¤¡§¿à"), Ok(octets("00 02 11 09 24 40 5F 60 7F")));
    let extended = octets("1B0A 1B14 1B28 1B29 1B2F 1B3C 1B3D 1B3E 1B40 1B65");
    assert_eq!(gsm7::encode("\x0C^{}\\[~]|€"), Ok(extended));
    assert_eq!(gsm7::encode("a`"), Err(Unencodable('`')));
    assert_eq!(gsm7::encode("\x1B"), Err(Unencodable('\x1B')));
}

#[test]
fn an_escape_with_no_meaning_degrades() {
    assert_eq!(gsm7::decode(b"\x1BA"), "A");
    assert_eq!(gsm7::decode(b"a\x1B\x1Bb"), "a b");
    assert_eq!(gsm7::decode(b"a\x1B"), "a ");
}

#[test]
fn shifts_to_known_languages_only() {
    let decode = |locking, single| {
        gsm7::decode_shifted(b"\x0B\x40 \x1B\x49\x1B\x61\x1B\x65", Shift { locking, single })
    };
    assert_eq!(decode(1, 1), "Ğİ İa€");
    assert_eq!(decode(2, 2), "Ø¡ Íá€");
    assert_eq!(decode(3, 3), "ÔÍ ÍÂ€");
    assert_eq!(decode(200, 200), "Ø¡ Ia€");
}
