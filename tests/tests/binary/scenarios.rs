//! What a user does, the same on both plugins in both runtimes.

use rilhost_sim::identity;
use rilhost_tests::{Daemon, Modem, Site};
use serde_json::{Value, json};

use crate::{Backend, on_every_backend};

on_every_backend!(
    status,
    a_call_each_way,
    a_text_each_way,
    a_locked_sim,
    a_modem_that_comes_and_goes,
    a_killed_daemon
);

const FRIEND: &str = "+15550123";

fn start(backend: Backend) -> (Site, Modem, Daemon) {
    let site = Site::warm();
    let (modem, daemon) = (site.modem("m", &[]), site.serve(&backend.slot("m")));
    daemon.in_service(0);
    (site, modem, daemon)
}

fn pick(value: &Value, keys: &[&str]) -> Value {
    keys.iter().map(|key| value[key].clone()).collect()
}

fn status(backend: Backend) {
    let (_site, modem, daemon) = start(backend);
    let slot = daemon.in_service(0);
    assert_eq!(pick(&slot, &["slot", "imei", "radio"]), json!([0, identity::IMEI, "on"]));
    assert_eq!(
        pick(&slot["plugin"], &["name", "runtime", "restarts"]),
        json!([backend.plugin, backend.runtime, 0])
    );
    assert_eq!(
        pick(&slot["sim"], &["state", "imsi", "iccid"]),
        json!(["ready", identity::IMSI, identity::ICCID])
    );
    assert_eq!(pick(&slot["service"], &["roaming", "plmn"]), json!([false, "00101"]));

    modem.ctl(&["coverage", "roaming", "--area", "4660", "--cell", "19088743"]);
    let moved = json!([true, 4660, 19088743]);
    daemon.slot_until(0, |now| pick(&now["service"], &["roaming", "area", "cell"]) == moved);
    assert!(daemon.cli(&["status"]).ok().contains("in-service, roaming"));
    assert_eq!(daemon.json(&["request", "RIL_REQUEST_GET_IMSI"]), identity::IMSI);
}

fn a_call_each_way(backend: Backend) {
    let (_site, modem, daemon) = start(backend);
    let dialled = daemon.json(&["call", "dial", "+1 (555) 01-23"]);
    let calls = daemon.until(&["call", "list"], |calls| calls[0]["state"] == "active");
    assert_eq!(pick(&calls[0], &["id", "number"]), json!([dialled["id"], FRIEND]));
    assert_eq!(modem.ctl(&["state"])["calls"][0]["state"], "active");
    daemon.cli(&["call", "hangup"]).ok();
    modem.until(|now| now["calls"] == json!([]));
    daemon.until(&["call", "list"], |calls| *calls == json!([]));

    modem.ctl(&["ring", "+15550145"]);
    let calls = daemon.until(&["call", "list"], |calls| calls[0]["state"] == "incoming");
    assert_eq!(calls[0]["number"], "+15550145");
    daemon.cli(&["call", "answer"]).ok();
    modem.until(|now| now["calls"][0]["state"] == "active");
    daemon.until(&["call", "list"], |calls| calls[0]["state"] == "active");
    modem.ctl(&["hangup"]);
    daemon.until(&["call", "list"], |calls| *calls == json!([]));
    daemon.cli(&["call", "answer"]).failed(&["no call is ringing"]);

    let log = daemon.log();
    assert!(log.contains("]> DIAL") && log.contains("]< DIAL") && log.contains("[UNSL]< "));
    assert!(!log.contains("55501") && !log.contains(identity::IMSI), "{log}");
}

fn a_text_each_way(backend: Backend) {
    let (_site, modem, daemon) = start(backend);
    let (out, back) = ("\"; ATD1; \x1a\r€".repeat(20), "Grüße \x1b[2J👋".repeat(20));
    daemon.cli(&["sms", "send", FRIEND, &out]).ok();
    assert_eq!(pick(&modem.ctl(&["state"])["received"][0], &["to", "text"]), json!([FRIEND, out]));

    modem.ctl(&["sms", "MyBank", &back]);
    let list = daemon.until(&["sms", "list"], |list| list[1]["state"] == "received");
    let fields = ["direction", "address", "text", "state"];
    assert_eq!(pick(&list[0], &fields), json!(["out", FRIEND, out, "sent"]));
    assert_eq!(pick(&list[1], &fields), json!(["in", "MyBank", back, "received"]));
    modem.until(|now| now["waiting"] == 0 && now["stored"] == 0);

    let readable = daemon.cli(&["sms", "list"]).ok();
    assert!(readable.lines().count() == 2 && !readable.contains(['\x1b', '\r']), "{readable:?}");
}

fn a_locked_sim(backend: Backend) {
    let site = Site::warm();
    let (_modem, daemon) =
        (site.modem("m", &["--pin", "47114711"]), site.serve(&backend.slot("m")));
    daemon.slot_until(0, |now| now["sim"]["state"] == "pin-required");
    daemon.cli(&["sms", "send", FRIEND, "hello"]).failed(&["pin-required"]);
    daemon.cli(&["card", "unlock", "00000000"]).failed(&["password-incorrect", "tries left: 2"]);
    daemon.cli(&["card", "unlock", "47114711"]).ok();
    daemon.in_service(0);
    assert!(!daemon.log().contains("47114711"));
}

fn a_modem_that_comes_and_goes(backend: Backend) {
    let site = Site::warm();
    let daemon = site.serve(&backend.slot("m"));
    for _ in 0..2 {
        daemon
            .slot_until(0, |now| now["radio"] == "unavailable" && now["ports"][0]["open"] == false);
        daemon.cli(&["request", "get-imei"]).failed(&["radio-not-available"]);
        let mut modem = site.modem("m", &[]);
        daemon.in_service(0);
        daemon.cli(&["sms", "send", FRIEND, "hello"]).ok();
        modem.process.terminate();
    }
}

fn a_killed_daemon(backend: Backend) {
    let (site, modem, daemon) = start(backend);
    modem.ctl(&["sms", FRIEND, "before"]);
    daemon.talk("0");
    drop(daemon);
    modem.ctl(&["sms", FRIEND, "meanwhile"]);

    let mut daemon = site.serve(&backend.slot("m"));
    daemon.until(&["call", "list"], |calls| calls[0]["state"] == "active");
    modem.until(|now| now["waiting"] == 0 && now["stored"] == 0);
    let list = daemon.json(&["sms", "list"]);
    assert_eq!(
        json!([list[0]["text"], list[1]["text"], list[2]]),
        json!(["before", "meanwhile", null])
    );

    assert_eq!(daemon.process.terminate(), Some(0));
    assert!(!daemon.socket.exists());
    assert_eq!(modem.ctl(&["state"])["calls"][0]["state"], "active");
}
