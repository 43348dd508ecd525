use ril_sdk::wit::sms::SmsPdu;
use ril_sdk::wit::{Errno, FailureDetail, requests as ask};

use crate::rig::{Rig, SILENCE};

fn message(smsc: Option<&str>) -> SmsPdu {
    SmsPdu { smsc: smsc.map(Into::into), tpdu: vec![0x01, 0xAB] }
}

#[test]
fn a_message_goes_with_or_without_a_service_centre() {
    let mut rig = Rig::ready(&[
        ("AT+CMGS=2", ">"),
        ("0001AB", "+CMGS: 7|OK"),
        ("05915155100001AB", "+CMGS: 8,\"0100\"|OK"),
    ]);
    assert_eq!(rig.ask(ask::SendSms(message(None))).unwrap().reference, Some(7));
    let sent = rig.ask(ask::SendSmsExpectMore(message(Some("+15550100")))).unwrap();
    assert_eq!((sent.reference, sent.ack_tpdu), (Some(8), Some(vec![1, 0])));
    assert_eq!(
        rig.commands(),
        ["AT+CMGS=2", "0001AB", "AT+CMMS=1", "AT+CMGS=2", "05915155100001AB"]
    );
}

#[test]
fn a_slow_failure_keeps_its_unknown_code() {
    let mut rig = Rig::ready(&[("AT+CMGS=2", ">"), ("0001AB", SILENCE)]);
    let token = rig.start(ask::SendSms(message(None)));
    rig.wait(135);
    rig.say("+CMS ERROR: 350");
    let failure = Errno::ModemErr.with(FailureDetail::SmsCause(350));
    assert_eq!((rig.host.outcome(token), &rig.host.acked[..]), (Some(Err(failure)), &[token][..]));
}

#[test]
fn only_a_temporary_cause_invites_a_retry() {
    let mut rig = Rig::ready(&[("AT+CMGS=2", ">")]);
    for (code, errno) in [
        (42, Errno::SmsSendFailRetry),
        (21, Errno::NetworkReject),
        (304, Errno::InvalidSmsFormat),
        (310, Errno::SimAbsent),
        (330, Errno::InvalidSmscAddress),
        (331, Errno::NetworkNotReady),
        (332, Errno::NetworkErr),
    ] {
        rig.on("0001AB", &format!("+CMS ERROR: {code}"));
        let expected = errno.with(FailureDetail::SmsCause(code));
        assert_eq!(rig.ask(ask::SendSms(message(None))), Err(expected));
    }
}

#[test]
fn nothing_is_sent_that_is_malformed_or_in_text_mode() {
    let mut rig = Rig::ready(&[("AT+CMGF=0", "+CMS ERROR: 314")]);
    assert_eq!(
        rig.ask(ask::SendSms(message(Some("1\rATH")))),
        Err(Errno::InvalidSmscAddress.into())
    );
    for tpdu in [vec![], vec![1; 165]] {
        let outcome = rig.ask(ask::SendSms(SmsPdu { smsc: None, tpdu }));
        assert_eq!(outcome, Err(Errno::InvalidSmsFormat.into()));
    }
    assert_eq!(rig.ask(ask::SendSms(message(None))).unwrap_err().code, Errno::SimBusy);
    assert_eq!(rig.commands(), ["AT+CMGF=0"]);
}

#[test]
fn the_service_centre_is_read_in_either_character_set() {
    let mut rig = Rig::ready(&[]);
    for (value, expected) in [
        ("\"15550100\",145", Some("+15550100")),
        ("\"0015550100\",129", Some("0015550100")),
        ("\"002B00310035003500350030003100300030\",145", Some("+15550100")),
        ("\"\",129", None),
    ] {
        rig.on("AT+CSCA?", &format!("+CSCA: {value}|OK"));
        assert_eq!(rig.ask(ask::GetSmscAddress).unwrap().as_deref(), expected);
    }
}
