use std::time::Duration;

use ril_sdk::at::{CallResult, Command, Error, MAX_LINE_BYTES, MAX_LINES};
use ril_sdk::wit::{Errno, Failure, FailureDetail};

use crate::rig::{Rig, SECOND, TIMEOUT};

#[test]
fn echo_and_unsolicited_lines_are_no_part_of_an_answer() {
    let mut rig = Rig::ready();
    let output = "AT+CSQ\r\r\nRING\r\n+CMT: ,2\r\n00AB\r\n+CSQ: 18,99\r\n+CDS: 1\nCD\nOK\r\n";
    assert_eq!(rig.ask("AT+CSQ", output).lines(), ["+CSQ: 18,99"]);
    assert_eq!(rig.reports(), ["RING", "+CMT: ,2 / 00AB", "+CDS: 1 / CD"]);
}

#[test]
fn a_delivered_pdu_is_told_from_a_listed_one() {
    let mut rig = Rig::ready();
    let output = "+CMGL: 1,0,,1\r\n+CMT: ,1\r\nBB\r\nRING\r\nAA\r\n+CMGL: 2,0,,1\r\nCC\r\nOK\r\n";
    let reply = rig.ask("AT+CMGL=4", output).outcome().unwrap().unwrap();
    let pdus: Vec<_> = reply.lines().iter().map(|line| line.pdu()).collect();
    assert_eq!(pdus, [Some("AA"), Some("CC")]);
    assert_eq!(rig.reports(), ["+CMT: ,1 / BB", "RING"]);
}

#[test]
fn a_report_whose_pdu_is_lost_swallows_nothing() {
    let mut rig = Rig::ready();
    assert!(rig.ask("AT", "+CMT: ,2\r\nOK\r\n").lines().is_empty());
    rig.feed("+CDS: 2\r\n");
    rig.host.advance(SECOND);
    assert_eq!(rig.reports(), ["+CMT: ,2", "+CDS: 2"]);
}

#[test]
fn registration_reports_are_told_from_the_answer() {
    let reports = ["5", "2,,", "1,\"0001\",\"0010\",7", "1,0001,0010,0", "1,5,2715", "1,8BE3,2B,7"];
    let answers = ["0,1", "2,1,0001,0010", "002,0011,\"0f0d\",\"14c3\"", "2, 5, 1F00, 79D903 ,7"];
    for (command, name) in [("AT+CREG?", "+CREG"), ("AT+C5GREG?", "+C5GREG")] {
        for (report, answer) in reports.iter().flat_map(|r| answers.map(|answer| (r, answer))) {
            let (report, answer) = (format!("{name}: {report}"), format!("{name}: {answer}"));
            let mut rig = Rig::ready();
            let sent = rig.ask(command, &format!("{report}\r\n{answer}\r\n{report}\r\nOK\r\n"));
            assert_eq!(sent.lines(), [answer]);
            assert_eq!(rig.reports(), [report.clone(), report]);
        }
    }
}

#[test]
fn a_report_that_a_setting_causes_is_unsolicited() {
    let mut rig = Rig::ready();
    assert!(rig.ask("AT+CREG=2", "+CREG: 2,1\r\nOK\r\n").lines().is_empty());
    assert!(rig.ask("AT+CPIN=\"1234\"", "+CPIN: READY\r\nOK\r\n").lines().is_empty());
    assert_eq!(rig.reports(), ["+CREG: 2,1", "+CPIN: READY"]);
}

#[test]
fn call_results_end_only_dial_and_answer() {
    let mut rig = Rig::ready();
    let dial = Command::dial("5550100", ";");
    assert_eq!(rig.ask(dial, "BUSY\r\n").error(), Error::Call(CallResult::Busy));
    assert_eq!(rig.ask("ATA", "NO CARRIER\r\n").error(), Error::Call(CallResult::NoCarrier));
    assert!(rig.ask("AT+CLCC", "NO CARRIER\r\nBUSY\r\nOK\r\n").lines().is_empty());
    assert_eq!(rig.reports(), ["NO CARRIER", "BUSY"]);
}

#[test]
fn answers_without_a_prefix_are_checked_by_shape() {
    let mut rig = Rig::ready();
    let imsi = rig.ask("AT+CIMI", "DST: 1\r\n001010123456789\r\n7\r\nOK\r\n");
    assert_eq!(imsi.lines(), ["001010123456789"]);
    let firmware = rig.ask("AT+CGMR", "RING\r\nRevision:1418B04\r\n*PSUTTZ: 1\r\nOK\r\n");
    assert_eq!(firmware.lines(), ["Revision:1418B04"]);
    let own = Command::new("AT+X").expecting(|line| line.text().starts_with('v'));
    assert_eq!(rig.ask(own, "v1\r\n+X: 1\r\nOK\r\n").lines(), ["v1"]);
    assert_eq!(rig.reports(), ["DST: 1", "7", "RING", "*PSUTTZ: 1", "+X: 1"]);
}

#[test]
fn a_stray_quote_only_delays_the_result() {
    let mut rig = Rig::ready();
    let sent = rig.ask("AT+COPS?", "+COPS: 0,0,\"Test\r\nOK\r\n");
    assert_eq!(sent.outcome(), None);
    rig.host.advance(SECOND);
    assert_eq!(sent.lines(), ["+COPS: 0,0,\"Test"]);
}

#[test]
fn errors_keep_their_codes_in_either_form() {
    let mut rig = Rig::ready();
    for (result, error) in [
        ("ERROR", Error::Refused),
        ("+CME ERROR:10", Error::Cme(10)),
        ("+CME ERROR: SIM not inserted", Error::Cme(10)),
        ("+CMS ERROR: (U)SIM not inserted", Error::Cms(310)),
        ("+CME ERROR: PLMN not allowed (#11)", Error::Cme(111)),
        ("+CMS ERROR: 350", Error::Cms(350)),
        ("+CME ERROR: out of cheese", Error::Worded("+CME ERROR: out of cheese".into())),
    ] {
        assert_eq!(rig.ask("AT+X", &format!("\r\n{result}\r\n")).error(), error);
    }
    assert_eq!(Failure::from(Error::Cms(350)), Errno::ModemErr.with(FailureDetail::SmsCause(350)));
}

#[test]
fn a_pdu_is_written_at_the_prompt_and_may_take_minutes() {
    let mut rig = Rig::ready();
    rig.ask("ATE0", "\r\nOK\r\n");
    rig.written();
    let command = Command::new("AT+CMGS").number(1_u8).pdu(&[0, 0xAB]);
    let sent = rig.ask(command.timeout(Duration::from_secs(240)), "\r\nRING\r\n");
    assert_eq!(rig.written(), "AT+CMGS=1\r");
    rig.feed("\r\n> ");
    assert_eq!(rig.written(), "00AB\x1a");
    rig.host.advance(Duration::from_secs(135));
    rig.feed("00AB\x1a\r\n+CMGS: 7\r\n\r\nOK\r\n");
    assert_eq!(sent.lines(), ["+CMGS: 7"]);
    assert_eq!(rig.reports(), ["RING"]);
}

#[test]
fn a_prompt_that_never_comes_is_escaped_from_early() {
    let mut rig = Rig::ready();
    let sent = rig.send(Command::new("AT+CMGS=1").pdu(&[0]).timeout(Duration::from_secs(240)));
    rig.host.advance(TIMEOUT);
    assert_eq!(sent.error(), Error::TimedOut);
    assert_eq!(rig.written(), "AT+CMGS=1\r\x1bAT+CMEE?\r");
}

#[test]
fn an_answer_beyond_the_bounds_fails_and_the_next_works() {
    let mut rig = Rig::ready();
    for output in ["+X: 1\r\n".repeat(MAX_LINES + 1), "x".repeat(MAX_LINE_BYTES + 1)] {
        let sent = rig.send("AT+X");
        rig.feed(output + "\r\nOK\r\n");
        assert_eq!(sent.error(), Error::InvalidResponse);
    }
    assert_eq!(rig.ask("AT+X", "+X: 2\r\nOK\r\n").lines(), ["+X: 2"]);
}

#[test]
fn commands_run_one_at_a_time_and_may_be_abandoned() {
    let mut rig = Rig::ready();
    let [sent, queued, last] = ["AT+X=1", "AT+X=2", "AT+X=3"].map(|command| rig.send(command));
    sent.caller.abort();
    queued.caller.abort();
    rig.run();
    assert_eq!(rig.written(), "AT+X=1\r");
    rig.feed("+X: 1\r\nOK\r\n");
    assert_eq!(rig.written(), "AT+X=3\r");
    rig.feed("+X: 3\r\nOK\r\n");
    assert_eq!(last.lines(), ["+X: 3"]);
    rig.host.advance(TIMEOUT);
    assert!(rig.host.is_idle());
}
