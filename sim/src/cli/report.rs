//! What the simulator prints.

use std::path::Path;

use serde::Serialize;

use crate::{Call, Coverage, Direction, Snapshot};

/// The line that says where the ports and the control socket are.
pub fn ready(at: Option<&Path>, qmi: Option<&Path>, control: &Path, json: bool) -> String {
    let places = [
        ("at", "AT port", at),
        ("qmi", "QMI port", qmi),
        ("control", "control socket", Some(control)),
    ];
    let places =
        places.into_iter().filter_map(|(key, name, path)| Some((key, name, path?.display())));
    if json {
        serde_json::Value::from_iter(places.map(|(key, _, path)| (key, path.to_string())))
            .to_string()
    } else {
        let places = Vec::from_iter(places.map(|(_, name, path)| format!("{name} {path}")));
        format!("simulator ready: {}", places.join(", "))
    }
}

/// A snapshot for people to read.
pub fn describe(snapshot: &Snapshot) -> String {
    let Snapshot { sim, registration, waiting, stored, .. } = snapshot;
    let Coverage { state, technology, signal_dbm, area, cell } = snapshot.coverage;
    let lock = if sim.pin_enabled { "enabled" } else { "disabled" };
    let tries = format!("{} PIN and {} PUK tries left", sim.pin_attempts, sim.puk_attempts);
    let place = format!("area {area}, cell {cell}");
    let network = registration.plmn.as_ref().map(|plmn| format!(" on {plmn}")).unwrap_or_default();

    let mut rows = vec![
        ("radio", word(snapshot.radio)),
        ("sim", format!("{}, PIN {lock}, {tries}", word(sim.state))),
        ("coverage", format!("{}, {technology}, {signal_dbm} dBm, {place}", word(state))),
        ("registration", word(registration.state) + &network),
        ("auto-answer", if snapshot.auto_answer { "on" } else { "off" }.to_owned()),
        ("texts", format!("{waiting} waiting in the service centre, {stored} stored in the phone")),
        ("qmi clients", snapshot.qmi.clients.to_string()),
    ];
    let sessions = snapshot.sessions.iter();
    rows.extend(
        sessions.map(|session| ("data", format!("{} on {}", session.address, session.apn))),
    );
    rows.extend(snapshot.calls.iter().map(|call| ("call", describe_call(call))));
    let received = snapshot.received.iter();
    rows.extend(received.map(|text| ("received", format!("to {}: {:?}", text.to, text.text))));

    let lines: Vec<_> = rows.iter().map(|(label, value)| format!("{label:<13} {value}")).collect();
    lines.join("\n")
}

fn describe_call(call: &Call) -> String {
    let way = match call.direction {
        Direction::Out => "to",
        Direction::In => "from",
    };
    let notes: String = [
        (call.withheld, ", withheld"),
        (call.multiparty, ", in conference"),
        (call.emergency, ", emergency"),
    ]
    .into_iter()
    .filter_map(|(applies, note)| applies.then_some(note))
    .collect();
    format!("{} {way} {}, {}{notes}", call.id, call.number, word(call.state))
}

/// The word that the JSON form has for an enum value.
fn word(value: impl Serialize) -> String {
    serde_json::to_string(&value).unwrap_or_default().replace('"', "")
}
