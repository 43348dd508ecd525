use ril_sdk::wit::call::Unsolicited::{CallRing, CallStateChanged};
use ril_sdk::wit::call::{CallDirection, CallSelector, CallState, ClirOverride, Dial};
use ril_sdk::wit::call_cause::CallEndCause;
use ril_sdk::wit::party::Presentation;
use ril_sdk::wit::{Errno, requests as ask};

use crate::rig::Rig;

fn dial(number: &str, clir: Option<ClirOverride>) -> ask::Dial {
    ask::Dial(Dial { number: number.into(), clir, emergency: false, uus: None })
}

fn hangup(index: u8) -> ask::Hangup {
    ask::Hangup(CallSelector { index })
}

#[test]
fn each_operation_is_one_command_and_a_hint() {
    let cases: [(ril_sdk::wit::Request, _); 8] = [
        (dial("+15550100", None).into(), "ATD+15550100;"),
        (dial("5550100", Some(ClirOverride::Hide)).into(), "ATD5550100I;"),
        (dial("5550100", Some(ClirOverride::Show)).into(), "ATD5550100i;"),
        (ask::Answer.into(), "ATA"),
        (hangup(2).into(), "AT+CHLD=12"),
        (ask::HangupWaitingOrBackground.into(), "AT+CHLD=0"),
        (ask::HangupForegroundResumeBackground.into(), "AT+CHLD=1"),
        (ask::SwitchWaitingOrHoldingAndActive.into(), "AT+CHLD=2"),
    ];
    for (request, command) in cases {
        let mut rig = Rig::ready(&[(command, "OK")]);
        let token = rig.start(request);
        assert!(rig.host.outcome(token).unwrap().is_ok(), "{command}");
        assert_eq!(rig.commands(), [command]);
        assert!(rig.was_raised(CallStateChanged));
    }
}

#[test]
fn a_number_cannot_carry_a_command() {
    let mut rig = Rig::ready(&[]);
    assert_eq!(rig.ask(dial("1;+CFUN=0", None)), Err(Errno::InvalidArguments.into()));
    assert_eq!(rig.commands(), [""; 0]);
}

#[test]
fn refusals_are_passed_up() {
    let mut rig =
        Rig::ready(&[("ATA", "NO CARRIER"), ("ATD1;", "+CME ERROR: 30"), ("ATD2;", "BUSY")]);
    assert_eq!(rig.ask(ask::Answer), Err(Errno::InvalidState.into()));
    assert_eq!(rig.ask(dial("1", None)).unwrap_err().code, Errno::NoNetworkFound);
    assert_eq!(rig.ask(dial("2", None)), Ok(()));
}

#[test]
fn chup_ends_a_call_that_chld_will_not_but_never_another() {
    let mut rig =
        Rig::ready(&[("AT+CHUP", "OK"), ("AT+CLCC", "+CLCC: 1,0,3,0,0|+CLCC: 3,0,0,1,0|OK")]);
    assert_eq!(rig.ask(hangup(1)), Ok(()));
    assert_eq!(rig.commands(), ["AT+CHLD=11", "AT+CLCC", "AT+CHUP"]);
    assert_eq!(rig.ask(hangup(2)), Err(Errno::InvalidCallId.into()));
    rig.on("AT+CLCC", "+CLCC: 1,0,3,0,0|+CLCC: 2,0,1,0,0|OK");
    assert_eq!(rig.ask(hangup(1)), Err(Errno::ModemErr.into()));
    assert!(!rig.was_sent("AT+CHUP"));
}

#[test]
fn ath_ends_a_call_where_nothing_else_does() {
    let mut rig = Rig::ready(&[("ATH", "OK"), ("AT+CLCC", "+CLCC: 1,0,0,0,0|OK")]);
    assert_eq!(rig.ask(hangup(1)), Ok(()));
    assert_eq!(rig.commands()[2..], ["AT+CHUP", "AT+CVHU=0", "ATH"]);
}

#[test]
fn udub_leaves_a_held_call_alone() {
    let mut rig = Rig::ready(&[("AT+CHLD=0", "OK"), ("AT+CLCC", "+CLCC: 1,0,1,0,0|OK")]);
    assert_eq!(rig.ask(ask::Udub), Err(Errno::InvalidState.into()));
    assert!(!rig.was_sent("AT+CHLD=0"));
    rig.on("AT+CLCC", "+CLCC: 1,0,1,0,0|+CLCC: 2,1,5,0,0|OK");
    assert_eq!(rig.ask(ask::Udub), Ok(()));
    assert!(rig.was_sent("AT+CHLD=0"));
}

#[test]
fn the_list_marks_data_sessions_and_drops_ended_calls() {
    let answer =
        r#"+CLCC: 1,0,0,1,0,"",128|+CLCC: 2,1,4,0,1,"15550100",145,"Work"|+CLCC: 3,0,6,0,0|OK"#;
    let calls = Rig::ready(&[("AT+CLCC", answer)]).ask(ask::GetCurrentCalls).unwrap();
    let [data, call] = &calls[..] else { panic!("{calls:?}") };
    assert!(!data.voice && call.voice && call.multiparty);
    assert_eq!((call.state, call.direction), (CallState::Incoming, CallDirection::Incoming));
    assert_eq!((call.number.as_deref(), call.name.as_deref()), (Some("+15550100"), Some("Work")));
}

#[test]
fn a_doubtful_list_is_an_error_and_not_an_empty_one() {
    let mut rig = Rig::ready(&[]);
    for answer in ["+CLCC: x|OK", "+CME ERROR: 14", "ERROR"] {
        rig.on("AT+CLCC", answer);
        assert!(rig.ask(ask::GetCurrentCalls).is_err(), "{answer}");
    }
    rig.on("AT+CLCC", "+CME ERROR: 10");
    assert_eq!(rig.ask(ask::GetCurrentCalls), Ok(vec![]));
}

#[test]
fn a_withheld_number_stays_with_its_call_and_no_other() {
    let mut rig = Rig::ready(&[]);
    rig.say("RING|+CLIP: \"\",128,,,,1");
    for (answer, expected) in [
        ("+CLCC: 1,1,4,0,0|OK", Some(Presentation::Restricted)),
        ("+CLCC: 1,1,0,0,0|OK", Some(Presentation::Restricted)),
        ("OK", None),
        ("+CLCC: 1,1,4,0,0|OK", Some(Presentation::Unknown)),
    ] {
        rig.on("AT+CLCC", answer);
        let calls = rig.ask(ask::GetCurrentCalls).unwrap();
        assert_eq!(calls.first().map(|call| call.number_presentation), expected);
    }
}

#[test]
fn every_hint_is_passed_on() {
    let mut rig = Rig::ready(&[]);
    for ring in ["RING", "+CRING: VOICE"] {
        rig.say(ring);
        assert_eq!(rig.unsolicited(), [CallRing(None).into(), CallStateChanged.into()]);
    }
    for hint in ["NO CARRIER", "BUSY", "+CCWA: \"5550100\",129,1", "+CIEV: 3,1", "VOICE CALL: END"]
    {
        rig.say(hint);
        assert_eq!(rig.unsolicited(), [CallStateChanged.into()], "{hint}");
    }
}

#[test]
fn the_cause_is_read_from_words_or_numbers() {
    let mut rig = Rig::ready(&[]);
    assert_eq!(rig.ask(ask::LastCallFailCause).unwrap().cause, CallEndCause::Unspecified);
    for (report, cause) in [
        ("Normal call clearing", CallEndCause::Network(16)),
        ("\"CC setup error\",17,\"User busy\"", CallEndCause::Network(17)),
        ("User alerting, no answer", CallEndCause::Network(19)),
        ("8,21,0", CallEndCause::Network(21)),
        ("Cause:34", CallEndCause::Network(34)),
        ("Error 300", CallEndCause::Other(300)),
        ("No cause information available", CallEndCause::Unspecified),
    ] {
        rig.on("AT+CEER", &format!("+CEER: {report}|OK"));
        let end = rig.ask(ask::LastCallFailCause).unwrap();
        assert_eq!((end.cause, end.vendor_text.as_deref()), (cause, Some(report)));
    }
}
