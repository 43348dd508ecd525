//! Changing a slot's backend while it runs.

use std::fs;

use rilhost_tests::{Site, built, eventually};
use rustix::process::Signal;
use serde_json::json;

use crate::{AT, QMI};

#[test]
fn a_call_its_texts_and_a_client_outlive_every_swap() {
    let site = Site::warm();
    let (modem, _other) = (site.modem("m", &[]), site.modem("n", &[]));
    let neighbour = AT.slot("n");
    let daemon = site.serve(&(AT.slot("m") + &neighbour));
    daemon.in_service(0);
    let calls = daemon.talk("0");
    let mut client = daemon.connect();
    client.call("subscribe", json!({"slot": 0}));

    let backends = [QMI, AT.native(), QMI.native(), QMI, AT];
    for (round, backend) in backends.into_iter().enumerate() {
        site.configure(&(backend.slot("m") + &neighbour));
        modem.ctl(&["sms", "+15550145", &format!("{round} ").repeat(400)]);
        assert_eq!(daemon.json(&["reload"])["changed"], json!([0]));
        let plugin = &daemon.json(&["status"])["slots"][0]["plugin"];
        assert_eq!(
            json!([plugin["name"], plugin["runtime"]]),
            json!([backend.plugin, backend.runtime])
        );
        assert_eq!(daemon.json(&["call", "list"]), calls);
    }
    modem.until(|now| now["waiting"] == 0 && now["stored"] == 0);
    let list = daemon.json(&["sms", "list"]);
    let mut texts: Vec<_> =
        list.as_array().unwrap().iter().map(|m| m["text"].as_str().unwrap()).collect();
    texts.sort_unstable();
    assert_eq!(
        texts,
        (0..backends.len()).map(|round| format!("{round} ").repeat(400)).collect::<Vec<_>>()
    );

    // The subscriber is still there, and the first that it hears of the call is its end.
    daemon.cli(&["call", "hangup"]).ok();
    let mut events = std::iter::from_fn(|| client.read()).map(|mut line| line["params"].take());
    let news = events.find(|event| event["event"] == "call" || event["event"] == "radio").unwrap();
    assert_eq!(news["value"]["id"], calls[0]["id"]);
    assert!(news["value"]["state"].as_str().unwrap().starts_with("disconnect"), "{news}");
    assert_eq!(daemon.log().matches("slot 1: [UNSL]< UNSOL_RIL_CONNECTED").count(), 1);
}

#[test]
fn overwriting_a_plugins_file_and_sighup_upgrade_it() {
    for extension in ["wasm", "so"] {
        let site = Site::warm();
        let (_modem, file) = (site.modem("m", &[]), site.path(&format!("acme.{extension}")));
        let original = fs::read(built(&format!("plugins/reference-ril.{extension}"))).unwrap();
        fs::write(&file, &original).unwrap();
        let daemon =
            site.serve(&format!("[[slot]]\nplugin = 'acme.{extension}'\nports.at = 'm/at'"));
        daemon.in_service(0);
        let calls = daemon.talk("0");
        assert_eq!(daemon.json(&["reload"])["changed"], json!([]));

        // The new version takes the modem's model for its firmware.
        fs::write(&file, crate::replace(&original, b"AT+CGMR", b"AT+CGMM")).unwrap();
        daemon.process.signal(Signal::HUP);
        eventually(|| daemon.log(), |log| log.contains("slots changed: [0]"));
        assert_eq!(daemon.json(&["request", "baseband-version"]), rilhost_sim::identity::MODEL);
        assert_eq!(daemon.json(&["call", "list"]), calls);
    }
}

#[test]
fn a_reload_that_fails_leaves_the_old_backend_serving() {
    let site = Site::warm();
    let (_modem, daemon) = (site.modem("m", &[]), site.serve(&AT.slot("m")));
    daemon.in_service(0);
    let calls = daemon.talk("0");
    let starts = || daemon.log().matches("UNSOL_RIL_CONNECTED").count();
    let refused = |configuration: String, phrases: &[&str]| {
        site.configure(&configuration);
        daemon.cli(&["reload"]).failed(phrases);
        assert_eq!(daemon.in_service(0)["plugin"]["name"], AT.plugin);
        assert_eq!(daemon.json(&["call", "list"]), calls);
    };

    refused(QMI.slot("m").replace("ports", "prots"), &["line 5", "`ports`"]);
    refused(QMI.slot("m") + "[[slot]]\nplugin = 'gone.wasm'", &["slot 1", "gone.wasm"]);
    refused(crate::Backend { plugin: "panic", ..AT }.unruly_slot("m"), &["trapped"]);
    assert_eq!(starts(), 1, "those change nothing");

    refused(QMI.slot("absent"), &["qmi-ril", "absent/qmi", "No such file"]);
    refused(QMI.slot("m").replace("m/qmi", "m/at"), &["no answer from the modem"]);
    daemon.cli(&["call", "hangup"]).ok();
}

#[test]
fn a_reload_that_cannot_work_takes_no_slot_down() {
    let site = Site::warm();
    let _modems = ["a", "b", "c"].map(|name| site.modem(name, &[]));
    let daemon = site.serve(&["a", "b", "c"].map(|name| AT.slot(name)).concat());
    for (slots, cause) in [(["b", "c"], "slot 1 has"), (["a", "absent"], "No such file")] {
        site.configure(&slots.map(|name| AT.slot(name)).concat());
        daemon.cli(&["reload"]).failed(&[cause]);
        (0..3).for_each(|slot| drop(daemon.in_service(slot)));
    }
}

#[test]
fn slots_are_added_and_removed() {
    let site = Site::warm();
    let _modems = (site.modem("a", &[]), site.modem("b", &[]));
    let daemon = site.serve(&AT.slot("a"));
    site.configure(&(AT.slot("a") + &QMI.slot("b")));
    assert_eq!(daemon.json(&["reload"]), json!({"changed": [1], "needs_restart": []}));
    daemon.in_service(1);

    site.configure(&format!("log.radio = false\n{}", QMI.slot("b")));
    assert_eq!(daemon.json(&["reload"]), json!({"changed": [0, 1], "needs_restart": ["log"]}));
    assert_eq!(daemon.in_service(0)["plugin"]["name"], QMI.plugin);
    daemon.cli(&["--slot", "1", "status"]).failed(&["no slot 1"]);
}
