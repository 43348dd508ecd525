//! `serve --record` and `rilhost trace`.

use std::fs;
use std::os::unix::fs::MetadataExt;

use rilhost_tests::{Site, built, rilhost, run};

use crate::{AT, QMI, replace};

#[test]
fn a_crash_recorded_in_one_runtime_happens_again_in_the_other() {
    for (backend, other) in [(AT, "so"), (QMI.native(), "wasm")] {
        let site = Site::warm();
        let (_modem, file) = (site.modem("m", &[]), site.path("radio.trace").display().to_string());
        let mut daemon = site.serve_with(&backend.unruly_slot("m"), &["--record", &file]);
        daemon.in_service(0);
        daemon.cli(&crate::CRASH).failed(&["interrupted"]);
        daemon.in_service(0);
        daemon.process.terminate();

        assert!(run(rilhost().args(["trace", "show", &file])).ok().contains("fails: it "));
        let plugin = built(&format!("test-plugins/unruly-ril.{other}"));
        run(rilhost().args(["trace", "replay"]).arg(plugin).arg(&file)).ok();
    }
}

#[test]
fn a_killed_daemons_recording_replays_in_either_runtime_and_catches_a_change() {
    let site = Site::warm();
    let (modem, file) = (site.modem("m", &[]), site.path("radio.trace").display().to_string());
    let daemon = site.serve_with(&AT.slot("m"), &["--record", &file]);
    daemon.in_service(0);
    daemon.talk("0");
    site.configure(&QMI.native().slot("m"));
    daemon.cli(&["reload"]).ok();
    modem.ctl(&["sms", "+15550145", "hello"]);
    daemon.until(&["sms", "list"], |list| list[0]["text"] == "hello");
    drop(daemon);
    assert_eq!(fs::metadata(&file).unwrap().mode() & 0o777, 0o600);

    let show = |options: &[&str]| run(rilhost().args(["trace", "show", &file]).args(options)).ok();
    assert!(show(&[]).contains("> DIAL") && !show(&[]).contains("5550123"));
    assert!(show(&["--private"]).contains("ATD+15550123"));

    let replay = |plugin: &str| run(rilhost().args(["trace", "replay", plugin, &file]));
    for backend in [AT, AT.native(), QMI, QMI.native()] {
        replay(&backend.source()).ok();
    }
    let component = fs::read(built("plugins/reference-ril.wasm")).unwrap();
    fs::write(site.path("new.wasm"), replace(&component, b"AT+CGMR", b"AT+CGMM")).unwrap();
    let differs = replay(site.path("new.wasm").to_str().unwrap());
    assert!(differs.code == Some(1) && differs.stderr.contains("recorded"), "{differs:#?}");
}
