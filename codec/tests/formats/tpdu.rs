use std::time::Duration;

use ril_codec::sms::{self, Address, DecodeError, Deliver, EncodeError, Incoming, Outcome};
use ril_codec::sms::{StatusReport, Submit, Timestamp, UserData, Validity};

use crate::{NUMBER, TIME, octets};

const LEAP_DAY: Timestamp = Timestamp {
    year: 2024,
    month: 2,
    day: 29,
    hour: 13,
    minute: 45,
    second: 7,
    offset_minutes: -300,
};

fn number() -> Address {
    "+15550100".parse().expect("a number")
}

fn hi() -> UserData {
    sms::split_text("hi", 0).expect("one part").remove(0)
}

#[test]
fn deliver_and_its_flags() {
    let base = || Deliver::new(number(), LEAP_DAY, hi());
    for (first, deliver) in [
        ("04", base()),
        ("00", Deliver { more_messages: true, ..base() }),
        ("0C", Deliver { loop_prevention: true, ..base() }),
        ("24", Deliver { report_requested: true, ..base() }),
        ("84", Deliver { reply_path: true, ..base() }),
    ] {
        let tpdu = octets(&format!("{first} {NUMBER} 00 00 {TIME} 02 E834"));
        assert_eq!(deliver.encode().unwrap(), tpdu);
        assert_eq!(Incoming::decode(&tpdu), Ok(Incoming::Deliver(deliver)));
    }
}

#[test]
fn submit_with_its_flags_and_each_validity_format() {
    let base = || Submit { reference: 42, ..Submit::new(number(), hi()) };
    let valid = |validity| Submit { validity: Some(validity), ..base() };
    for (first, period, submit) in [
        ("01", "", base()),
        ("05", "", Submit { reject_duplicates: true, ..base() }),
        ("21", "", Submit { report_requested: true, ..base() }),
        ("81", "", Submit { reply_path: true, ..base() }),
        ("11", "A7", valid(Validity::Relative(167))),
        ("19", TIME, valid(Validity::Absolute(LEAP_DAY))),
        ("09", "021E0000000000", valid(Validity::Enhanced([2, 30, 0, 0, 0, 0, 0]))),
    ] {
        let tpdu = octets(&format!("{first} 2A {NUMBER} 00 00 {period} 02 E834"));
        assert_eq!(submit.encode().unwrap(), tpdu);
        assert_eq!(Submit::decode_strict(&tpdu), Ok(submit));
    }
}

#[test]
fn validity_durations() {
    for (code, minutes) in
        [(0, 5), (143, 720), (144, 750), (167, 1440), (168, 2880), (196, 43_200), (197, 50_400)]
    {
        assert_eq!(Validity::Relative(code).duration(), Some(Duration::from_mins(minutes)));
    }
    for (field, seconds) in [
        ("00 000000000000", None),
        ("41 A70000000000", Some(86_400)),
        ("02 1E0000000000", Some(30)),
        ("8200 1E00000000", Some(30)),
        ("03 100351000000", Some(5415)),
    ] {
        let validity = Validity::Enhanced(octets(field).try_into().unwrap());
        assert_eq!(validity.duration(), seconds.map(Duration::from_secs), "{field}");
    }
}

#[test]
fn only_strict_decoding_minds_a_sloppy_submit() {
    let invalid = DecodeError::Invalid;
    for (tpdu, error) in [
        (format!("01 00 {NUMBER} 00 00 02 E834 FFFF"), DecodeError::TrailingOctets(2)),
        (format!("01 00 16 81 {} 00 00 00", "11".repeat(11)), invalid("address length")),
        (format!("01 00 {NUMBER} 00 04 8D {}", "00".repeat(141)), invalid("user data length")),
        (format!("41 00 {NUMBER} 00 04 03 020005"), invalid("user data header")),
        (format!("41 00 {NUMBER} 00 00 06 050003070201"), invalid("user data header")),
        (format!("19 00 {NUMBER} 00 00 00000000000000 00"), invalid("validity period")),
    ] {
        assert!(Submit::decode(&octets(&tpdu)).is_ok(), "{tpdu}");
        assert_eq!(Submit::decode_strict(&octets(&tpdu)), Err(error));
    }
}

#[test]
fn status_report_with_and_without_optional_fields() {
    let base = || StatusReport::new(42, number(), LEAP_DAY, 0x30);
    let tpdu = |first, tail| octets(&format!("{first} 2A {NUMBER} {TIME} {TIME} 30 {tail}"));
    for (tpdu, report) in [
        (tpdu("06", ""), base()),
        (tpdu("26", ""), StatusReport { answers_command: true, ..base() }),
        (tpdu("06", "01 7F"), StatusReport { protocol: Some(0x7F), ..base() }),
        (tpdu("06", "06 00 02 E834"), StatusReport { user_data: Some(hi()), ..base() }),
    ] {
        assert_eq!(report.encode().unwrap(), tpdu);
        assert_eq!(Incoming::decode(&tpdu), Ok(Incoming::StatusReport(report)));
    }
    assert_eq!(StatusReport::decode(&tpdu("06", "FFFFFFFF")), Ok(base()));
    assert_eq!(StatusReport::decode(&tpdu("06", "84 00 02 E834")).unwrap().user_data, Some(hi()));
}

#[test]
fn a_reserved_status_is_a_failure() {
    let outcome = |status| StatusReport::new(0, number(), LEAP_DAY, status).outcome();
    assert_eq!([0x00, 0x02, 0x1F].map(outcome), [Outcome::Delivered; 3]);
    assert_eq!([0x20, 0x25, 0x30].map(outcome), [Outcome::Pending; 3]);
    assert_eq!([0x03, 0x26, 0x41, 0x60, 0x80].map(outcome), [Outcome::Failed; 5]);
}

#[test]
fn no_time_stamp_loses_the_message() {
    for (field, expected) in [
        (TIME, Some("2024-02-29T13:45:07-05:00")),
        ("99 21 13 32 95 95 32", Some("1999-12-31T23:59:59+05:45")),
        ("00 10 10 00 00 00 08", Some("2000-01-01T00:00:00+00:00")),
        ("42 10 10 00 00 F3 A0", Some("2024-01-01T00:00:30+00:00")),
        ("32 20 92 00 00 00 00", None),
        ("42 10 10 42 00 00 00", None),
        ("FF FF FF FF FF FF FF", None),
    ] {
        let deliver =
            Deliver::decode(&octets(&format!("04 {NUMBER} 0000 {field} 02E834"))).unwrap();
        assert_eq!(deliver.timestamp.map(|time| time.to_string()).as_deref(), expected);
        assert_eq!(deliver.user_data, hi());
    }
}

#[test]
fn refuses_to_encode_an_impossible_time() {
    for time in
        [Timestamp { year: 2090, day: 1, ..LEAP_DAY }, Timestamp { offset_minutes: 10, ..LEAP_DAY }]
    {
        assert_eq!(Deliver::new(number(), time, hi()).encode(), Err(EncodeError::Timestamp(time)));
    }
}

#[test]
fn the_message_type_is_checked() {
    let tpdu = |first| octets(&format!("{first} {NUMBER} 00 00 {TIME} 00"));
    assert!(matches!(Incoming::decode(&tpdu("07")), Ok(Incoming::Deliver(_))));
    assert_eq!(Incoming::decode(&tpdu("01")), Err(DecodeError::MessageType(1)));
    assert_eq!(Submit::decode(&tpdu("04")), Err(DecodeError::MessageType(0)));
    assert_eq!(StatusReport::decode(&tpdu("04")), Err(DecodeError::MessageType(0)));
}

#[test]
fn a_deliver_may_be_padded_but_not_cut_short() {
    let deliver = Deliver::new(number(), LEAP_DAY, hi());
    let tpdu = deliver.encode().unwrap();
    assert_eq!(Deliver::decode(&[&tpdu[..], &[0xFF; 9]].concat()), Ok(deliver));
    for length in 0..tpdu.len() {
        assert!(matches!(Incoming::decode(&tpdu[..length]), Err(DecodeError::Truncated(_))));
    }
}
