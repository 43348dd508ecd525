//! Messages that other stacks are reported to have got wrong.

use ril_codec::sms::{self, Class, Waiting, WaitingKind};

use crate::{TIME, octets, plain, sent_by, with_header};

#[test]
fn emoji_under_the_ucs2_coding() {
    assert_eq!(plain(0x08, "06 0041 D83D DE00").unwrap().user_data.text().unwrap(), "A😀");
}

#[test]
fn surrogate_pair_that_the_sender_split() {
    let first = with_header(0x08, "0A 05 0003070201 0041 D83D").unwrap().user_data;
    let second = with_header(0x08, "0A 05 0003070202 DE00 0042").unwrap().user_data;
    assert_eq!(first.text().unwrap(), "A\u{FFFD}");
    assert_eq!(sms::join_text([&first, &second]).unwrap(), "A😀B");
}

#[test]
fn each_part_reads_alone_if_a_carrier_strips_the_header() {
    let parts = sms::split_text(&"😀".repeat(40), 1).unwrap();
    let texts: Vec<String> = parts.iter().map(|part| part.text().unwrap()).collect();
    assert_eq!(texts, ["😀".repeat(33), "😀".repeat(7)]);
}

#[test]
fn turkish_shift_headers() {
    let deliver = with_header(0x00, "10 06 240101 250101 C43003B4991ED6").unwrap();
    assert_eq!(deliver.user_data.text().unwrap(), "Dağ Şık");
}

#[test]
fn coding_0x19_is_ucs2_of_class_1() {
    let user_data = plain(0x19, "04 0414 0430").unwrap().user_data;
    assert_eq!(user_data.text().unwrap(), "Да");
    assert_eq!(user_data.coding.class(), Some(Class::Mobile));
}

#[test]
fn voicemail_notice_with_coding_0xc8_is_gsm7() {
    for (coding, store) in [(0xC8, false), (0xD8, true)] {
        let deliver = plain(coding, "09 D6777A5C6E87D36C").unwrap();
        assert_eq!(deliver.user_data.text().unwrap(), "Voicemail");
        let notice = Waiting { kind: WaitingKind::Voicemail, active: true, count: None, store };
        assert_eq!(deliver.waiting(), [notice]);
    }
}

#[test]
fn sender_name_of_eleven_characters() {
    let name = "14 D0 49B7F93D2DCBEDE97119";
    let deliver = sent_by(name);
    assert_eq!(deliver.originator, "InfoService".parse().unwrap());
    assert_eq!(deliver.encode().unwrap(), octets(&format!("04 {name} 00 00 {TIME} 01 20")));
}
