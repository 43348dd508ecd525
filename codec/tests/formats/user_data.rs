use ril_codec::sms::Alphabet::{Binary, Gsm7, Utf16};
use ril_codec::sms::{self, Class, Concat, DataCoding, DecodeError, Element, Email, EncodeError};
use ril_codec::sms::{Header, Ports, Waiting, WaitingKind};

use crate::{octets, plain, sent_by, with_header};

#[test]
fn every_coding_group() {
    for (coding, alphabet, class) in [
        (0x03, Gsm7, None),
        (0x06, Binary, None),
        (0x08, Utf16, None),
        (0x0C, Gsm7, None),
        (0x10, Gsm7, Some(Class::Flash)),
        (0x16, Binary, Some(Class::Sim)),
        (0x28, Binary, None),
        (0x5B, Utf16, Some(Class::Terminal)),
        (0x98, Gsm7, None),
        (0xB4, Gsm7, None),
        (0xC4, Gsm7, None),
        (0xD9, Gsm7, None),
        (0xE0, Utf16, None),
        (0xF1, Gsm7, Some(Class::Mobile)),
        (0xF6, Binary, Some(Class::Sim)),
        (0xF8, Gsm7, Some(Class::Flash)),
    ] {
        let coding = DataCoding(coding);
        assert_eq!((coding.alphabet(), coding.class()), (alphabet, class), "{coding:02X?}");
    }
    assert_eq!(DataCoding::new(Utf16, Some(Class::Mobile)), DataCoding(0x19));
    assert!(DataCoding(0x40).deletes_after_reading() && !DataCoding(0xC0).deletes_after_reading());
}

#[test]
fn fill_bits_align_the_text_after_a_header() {
    let user_data = "09 05 0003070201 D069";
    let deliver = with_header(0x00, user_data).unwrap();
    assert_eq!(deliver.user_data.text().unwrap(), "hi");
    assert!(deliver.encode().unwrap().ends_with(&octets(user_data)));
}

#[test]
fn reads_known_elements_past_unknown_ones() {
    let data = with_header(0x04, "12 10 7F02AAAA 080412340302 05040B8423F0 EE").unwrap().user_data;
    let concat = Concat { reference: 0x1234, total: 3, sequence: 2 };
    let ports = Ports { destination: 2948, source: 9200 };
    assert_eq!((data.header.concat(), data.header.ports()), (Some(concat), Some(ports)));
    assert_eq!(data.header.elements[1..], [concat.into(), ports.into()]);
    assert_eq!((data.text(), data.payload), (None, vec![0xEE]));

    let narrow = with_header(0x04, "05 04 0402F0F1").unwrap().user_data.header.ports();
    assert_eq!(narrow, Some(Ports { destination: 0xF0, source: 0xF1 }));
}

#[test]
fn the_last_valid_concatenation_counts() {
    let sequence = |elements: &[&str]| {
        let elements = elements.iter().map(|data| Element { id: 0, data: octets(data) }).collect();
        Header { elements }.concat().map(|concat| concat.sequence)
    };
    assert_eq!(sequence(&["070201", "070202"]), Some(2));
    assert_eq!(sequence(&["070201", "070203", "070200", "070001", "0702"]), Some(1));
}

#[test]
fn a_malformed_header_is_skipped_if_its_end_is_known() {
    let data = with_header(0x00, "09 05 0004070201 D069").unwrap().user_data;
    assert_eq!((data.text().unwrap(), data.header), ("hi".into(), Header::default()));
    assert_eq!(with_header(0x00, "00").unwrap().user_data.text().unwrap(), "");
    assert_eq!(with_header(0x04, "02 05 00"), Err(DecodeError::Invalid("user data header")));
}

#[test]
fn refuses_to_encode_what_does_not_fit() {
    let mut deliver = plain(0x00, "00").unwrap();
    deliver.user_data.payload = vec![b'a'; 161];
    assert_eq!(deliver.encode(), Err(EncodeError::UserDataTooLong(141)));
    deliver.user_data.payload = vec![0x80];
    assert_eq!(deliver.encode(), Err(EncodeError::NotASeptet(0x80)));
}

#[test]
fn waiting_counts_in_the_header_outrank_the_coding() {
    let notices = with_header(0xD8, "0B 08 01020000 01020103 00").unwrap().waiting();
    let voice =
        Waiting { kind: WaitingKind::Voicemail, active: false, count: Some(0), store: true };
    let fax = Waiting { kind: WaitingKind::Fax, active: true, count: Some(3), store: false };
    assert_eq!(notices, [voice, fax]);
}

#[test]
fn cphs_voicemail_flags_in_the_sender() {
    let notice =
        |active| Waiting { kind: WaitingKind::Voicemail, active, count: None, store: false };
    assert_eq!(sent_by("04 D0 1100").waiting(), [notice(true)]);
    assert_eq!(sent_by("04 D0 1000").waiting(), [notice(false)]);
    assert_eq!(sent_by("04 81 1100").waiting(), []);
}

#[test]
fn mail_comes_only_from_a_short_code() {
    let mail = |sender, text| {
        let mut deliver = sent_by(sender);
        deliver.user_data = sms::split_text(text, 0).unwrap().remove(0);
        deliver.email()
    };
    let expected = Email { from: "a@example.org".into(), body: "See you".into() };
    assert_eq!(mail("03 81 05F0", "a@example.org See you"), Some(expected));
    assert_eq!(mail("03 81 05F0", "See you"), None);
    assert_eq!(mail(crate::NUMBER, "a@example.org See you"), None);
}
