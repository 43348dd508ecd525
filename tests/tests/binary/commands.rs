//! The commands that need no daemon.

use rilhost_tests::{Site, built, rilhost, run};
use serde_json::json;

#[test]
fn the_demo_plays_from_any_folder_on_any_plugin() {
    let library = built("plugins/qmi-ril.so");
    for (plugin, first_line) in [
        (&[][..], "reference-ril as a wasm component"),
        (&["--plugin", "qmi-ril"], "qmi-ril as a wasm component"),
        (&["--plugin", library.to_str().unwrap()], "as a native library"),
    ] {
        let story = run(rilhost().current_dir("/").arg("demo").args(plugin)).ok();
        for phrase in
            [first_line, "]> DIAL", "]< SEND_SMS", "is still active", "Every step happened"]
        {
            assert!(story.contains(phrase), "no {phrase:?} in {story}");
        }
    }
}

#[test]
fn both_plugins_support_the_phones_requests_in_both_forms() {
    let inspect =
        |plugin: &str| run(rilhost().args(["plugin", "inspect", plugin, "--json"])).json();
    let requests = ["reference-ril", "qmi-ril"].map(|name| {
        let library = inspect(built(&format!("plugins/{name}.so")).to_str().unwrap());
        let bundled = inspect(name);
        assert_eq!((&bundled["name"], &bundled["requests"]), (&json!(name), &library["requests"]));
        bundled["requests"].as_array().unwrap().clone()
    });
    assert!(requests[0].contains(&json!("RIL_REQUEST_DIAL")));
    let lacking: Vec<_> = requests[0].iter().filter(|name| !requests[1].contains(name)).collect();
    assert!(lacking.is_empty(), "qmi-ril lacks {lacking:?}");
}

#[test]
fn config_check_prints_the_defaults_and_makes_nothing() {
    let site = Site::cold();
    site.configure(&crate::AT.native().slot("m"));
    let effective = run(rilhost().args(["config", "check"]).arg(site.path("rilhost.toml"))).ok();
    assert!(
        effective.contains("baud = 115200") && effective.contains("memory_mib = 64"),
        "{effective}"
    );
    assert!(!site.path("state").exists());
}

#[test]
fn probe_asks_the_named_ports_and_its_configuration_serves() {
    let site = Site::warm();
    let _modem = site.modem("m", &[]);
    let probe = |ports: &[&str]| {
        run(rilhost()
            .args(["probe", "--sysfs"])
            .arg(site.path("sys"))
            .args(ports.iter().map(|port| site.path(port))))
    };
    assert!(probe(&[]).ok().contains("No modem port was found"));
    probe(&["m/none"]).failed(&["m/none", "No such file"]);
    for (ports, plugin) in [(&["m/at"][..], "reference-ril"), (&["m/at", "m/qmi"], "qmi-ril")] {
        let daemon = site.serve(&probe(ports).ok());
        assert_eq!(daemon.in_service(0)["plugin"]["name"], plugin);
    }
}

#[test]
fn decode_prints_a_qmi_frame() {
    // DMS "set operating mode" to low power, as libqmi's own log would show it.
    let frame = "01:10:00:00:02:01:00:07:00:2E:00:04:00:01:01:00:01";
    let decoded = run(rilhost().args(["decode", "qmi", frame, "--json"])).json();
    assert_eq!(
        json!([decoded["client"], decoded["transaction"], decoded["tlvs"]["0x01"]["raw"]]),
        json!([1, 7, "01"])
    );
    run(rilhost().args(["decode", "qmi", "01zz"])).failed(&["not hexadecimal"]);
    run(rilhost().args(["decode", "qmi", &frame[..35]])).failed(&[]);
}
