//! Real modems' output, through the whole plugin.
//!
//! Two records depart from their expected values, each for a reason given where it is handled:
//! `clcc-06` and `cmgl-02`.

use std::fs;

use ril_sdk::wit::call::{CallDirection, CallState};
use ril_sdk::wit::card::ApplicationState;
use ril_sdk::wit::cell::RadioTechnology as Technology;
use ril_sdk::wit::network::{SelectionMode, Unsolicited::VoiceNetworkStateChanged};
use ril_sdk::wit::registration::RegistrationState as State;
use ril_sdk::wit::sms::Unsolicited::{NewSms, NewSmsStatusReport};
use ril_sdk::wit::{Errno, FailureDetail, requests as ask};
use serde_json::{Value, json};

use crate::inbox::{ACCEPT, messages};
use crate::rig::Rig;
use crate::sim::{GET_IMSI, READ_ICCID};

/// The kinds that belong to requests that the plugin does not have. `crsm` reads only EF_SPN.
const UNUSED: [&str; 12] = [
    "ccfc",
    "cclk",
    "ccwa-query",
    "cgact",
    "cgcontrdp",
    "cgdcont",
    "cgpaddr",
    "cnum",
    "cops-list",
    "crsm",
    "cusd",
    "nitz",
];

struct Record {
    id: String,
    kind: String,
    command: Option<String>,
    /// Joined as the rig wants them.
    lines: String,
    expect: Value,
}

impl Record {
    fn parse(line: &str) -> Self {
        let record: Value = serde_json::from_str(line).expect("a JSON line");
        let text = |value: &Value| value.as_str().expect("a string").to_owned();
        let lines: Vec<_> = record["lines"].as_array().expect("lines").iter().map(text).collect();
        Self {
            id: text(&record["id"]),
            kind: text(&record["kind"]),
            command: record["command"].as_str().map(Into::into),
            lines: lines.join("|"),
            expect: record["expect"].clone(),
        }
    }

    /// A plugin whose modem gives this record as the answer to its command.
    fn rig(&self) -> Rig {
        Rig::ready(&[(self.command.as_deref().expect("a command"), &self.lines)])
    }

    #[track_caller]
    fn check(&self, key: &str, found: Value) {
        assert_eq!(found, self.expect[key], "{key} of {}", self.id);
    }
}

#[test]
fn every_record_gives_its_expected_value() {
    let Some(path) = rilhost_testkit::corpus("at-responses.jsonl") else { return };
    let text = fs::read_to_string(path).unwrap();
    let mut checked = 0;
    for record in text.lines().map(Record::parse) {
        let check: fn(&Record) = match record.kind.as_str() {
            "creg" | "cgreg" | "cereg" | "c5greg" => registration,
            "cops" => operator,
            "csq" | "cesq" => signal,
            "clcc" | "clip" | "ccwa" => calls,
            "cpin" => card,
            "iccid" | "iccid-value" | "cgsn" | "cimi" | "csca" => identity,
            "cmt" | "cds" | "cmgr" => message,
            "cmti" | "cdsi" | "cmgl" => storage,
            "cnmi-test" => indications,
            "error" => error,
            kind if UNUSED.contains(&kind) => continue,
            kind => panic!("the kind {kind} is neither checked nor known to be unused"),
        };
        check(&record);
        checked += 1;
    }
    assert!(checked >= 141, "only {checked} records were checked");
}

fn registration(record: &Record) {
    let name = format!("+{}", record.kind.to_uppercase());
    let query = format!("AT{name}?");
    let read = |rig: &mut Rig| match record.kind.as_str() {
        "creg" => rig.ask(ask::VoiceRegistrationState).expect("an answer"),
        _ => rig.ask(ask::DataRegistrationState).expect("an answer"),
    };
    let mut rig = Rig::ready(&[(&query, &record.lines)]);
    if record.command.is_none() {
        rig.say(&record.lines);
        assert!(rig.was_raised(VoiceNetworkStateChanged), "{}", record.id);
        // A report's values are read by asking. If it is not taken for the answer, it lacks <n>.
        rig.on(&query, &format!("{}|OK", record.lines));
        read(&mut rig);
        if rig.was_raised(VoiceNetworkStateChanged) {
            rig.on(&query, &format!("{}|OK", record.lines.replacen(':', ": 2,", 1)));
        }
    }
    let found = read(&mut rig);
    let status = match record.expect["stat"].as_u64() {
        Some(0 | 11) => (State::NotRegistered, false),
        Some(1) => (State::Registered, false),
        Some(2) => (State::Searching, false),
        Some(3) => (State::Denied, false),
        Some(5 | 10) => (State::Registered, true),
        Some(6) => (State::SmsOnly, false),
        None => (State::Unknown, false),
        Some(other) => panic!("no expectation for {other}"),
    };
    assert_eq!((found.state, found.roaming), status, "{}", record.id);
    record.check("lac", json!(found.area));
    record.check("ci", json!(found.cell));
    let act = found.technology.map(|technology| match technology {
        Technology::Gsm => 0,
        Technology::Umts => 2,
        Technology::Edge => 3,
        Technology::Lte => 7,
        Technology::NrSa => 11,
        other => panic!("no expectation for {other}"),
    });
    // Registration by +C5GREG is on NR, whether or not the modem says so.
    let is_implied = record.expect["act"].is_null() && record.kind == "c5greg" && act == Some(11);
    record.check("act", json!(act.filter(|_| !is_implied)));
}

fn operator(record: &Record) {
    let mut rig = record.rig();
    let found = rig.ask(ask::Operator).expect("an answer");
    let in_format = match record.expect["format"].as_u64() {
        Some(0) => found.long_name,
        _ => found.plmn.map(|plmn| plmn.mcc + &plmn.mnc),
    };
    record.check("operator", json!(in_format));
    let mode = rig.ask(ask::QueryNetworkSelectionMode).expect("an answer");
    record.check("mode", json!(u8::from(mode == SelectionMode::Manual)));
}

fn signal(record: &Record) {
    let found = record.rig().ask(ask::SignalStrength).expect("an answer");
    if record.kind == "csq" {
        return record.check("rssi", json!(found.rssi_dbm.map_or(99, |dbm| (dbm + 113) / 2)));
    }
    let (lte, wcdma) = (found.lte.unwrap_or_default(), found.wcdma.unwrap_or_default());
    let gsm = found.gsm.unwrap_or_default();
    for (key, level, per_unit) in [
        ("rssi_dbm", gsm.rssi_dbm, 1.0),
        ("rscp_dbm", wcdma.rscp_dbm, 1.0),
        ("ecno_db", wcdma.ecno_tenths_db, 10.0),
        ("rsrp_dbm", lte.rsrp_dbm, 1.0),
        ("rsrq_db", lte.rsrq_tenths_db, 10.0),
    ] {
        record.check(key, json!(level.map(|level| f64::from(level) / per_unit)));
    }
    record.check("ber", json!(gsm.bit_error_class.unwrap_or(99)));
}

fn calls(record: &Record) {
    if record.kind != "clcc" {
        let mut rig = Rig::ready(&[("AT+CLCC", "+CLCC: 1,1,4,0,0|OK")]);
        rig.say(&record.lines);
        let calls = rig.ask(ask::GetCurrentCalls).expect("an answer");
        return record.check("number", json!(calls[0].number));
    }
    let answer = format!("{}|OK", record.lines.trim_end_matches("|OK"));
    let calls = Rig::ready(&[("AT+CLCC", &answer)]).ask(ask::GetCurrentCalls).expect("an answer");
    if record.id == "clcc-06" {
        // Its call has ended, and the contract lists only those that have not.
        return assert_eq!(calls, []);
    }
    let voice_calls = calls.iter().filter(|call| call.voice).map(|call| {
        use CallState::{Active, Alerting, Dialing, Holding, Incoming, Waiting};
        let states = [Active, Holding, Dialing, Alerting, Incoming, Waiting];
        json!({
            "index": call.index,
            "dir": u8::from(call.direction == CallDirection::Incoming),
            "stat": states.iter().position(|&state| state == call.state),
            "number": call.number,
        })
    });
    record.check("voice_calls", voice_calls.collect());
}

fn card(record: &Record) {
    let mut rig = Rig::ready(&[]);
    rig.once("AT+CPIN?", &record.lines);
    let token = rig.start(ask::GetSimStatus);
    // cpin-05 never ends in OK.
    rig.wait(10);
    let response = rig.host.outcome(token).expect("an end").expect("an answer");
    let status =
        <ask::GetSimStatus as ril_sdk::wit::TypedRequest>::reply(response).expect("a status");
    let expected = match record.expect["state"].as_str() {
        Some("READY" | "SIM PUK2") => ApplicationState::Ready,
        Some("SIM PIN") => ApplicationState::PinRequired,
        Some("PH-NET PIN") => ApplicationState::Personalization,
        other => panic!("no expectation for {other:?}"),
    };
    assert_eq!(status.applications[0].state, expected, "{}", record.id);
}

fn identity(record: &Record) {
    let iccid = |mut rig: Rig| json!(rig.ask(ask::GetSimStatus).expect("an answer").iccid);
    match record.kind.as_str() {
        "cgsn" => record.check("imei", json!(record.rig().ask(ask::GetImei).ok())),
        "cimi" => record.check("imsi", json!(record.rig().ask(GET_IMSI).ok())),
        "csca" => record.check("number", json!(record.rig().ask(ask::GetSmscAddress).ok())),
        "iccid" => record.check("iccid", iccid(record.rig())),
        _ => {
            for (command, start) in [(READ_ICCID, "+CRSM: 144,0,"), ("AT+CCID", "")] {
                let answer = format!("{start}{}|OK", record.lines);
                record.check("iccid", iccid(Rig::ready(&[(command, &answer)])));
            }
        }
    }
}

fn message(record: &Record) {
    let mut rig = Rig::ready(&[("AT+CMGR=1", &record.lines)]);
    rig.say(if record.kind == "cmgr" { "+CMTI: \"ME\",1" } else { &record.lines });
    let messages = messages(&mut rig);
    let [NewSms(found) | NewSmsStatusReport(found)] = &messages[..] else {
        panic!("{}: {messages:?}", record.id)
    };
    let pdu = hex::decode(record.expect["pdu"].as_str().expect("a PDU")).expect("hexadecimal");
    assert_eq!(found.tpdu, pdu[1 + usize::from(pdu[0])..], "{}", record.id);
    assert_eq!(found.smsc.is_some(), pdu[0] > 0, "{}", record.id);
    if record.kind != "cmgr" {
        assert_eq!(matches!(messages[0], NewSms(_)), record.kind == "cmt", "{}", record.id);
    }
}

fn storage(record: &Record) {
    let mut rig = Rig::ready(&[]);
    let places: Vec<_> = match record.expect["messages"].as_array() {
        // cmgl-02 lists only sent messages, which stay where they are.
        Some(listed) => listed.iter().filter(|entry| entry["stat"].as_u64() < Some(2)).collect(),
        None => vec![&record.expect],
    };
    for place in &places {
        rig.on(&format!("AT+CMGR={}", place["index"]), "+CMGR: 0,,1|0004|OK");
        rig.on(&format!("AT+CMGD={}", place["index"]), "OK");
    }
    if record.kind == "cmgl" {
        rig.once("AT+CMGL=4", &record.lines);
        rig.say("SMS DONE");
    } else {
        rig.say(&record.lines);
    }
    while rig.ask(ACCEPT).is_ok() {}
    let commands = rig.commands();
    let read: Vec<_> = commands.iter().filter_map(|sent| sent.strip_prefix("AT+CMGR=")).collect();
    let expected: Vec<_> = places.iter().map(|place| place["index"].to_string()).collect();
    assert_eq!(read, expected, "{}", record.id);
    if record.kind != "cmgl" {
        let selected = commands.iter().find_map(|sent| sent.strip_prefix("AT+CPMS="));
        record.check("mem", json!(selected.unwrap_or("ME").trim_matches('"')));
    }
}

fn indications(record: &Record) {
    let mut rig = Rig::new(&[], &[("AT+CNMI=?", &record.lines)]);
    rig.open();
    let commands = rig.commands();
    let tried: Vec<_> = commands.iter().filter_map(|sent| sent.strip_prefix("AT+CNMI=")).collect();
    assert!(tried.len() > 1, "{}", record.id);
    for values in &tried[1..] {
        for (key, value) in ["mode", "mt", "bm", "ds", "bfr"].into_iter().zip(values.split(',')) {
            let listed = record.expect[key].as_array().expect("a list");
            assert!(listed.contains(&value.parse().expect("a number")), "{key} of {}", record.id);
        }
    }
}

fn error(record: &Record) {
    let mut rig = Rig::ready(&[("AT+CGMR", &record.lines)]);
    let failure = rig.ask(ask::BasebandVersion).expect_err("a failure");
    let code = record.expect["code"].as_u64().and_then(|code| code.try_into().ok());
    let detail = match record.expect["error"].as_str() {
        Some("cms") => code.map(FailureDetail::SmsCause),
        _ => code.map(FailureDetail::EquipmentCause),
    };
    assert_eq!((failure.code, failure.detail), (Errno::ModemErr, detail), "{}", record.id);
}
