use ril_codec::sms::{self, DataCoding, TooManyParts, UserData};

fn characters_per_part(text: &str, reference: u16) -> Vec<usize> {
    let parts = sms::split_text(text, reference).expect("few enough parts");
    parts.iter().map(|part| part.text().expect("text").chars().count()).collect()
}

fn part(coding: u8, payload: &[u8]) -> UserData {
    UserData { coding: DataCoding(coding), payload: payload.to_vec(), ..UserData::default() }
}

#[test]
fn fills_each_part() {
    assert_eq!(characters_per_part("", 1), [0]);
    assert_eq!(characters_per_part(&"a".repeat(160), 1), [160]);
    assert_eq!(characters_per_part(&"a".repeat(161), 255), [153, 8]);
    assert_eq!(characters_per_part(&"a".repeat(161), 256), [152, 9]);
    assert_eq!(characters_per_part(&"я".repeat(70), 1), [70]);
    assert_eq!(characters_per_part(&"я".repeat(71), 255), [67, 4]);
    assert_eq!(characters_per_part(&"я".repeat(71), 256), [66, 5]);
}

#[test]
fn keeps_an_escape_with_its_septet() {
    assert_eq!(characters_per_part(&"€".repeat(80), 1), [80]);
    assert_eq!(characters_per_part(&"€".repeat(81), 1), [76, 5]);
}

#[test]
fn stops_at_255_parts() {
    assert_eq!(characters_per_part(&"a".repeat(153 * 255), 1).len(), 255);
    assert_eq!(sms::split_text(&"a".repeat(153 * 255 + 1), 1), Err(TooManyParts(256)));
}

#[test]
fn joins_whatever_the_parts_are_coded_in() {
    let parts = [part(0x00, b"5\x1B"), part(0xF1, b"\x65"), part(0x08, b"\x04\x4F"), part(0, b"!")];
    assert_eq!(sms::join_text(&parts).unwrap(), "5€я!");
    assert_eq!(sms::join_text(&[part(0x00, b"a"), part(0x04, b"b")]), None);
}

#[test]
fn an_odd_octet_does_not_garble_later_parts() {
    assert_eq!(sms::join_text(&[part(0x08, b"\0a\0"), part(0x08, b"\0b")]).unwrap(), "ab");
}
