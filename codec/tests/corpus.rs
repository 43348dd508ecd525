//! PDUs from other projects and from real networks, against the values recorded for them.

use std::collections::BTreeMap;
use std::fs;

use ril_codec::sms::{self, Address, Deliver, Incoming, StatusReport, Submit, UserData};
use serde_json::{Value, json};

/// The fields that say where a record came from. Every other field is checked.
const PROVENANCE: &[&str] = &[
    "address_note",
    "cross_check",
    "digits_replaced",
    "direction",
    "expect_by",
    "group",
    "id",
    "note",
    "origin",
    "original_pdu",
    "pdu",
    "source",
    "stated",
];

/// Expectations that the specification contradicts: the record, the field and the right value.
const EXCEPTIONS: &[(&str, &str, &str)] = &[
    // The zone's digits are 0 and A. The corpus reads A as ten quarters of an hour, but by
    // TS 23.040 9.2.3.11 a digit that is not an integer counts as 0.
    ("ofono-status-report-3", "timestamp", "2010-09-21T14:03:46+00:00"),
];

fn records() -> Option<Vec<Value>> {
    let lines = fs::read_to_string(rilhost_testkit::corpus("sms-pdus.jsonl")?).expect("readable");
    let mut records: Vec<Value> =
        lines.lines().map(|line| serde_json::from_str(line).expect("JSON")).collect();
    for &(id, field, right) in EXCEPTIONS {
        let record = records.iter_mut().find(|record| record["id"] == id).expect("a known record");
        assert_ne!(record[field], right, "{id} no longer needs its exception");
        record[field] = json!(right);
    }
    Some(records)
}

#[derive(Debug, PartialEq)]
enum Message {
    Deliver(Deliver),
    Submit(Submit),
    StatusReport(StatusReport),
}

impl Message {
    fn decode(record: &Value, pdu: &[u8]) -> (Option<Address>, Self) {
        let decoded = sms::split_smsc(pdu).and_then(|(smsc, tpdu)| {
            if record["direction"] == "mo" {
                return Ok((smsc, Self::Submit(Submit::decode(tpdu)?)));
            }
            Ok(match Incoming::decode(tpdu)? {
                Incoming::Deliver(deliver) => (smsc, Self::Deliver(deliver)),
                Incoming::StatusReport(report) => (smsc, Self::StatusReport(report)),
            })
        });
        decoded.unwrap_or_else(|error| panic!("{}: {error}", record["id"]))
    }

    fn encode(&self) -> Vec<u8> {
        match self {
            Self::Deliver(deliver) => deliver.encode(),
            Self::Submit(submit) => submit.encode(),
            Self::StatusReport(report) => report.encode(),
        }
        .expect("what was decoded can be encoded")
    }

    fn user_data(&self) -> Option<&UserData> {
        match self {
            Self::Deliver(deliver) => Some(&deliver.user_data),
            Self::Submit(submit) => Some(&submit.user_data),
            Self::StatusReport(_) => None,
        }
    }

    /// The message in the corpus's terms.
    fn describe(&self) -> Value {
        let mut fields = match self {
            Self::Deliver(deliver) => json!({
                "type": "deliver",
                "address": deliver.originator.to_string(),
                "timestamp": deliver.timestamp.map(|time| time.to_string()),
                "mwi": deliver.waiting().first().map(|w| json!({"active": w.active, "store": w.store})),
                "email": deliver.email().map(|mail| json!({"from": mail.from, "body": mail.body})),
            }),
            Self::Submit(submit) => json!({
                "type": "submit",
                "address": submit.destination.to_string(),
                "message_ref": submit.reference,
            }),
            Self::StatusReport(report) => json!({
                "type": "status-report",
                "address": report.recipient.to_string(),
                "timestamp": report.timestamp.map(|time| time.to_string()),
                "message_ref": report.reference,
                "status": report.status,
            }),
        };
        if let Some(data @ UserData { coding, header, payload }) = self.user_data() {
            let shift = header.shift();
            fields["text"] = json!(data.text());
            fields["data"] = json!(hex::encode_upper(payload));
            fields["dcs"] = json!(coding.0);
            fields["dest_port"] = json!(header.ports().map(|ports| ports.destination));
            fields["language"] = json!({"locking": shift.locking, "single": shift.single});
            fields["concat"] = header.concat().map_or(
                Value::Null,
                |part| json!({"ref": part.reference, "total": part.total, "seq": part.sequence}),
            );
        }
        fields
    }
}

fn pdu(record: &Value) -> Vec<u8> {
    hex::decode(record["pdu"].as_str().expect("a string")).expect("hexadecimal")
}

/// An expected object need not give every field.
fn agrees(expected: &Value, actual: &Value) -> bool {
    match expected.as_object() {
        Some(fields) => fields.iter().all(|(name, value)| agrees(value, &actual[name])),
        None => expected == actual,
    }
}

#[test]
fn every_record_decodes_to_its_expected_values() {
    let Some(records) = records() else { return };
    let mut faults = Vec::new();
    for record in &records {
        let (smsc, message) = Message::decode(record, &pdu(record));
        let mut actual = message.describe();
        actual["smsc"] = json!(smsc.map(|smsc| smsc.to_string()));
        for (field, expected) in record.as_object().unwrap() {
            if !PROVENANCE.contains(&field.as_str()) && !agrees(expected, &actual[field]) {
                faults
                    .push(format!("{} {field}: {} is not {expected}", record["id"], actual[field]));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_record_survives_encoding() {
    for record in records().unwrap_or_default() {
        let (smsc, message) = Message::decode(&record, &pdu(&record));
        let again = sms::join_smsc(smsc.as_ref(), &message.encode());
        assert_eq!(Message::decode(&record, &again), (smsc, message), "{}", record["id"]);
    }
}

#[test]
fn every_group_joins_to_the_text_of_its_parts() {
    let Some(records) = records() else { return };
    let mut groups = BTreeMap::<&str, Vec<&Value>>::new();
    for record in &records {
        if let Some(group) = record["group"].as_str() {
            groups.entry(group).or_default().push(record);
        }
    }
    assert!(!groups.is_empty());
    for (group, mut parts) in groups {
        parts.sort_by_key(|part| part["concat"]["seq"].as_u64());
        let expected: Option<String> = parts.iter().map(|part| part["text"].as_str()).collect();
        let messages: Vec<_> =
            parts.iter().map(|part| Message::decode(part, &pdu(part)).1).collect();
        let joined = sms::join_text(messages.iter().filter_map(Message::user_data));
        assert_eq!(joined, expected, "{group}");
    }
}
