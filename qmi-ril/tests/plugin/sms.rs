//! Texts, which must never be lost or doubled.

use ril_sdk::wit::sms::SmsAcknowledgement::{Accepted, Refused};
use ril_sdk::wit::sms::{self, SmsMemory, SmsPdu};

use crate::rig::*;

pub const ARRIVAL: Message = (WMS, 0x01);
pub const ACCEPT: requests::SmsAcknowledge = requests::SmsAcknowledge(Accepted);
pub const REFUSE: requests::SmsAcknowledge = requests::SmsAcknowledge(Refused(0xD3));
pub const ROOM: requests::ReportSmsMemoryStatus =
    requests::ReportSmsMemoryStatus(SmsMemory { available: true });
/// +15550199, as it is in front of a TPDU.
pub const CENTRE: &str = "059151551099";

pub fn submit() -> SmsPdu {
    SmsPdu { smsc: None, tpdu: bytes("01.00.089151551000.0000.01.41") }
}

/// An SMS-DELIVER whose one octet of data is `mark`.
pub fn deliver(mark: u8) -> String {
    format!("04089151551000000462101000000000{:02x}{mark:02x}", 1)
}

pub fn store(rig: &mut Rig, index: u8, mark: u8) {
    rig.modem.texts.insert((1, index), (1, format!("{CENTRE}{}", deliver(mark))));
}

pub fn notify(rig: &mut Rig, index: u8) {
    rig.indicate(ARRIVAL, &format!("10=01.{index:02x}000000 12=01"));
}

pub fn hand_over(rig: &mut Rig, ack_indicator: u8, tpdu: &str) {
    let length = tpdu.len() / 2;
    rig.indicate(ARRIVAL, &format!("11={ack_indicator:02x}.78563412.06.{length:02x}00.{tpdu}"));
}

pub fn offered(rig: &mut Rig) -> Vec<SmsPdu> {
    let text = |message| match message {
        Unsolicited::Sms(sms::Unsolicited::NewSms(pdu)) => Some(pdu),
        _ => None,
    };
    rig.host.take_unsolicited().into_iter().filter_map(text).collect()
}

pub fn marks(rig: &mut Rig) -> Vec<u8> {
    offered(rig).iter().filter_map(|pdu| pdu.tpdu.last().copied()).collect()
}

/// Accepts each text, and checks that they come one at a time.
pub fn drain(rig: &mut Rig) -> Vec<u8> {
    let mut accepted = Vec::new();
    while let [mark, ref more @ ..] = marks(rig)[..] {
        assert_eq!((more, rig.ask(ACCEPT)), (&[][..], Ok(())));
        accepted.push(mark);
    }
    accepted
}

#[test]
fn storage_is_drained_at_start_and_sent_texts_are_left() {
    let mut rig = Rig::after(|rig| {
        store(rig, 3, 1);
        rig.modem.texts.insert((0, 0), (0, format!("00{}", deliver(2))));
        rig.modem.texts.insert((0, 1), (2, "000100".into()));
        rig.modem.texts.insert((0, 2), (1, "ff03".into()));
    });
    assert_eq!(rig.modem.texts.len(), 4);
    assert_eq!(drain(&mut rig), [1, 2, 3]);
    assert_eq!(rig.modem.texts.keys().collect::<Vec<_>>(), [&(0, 1)]);
    assert_eq!(rig.errno(ACCEPT), Some(Errno::NoSmsToAck));
}

#[test]
fn a_text_both_listed_and_indicated_comes_once() {
    let mut rig = Rig::after(|rig| [1, 2].into_iter().for_each(|it| store(rig, it, it)));
    [1, 2, 1].into_iter().for_each(|index| notify(&mut rig, index));
    rig.indicate((UIM, 0x32), "");
    assert_eq!(drain(&mut rig), [1, 2]);
}

#[test]
fn a_place_may_be_filled_again_before_its_deletion_is_confirmed() {
    let mut rig = Rig::after(|rig| store(rig, 0, 1));
    assert_eq!(marks(&mut rig), [1]);
    rig.ignore((WMS, 0x24));
    rig.begin(ACCEPT);
    store(&mut rig, 0, 2);
    notify(&mut rig, 0);
    rig.feed(response(&rig.last((WMS, 0x24)), ""));
    assert_eq!(marks(&mut rig), [2]);
}

#[test]
fn an_unsettled_text_outlives_a_crash() {
    let mut rig = Rig::after(|rig| store(rig, 0, 1));
    hand_over(&mut rig, 1, &deliver(2));
    assert_eq!(marks(&mut rig), [1]);
    rig.restart();
    assert_eq!(drain(&mut rig), [2, 1]);
    rig.restart();
    assert_eq!((marks(&mut rig), rig.all((WMS, 0x37))), (vec![], vec![]));
}

#[test]
fn a_flood_of_handed_over_texts_fits_the_memento() {
    let mut rig = Rig::ready();
    (0..40).for_each(|mark| hand_over(&mut rig, 1, &format!("{}{mark:02x}", "04".repeat(254))));
    assert!(rig.host.memento.len() <= 4096);
    assert_eq!(drain(&mut rig), (0..40).collect::<Vec<_>>());
}

#[test]
fn a_refused_text_is_kept_until_there_is_room() {
    let mut rig = Rig::after(|rig| store(rig, 0, 1));
    hand_over(&mut rig, 1, &deliver(2));
    assert_eq!([rig.ask(REFUSE), rig.ask(REFUSE)], [Ok(()), Ok(())]);
    rig.indicate((UIM, 0x32), "");
    rig.wait(60);
    assert_eq!((marks(&mut rig), rig.modem.texts.len()), (vec![1, 2], 1));
    assert_eq!(rig.ask(ROOM), Ok(()));
    assert_eq!(drain(&mut rig), [1, 2]);
}

#[test]
fn a_failed_deletion_is_repeated_but_the_text_is_not() {
    let mut rig = Rig::after(|rig| store(rig, 0, 1));
    rig.on((WMS, 0x24), error(3));
    assert_eq!(drain(&mut rig), [1]);
    rig.wait(2);
    rig.modem.unscript((WMS, 0x24));
    rig.wait(2);
    assert_eq!((marks(&mut rig), rig.modem.texts.len()), (vec![], 0));
}

#[test]
fn a_cancelled_acknowledgement_still_deletes() {
    let mut rig = Rig::after(|rig| store(rig, 0, 1));
    let token = rig.host.request(ACCEPT);
    rig.host.cancel(token);
    rig.settle();
    assert_eq!(rig.modem.texts.len(), 0);
}

#[test]
fn wms_is_prepared_once_it_is_ready_and_not_polled_for_ever() {
    let mut rig = Rig::after(|rig| {
        store(rig, 0, 1);
        rig.on((WMS, 0x22), error(52));
    });
    rig.wait(80);
    assert!(rig.host.is_idle());
    rig.modem.unscript((WMS, 0x22));
    rig.indicate((UIM, 0x32), "");
    assert_eq!(drain(&mut rig), [1]);
}

#[test]
fn a_handed_over_text_is_acknowledged_only_on_the_hosts_word() {
    let mut rig = Rig::ready();
    hand_over(&mut rig, 0, "0601");
    let report = SmsPdu { smsc: None, tpdu: vec![6, 1] };
    assert!(rig.raised(sms::Unsolicited::NewSmsStatusReport(report)));
    hand_over(&mut rig, 0, &deliver(1));
    assert_eq!(rig.all((WMS, 0x37)).len(), 0);
    assert_eq!([rig.ask(ACCEPT), rig.ask(REFUSE)], [Ok(()), Ok(())]);
    assert_eq!(rig.all((WMS, 0x37)), ["01=785634120101", "01=785634120100 11=16d3"]);
}

#[test]
fn a_cell_broadcast_is_no_text() {
    for page in samples("wms_cell_broadcast_last_page_ind", "11=00.ffffffff.07.0200.4000") {
        let mut rig = Rig::ready();
        rig.indicate(ARRIVAL, &page);
        assert_eq!((rig.host.take_unsolicited(), rig.all((WMS, 0x37))), (vec![], vec![]));
    }
}

#[test]
fn a_failure_to_send_says_whether_to_try_again() {
    use FailureDetail::{SmsCause, VendorCause};
    let mut rig = Rig::ready();
    for (reply, failure) in [
        (error(54) + " 12=2a00.00", Errno::SmsSendFailRetry.with(SmsCause(42))),
        (error(54) + " 12=1500.00", Errno::NetworkReject.with(SmsCause(21))),
        (error(56) + " 12=1500.c0 13=00", Errno::SmsSendFailRetry.with(SmsCause(0xC0))),
        (error(73), Errno::InvalidSmscAddress.with(VendorCause(73))),
    ] {
        rig.on((WMS, 0x20), reply);
        assert_eq!(rig.ask(requests::SendSms(submit())), Err(failure));
    }
    assert_eq!(rig.all((WMS, 0x20)).len(), 4);
}

#[test]
fn sending_may_take_minutes_but_ends_before_the_hosts_deadline() {
    let mut rig = Rig::ready();
    rig.ignore((WMS, 0x20));
    let slow = rig.begin(requests::SendSms(submit()));
    let (sent, lost) = (rig.last((WMS, 0x20)), rig.begin(requests::SendSms(submit())));
    rig.wait(135);
    rig.feed(response(&sent, "01=2a00"));
    rig.wait(160);
    assert_eq!(rig.reply::<requests::SendSms>(slow).unwrap().reference, Some(42));
    assert_eq!(rig.reply::<requests::SendSms>(lost), Err(Errno::TimedOut.into()));
}

#[test]
fn the_service_centre_has_one_plus() {
    let mut rig = Rig::ready();
    let own = "01='145'0b'15555550100'";
    for centre in samples("wms_smsc_address_ind", own) {
        rig.on((WMS, 0x34), centre);
        assert_eq!(rig.ask(requests::GetSmscAddress), Ok(Some("+15555550100".into())));
    }
    rig.on((WMS, 0x34), "01='129'00");
    assert_eq!(rig.ask(requests::GetSmscAddress), Ok(None));
}
