//! The API's values, for people.

use rilhost_api::methods::{Reloaded, SlotStatus, Snapshot};
use rilhost_runtime::{PluginHealth, PortHealth};
use rilhost_telephony::{Call, Change, Direction, Event, Message, Service, Signal, Sim};
use serde_json::Value;

use crate::output::{harmless, readable_json};

pub fn list<T>(items: &[T], render: fn(&T) -> String, none: &str) -> String {
    if items.is_empty() {
        return none.into();
    }
    items.iter().map(render).collect::<Vec<_>>().join("\n")
}

/// The parts that are known, on one line.
fn facts(parts: impl IntoIterator<Item = Option<String>>) -> String {
    let known: Vec<_> = parts.into_iter().flatten().collect();
    if known.is_empty() { "unknown".into() } else { harmless(&known.join(", ")) }
}

fn labelled(label: &str, value: Option<impl ToString>) -> Option<String> {
    Some(format!("{label} {}", value?.to_string()))
}

pub fn status(snapshot: &Snapshot) -> String {
    list(&snapshot.slots, slot, "no slots")
}

fn slot(SlotStatus { slot, phone, health }: &SlotStatus) -> String {
    let modem =
        [labelled("IMEI", phone.imei.as_ref()), labelled("firmware", phone.baseband.as_ref())];
    let mut rows = vec![("plugin", plugin(&health.plugin))];
    rows.extend(health.ports.iter().map(|health| ("port", port(health))));
    rows.extend([
        ("modem", facts(modem)),
        ("radio", phone.radio.to_string()),
        ("SIM", sim(&phone.sim)),
        ("service", service(&phone.service)),
        ("signal", signal(phone.signal)),
    ]);
    rows.extend(phone.calls.iter().map(|each| ("", call(each))));
    let rows: String = rows.iter().map(|(name, value)| format!("\n  {name:<8} {value}")).collect();
    format!("slot {slot}{rows}")
}

fn plugin(plugin: &PluginHealth) -> String {
    facts([
        Some(format!("{} {} ({})", plugin.name, plugin.version, plugin.runtime)),
        (!plugin.running).then(|| "waiting to restart".into()),
        labelled("restarts:", Some(plugin.restarts).filter(|&count| count > 0)),
        labelled("last because", plugin.last_fault.as_ref()),
        labelled("breaches of contract:", Some(plugin.violations).filter(|&count| count > 0)),
    ])
}

fn port(port: &PortHealth) -> String {
    let state = if port.open { "open" } else { "closed" };
    facts([Some(format!("{}: {}, {state}", port.name, port.address)), port.error.clone()])
}

fn sim(sim: &Sim) -> String {
    facts([
        Some(sim.state.to_string()),
        labelled("tries left:", sim.tries_left),
        labelled("IMSI", sim.imsi.as_ref()),
        labelled("ICCID", sim.iccid.as_ref()),
    ])
}

fn service(service: &Service) -> String {
    facts([
        Some(service.state.to_string()),
        service.roaming.then(|| "roaming".into()),
        service.operator.clone(),
        labelled("network", service.plmn.as_ref()),
        service.technology.map(|technology| technology.to_string()),
        labelled("area", service.area),
        labelled("cell", service.cell),
        labelled("reject cause", service.reject_cause),
    ])
}

fn signal(signal: Signal) -> String {
    let level = |name, dbm: Option<i16>| Some(format!("{name} {} dBm", dbm?));
    facts([level("RSSI", signal.rssi_dbm), level("RSRP", signal.rsrp_dbm)])
}

fn party(direction: Direction, address: Option<&str>) -> String {
    let way = if direction == Direction::In { "from" } else { "to" };
    format!("{way} {}", harmless(address.unwrap_or("an unknown number")))
}

pub fn call(call: &Call) -> String {
    let state = facts([
        Some(call.state.to_string()),
        call.multiparty.then(|| "in a conference".into()),
        call.end_reason.map(|reason| reason.to_string()),
    ]);
    format!("call {} {}: {state}", call.id, party(call.direction, call.number.as_deref()))
}

pub fn message(message: &Message) -> String {
    let Message { id, direction, address, text, data, state, time, .. } = message;
    let content = facts([text.clone(), labelled("data", data.as_ref())]);
    format!("message {id} {}, {time}, {state}: {content}", party(*direction, address.as_deref()))
}

pub fn event(Event { slot, change }: &Event) -> String {
    let change = match change {
        Change::Radio(state) => format!("radio: {state}"),
        Change::Sim(value) => format!("SIM: {}", sim(value)),
        Change::Service(value) => format!("service: {}", service(value)),
        Change::Signal(value) => format!("signal: {}", signal(*value)),
        Change::Call(value) => call(value),
        Change::Message(value) => message(value),
    };
    format!("slot {slot}: {change}")
}

pub fn response(payload: &Value) -> String {
    match payload {
        Value::Null => "done".into(),
        Value::String(text) => harmless(text),
        _ => readable_json(payload),
    }
}

pub fn reloaded(Reloaded { changed, needs_restart }: &Reloaded) -> String {
    let slots = list(changed, |slot| format!("slot {slot} changed"), "no slot changed");
    needs_restart
        .iter()
        .fold(slots, |text, key| format!("{text}\n`{key}` changes at the next start"))
}
