use ril_sdk::wit::sms::{SmsAcknowledgement, SmsMemory, SmsPdu, Unsolicited};
use ril_sdk::wit::{Errno, requests as ask};

use crate::rig::{DIRECT, Rig, STORED};

pub const ACCEPT: ask::SmsAcknowledge = ask::SmsAcknowledge(SmsAcknowledgement::Accepted);

const DELIVERY: &str = "+CMT: ,2|0004AA";

fn refuse(cause: u8) -> ask::SmsAcknowledge {
    ask::SmsAcknowledge(SmsAcknowledgement::Refused(cause))
}

fn new_sms(tag: u8) -> Unsolicited {
    Unsolicited::NewSms(SmsPdu { smsc: None, tpdu: vec![0x04, tag] })
}

pub fn messages(rig: &mut Rig) -> Vec<Unsolicited> {
    let of_sms = |message| match message {
        ril_sdk::wit::Unsolicited::Sms(message) => Some(message),
        _ => None,
    };
    rig.unsolicited().into_iter().filter_map(of_sms).collect()
}

/// A modem that has messages at 1 and 2, though it lists none.
fn with_storage() -> Rig {
    let mut rig = Rig::new(&[], &[("AT+CMGD=1", "OK"), ("AT+CMGD=2", "OK")]);
    rig.on("AT+CMGR=1", "+CMGR: 0,,2|000401|OK");
    rig.on("AT+CMGR=2", "+CMGR: 1,,2|000402|OK");
    rig
}

fn set_up(settings: &[(&str, &str)], answers: &[(&str, &str)], start: &str) -> Vec<String> {
    let mut rig = Rig::new(settings, answers);
    rig.open();
    rig.commands()
        .into_iter()
        .filter(|sent| sent.starts_with(start) && !sent.ends_with('?'))
        .collect()
}

#[test]
fn delivery_is_direct_only_if_the_host_can_acknowledge() {
    assert_eq!(set_up(&[], &[], "AT+CNMI"), [DIRECT]);
    assert_eq!(set_up(&[], &[("AT+CSMS=?", "+CSMS: (0)|OK")], "AT+CNMI"), [STORED]);
    assert_eq!(set_up(&[], &[("AT+CSMS=1", "ERROR")], "AT+CNMI"), [STORED]);
    assert_eq!(set_up(&[("sms-delivery", "store")], &[], "AT+CNMI"), [STORED]);
    assert_eq!(set_up(&[("sms-delivery", "store")], &[], "AT+CSMS"), ["AT+CSMS=0"]);
}

#[test]
fn only_listed_values_are_used() {
    for (ranges, chosen) in [
        ("(0-3),(0,1),(0,2,3),(0,2),(1)", "AT+CNMI=2,1,0,2,1"),
        ("(0,1),(0,1),(0),(0,1),(0,1)", "AT+CNMI=1,1,0,1,0"),
    ] {
        let answers = [("AT+CNMI=?", &*format!("+CNMI: {ranges}|OK")), (chosen, "OK")];
        assert_eq!(set_up(&[], &answers, "AT+CNMI"), [chosen]);
    }
    let memories = r#"+CPMS: (("ME","SM","MT"),("ME","SM","MT"),("SM","MT"))|OK"#;
    assert_eq!(set_up(&[], &[("AT+CPMS=?", memories)], "AT+CPMS")[0], r#"AT+CPMS="SM","ME","SM""#);
}

#[test]
fn a_listed_value_that_is_refused_gives_way_to_the_next() {
    let answers = [(DIRECT, "+CMS ERROR: 303"), ("AT+CNMI=2,2,0,2,0", "OK")];
    assert_eq!(set_up(&[], &answers, "AT+CNMI"), [DIRECT, "AT+CNMI=2,2,0,2,0"]);
}

#[test]
fn the_set_up_is_retried_while_the_card_is_busy() {
    let mut rig = Rig::ready(&[("AT+CPMS=?", "+CMS ERROR: 314")]);
    rig.wait(60);
    assert!(!rig.was_sent(DIRECT));
    rig.on("AT+CPMS=?", "ERROR");
    rig.wait(16);
    assert!(rig.was_sent(DIRECT));
}

#[test]
fn a_modem_without_messages_is_left_in_peace() {
    let mut rig = Rig::ready(&[("AT+CMGF=0", "ERROR")]);
    rig.wait(60);
    assert!(rig.host.is_idle());
}

#[test]
fn the_network_hears_only_what_the_host_says() {
    let mut rig = Rig::ready(&[("AT+CNMA=2,3", ">"), ("00D300", "OK")]);
    rig.say("+CDS: 2|05915155100006BB");
    let report = SmsPdu { smsc: Some("+15550100".into()), tpdu: vec![0x06, 0xBB] };
    assert_eq!(messages(&mut rig), [Unsolicited::NewSmsStatusReport(report)]);
    assert_eq!(rig.commands(), [""; 0]);
    assert_eq!(rig.ask(ACCEPT), Ok(()));
    assert_eq!(rig.ask(ACCEPT), Err(Errno::NoSmsToAck.into()));
    rig.wait(70);
    assert_eq!(rig.commands(), ["AT+CNMA=1"]);
    assert!(rig.host.is_idle());

    rig.say(DELIVERY);
    assert_eq!(rig.ask(refuse(0xD3)), Ok(()));
    assert_eq!(rig.commands()[..2], ["AT+CNMA=2,3", "00D300"]);
}

#[test]
fn what_the_modem_has_acknowledged_needs_no_command() {
    let mut rig = Rig::ready(&[("AT+CSMS=1", "ERROR")]);
    rig.say("+CMT: ,2|000401|+CMT: ,2|0402");
    for tag in [1, 2] {
        assert_eq!(messages(&mut rig), [new_sms(tag)]);
        assert_eq!(rig.ask(ACCEPT), Ok(()));
    }
    assert_eq!(rig.commands(), [""; 0]);
}

#[test]
fn a_broken_delivery_stalls_nothing() {
    let mut rig = Rig::ready(&[]);
    rig.say("+CMT: ,2|00%4AA");
    assert_eq!((messages(&mut rig), rig.commands()), (vec![], vec!["AT+CNMA=1".into()]));
    rig.say("+CMT: ,2|FF04AA");
    assert_eq!(messages(&mut rig), [new_sms(0xAA)]);
}

#[test]
fn indications_are_restored_after_a_missed_acknowledgement() {
    let mut rig = Rig::ready(&[("AT+CNMA=1", "+CMS ERROR: 340")]);
    rig.say(DELIVERY);
    rig.wait(21);
    assert!(rig.was_sent(DIRECT));
    assert_eq!(rig.ask(ACCEPT).unwrap_err().code, Errno::NoSmsToAck);
    assert!(rig.was_sent(DIRECT));
}

#[test]
fn a_late_verdict_does_not_acknowledge_the_next_message() {
    let mut rig = Rig::ready(&[]);
    rig.say(DELIVERY);
    rig.wait(30);
    rig.say("+CMT: ,2|0004BB");
    assert_eq!(messages(&mut rig), [new_sms(0xAA)]);
    assert_eq!(rig.ask(ACCEPT), Err(Errno::NoSmsToAck.into()));
    assert!(!rig.was_sent("AT+CNMA=1"));
    assert_eq!(messages(&mut rig), [new_sms(0xBB)]);
    assert_eq!(rig.ask(ACCEPT), Ok(()));
    assert!(rig.was_sent("AT+CNMA=1"));
}

#[test]
fn what_a_predecessor_left_unacknowledged_is_refused_or_outwaited() {
    for (answer, must_wait) in [("OK", false), ("+CMS ERROR: 340", false), ("ERROR", true)] {
        let mut rig = Rig::new(&[], &[("AT+CSMS?", "+CSMS: 1,1,1,1|OK"), ("AT+CNMA=2", answer)]);
        rig.open();
        assert!(rig.was_sent("AT+CNMA=2"));
        rig.wait(80);
        assert_eq!(rig.was_sent(DIRECT), must_wait, "{answer}");
        assert!(rig.host.is_idle());
    }
}

#[test]
fn a_message_that_arrives_during_start_up_waits_for_the_radio() {
    let mut rig = Rig::new(&[], &[("AT+CSMS?", "+CSMS: 1,1,1,1|OK")]);
    rig.once("AT+CMEE?", &format!("{DELIVERY}|+CMEE: 1|OK"));
    rig.open();
    assert_eq!(rig.unsolicited()[0].ril_name(), "RIL_UNSOL_RESPONSE_RADIO_STATE_CHANGED");
    assert!(!rig.was_sent("AT+CNMA=2"));
    assert_eq!(rig.ask(ACCEPT), Ok(()));
    assert_eq!(rig.commands(), ["AT+CNMA=1"]);
}

#[test]
fn storage_is_drained_one_message_at_a_time_and_drafts_stay() {
    let mut rig = with_storage();
    rig.once("AT+CMGL=4", "+CMGL: 1,0,,2|000401|+CMGL: 5,2,,2|000105|OK");
    rig.once("AT+CMGL=4", "+CMGL: 2,1,,2|000402|OK");
    rig.open();
    assert_eq!(messages(&mut rig), [new_sms(1)]);
    let mut commands = rig.commands();
    commands.retain(|sent| ["AT+CPMS", "AT+CMG"].iter().any(|start| sent.starts_with(start)));
    assert_eq!(commands[commands.len() - 2..], [r#"AT+CPMS="SM""#, "AT+CMGR=1"]);
    rig.ask(ACCEPT).unwrap();
    assert_eq!(rig.commands(), ["AT+CMGD=1", r#"AT+CPMS="ME""#, "AT+CMGR=2"]);
    assert_eq!(messages(&mut rig), [new_sms(2)]);
    rig.ask(ACCEPT).unwrap();
    assert_eq!(rig.commands(), ["AT+CMGD=2"]);
}

#[test]
fn notices_are_followed_and_empty_places_skipped() {
    let mut rig = with_storage();
    rig.on("AT+CMGR=3", "+CMS ERROR: 321");
    rig.on("AT+CMGR=4", "OK");
    rig.on("AT+CMGR=5", "+CMGR: 0,,2|000605|OK");
    rig.open();
    rig.say(r#"+CMTI: "ME",3|+CMTI: "ME",4|+CMTI: "0053004D",1|+CMTI: "SM",1|+CDSI: "ME",5"#);
    assert_eq!(messages(&mut rig), [new_sms(1)]);
    rig.ask(ACCEPT).unwrap();
    assert!(matches!(messages(&mut rig)[..], [Unsolicited::NewSmsStatusReport(_)]));
}

#[test]
fn a_stored_message_that_is_refused_or_unreadable_is_offered_later() {
    let mut rig = with_storage();
    rig.open();
    rig.on("AT+CPMS=?", r#"+CPMS: ("ME"),("ME"),("ME")|OK"#);
    rig.on("AT+CMGL=4", "+CMGL: 1,0,,2|000401|OK");
    rig.once("AT+CMGR=1", "+CMS ERROR: 314");
    rig.say("+CMTI: \"ME\",1");
    assert_eq!(messages(&mut rig), []);
    rig.wait(1);
    assert_eq!(messages(&mut rig), [new_sms(1)]);
    rig.ask(refuse(0xFF)).unwrap();
    assert_eq!(messages(&mut rig), []);
    rig.wait(21);
    assert_eq!(messages(&mut rig), [new_sms(1)]);
    assert!(!rig.was_sent("AT+CMGD=1"));
}

#[test]
fn messages_wait_in_storage_while_the_host_is_full() {
    let mut rig = with_storage();
    rig.open();
    rig.ask(ask::ReportSmsMemoryStatus(SmsMemory { available: false })).unwrap();
    assert!(rig.was_sent(STORED));
    rig.say("+CMTI: \"ME\",1");
    assert_eq!(messages(&mut rig), []);
    rig.ask(ask::ReportSmsMemoryStatus(SmsMemory { available: true })).unwrap();
    assert!(rig.was_sent(DIRECT));
    assert_eq!(messages(&mut rig), [new_sms(1)]);
}

#[test]
fn a_verdict_deletes_nothing_from_a_card_put_in_since() {
    let mut rig = with_storage();
    rig.open();
    rig.say("+CMTI: \"SM\",1");
    rig.say("+CPIN: NOT INSERTED|+CPIN: READY");
    assert_eq!(rig.ask(ACCEPT), Ok(()));
    assert!(!rig.was_sent("AT+CMGD=1"));
}
