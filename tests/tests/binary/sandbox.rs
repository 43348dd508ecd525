//! A hostile component in slot 0, and a call on slot 1.

use std::io::{self, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::{fs, thread};

use rilhost_tests::{Daemon, Modem, Rpc, Site, built, eventually, rilhost, run};
use serde_json::{Value, json};

use crate::{AT, replace};

/// More than the daemon, the compiler's leavings and the hostile plugin's own 16 MiB together.
const PEAK_MEMORY_MB: f64 = 150.0;

struct Arena {
    site: Site,
    daemon: Daemon,
    calls: Value,
    /// The modem's end of the hostile plugin's port.
    line: UnixStream,
    _neighbour: Modem,
}

fn configuration(misdeed: &str, call_ms: u32) -> String {
    format!(
        "[[slot]]\nplugin = '{}'\nports.modem = 'hostile.sock'\nsettings.misdeed = '{misdeed}'\n\
         limits = {{ memory_mib = 16, call_ms = {call_ms} }}\n{}",
        built("test-plugins/hostile-ril.wasm").display(),
        AT.slot("m")
    )
}

impl Arena {
    fn new(misdeed: &str, call_ms: u32) -> Self {
        let site = Site::warm();
        let listener = UnixListener::bind(site.path("hostile.sock")).expect("a socket");
        let (_neighbour, daemon) =
            (site.modem("m", &[]), site.serve(&configuration("none", call_ms)));
        let (line, _) = listener.accept().expect("the daemon");
        let first = line.try_clone();
        // The daemon reopens a port that has been flooded.
        thread::spawn(move || {
            for mut line in [first].into_iter().chain(listener.incoming()).flatten() {
                let _ = io::copy(&mut line, &mut io::sink());
            }
        });
        daemon.in_service(1);
        let arena = Self { calls: daemon.talk("1"), site, daemon, line, _neighbour };
        arena.choose(misdeed, call_ms).ok();
        arena
    }

    fn choose(&self, misdeed: &str, call_ms: u32) -> rilhost_tests::Finished {
        self.daemon.slot_until(0, |now| now["radio"] == "off");
        self.site.configure(&configuration(misdeed, call_ms));
        self.daemon.cli(&["reload"])
    }

    fn provoke(&self) -> Rpc {
        let mut client = self.daemon.connect();
        let arguments = json!({"name": "", "payload": ""});
        client.send("request", json!({"name": "vendor-extension", "arguments": arguments}));
        client
    }

    fn expect_fault(&self, reason: &str) {
        let slot = self.daemon.slot_until(0, |now| now["plugin"]["last_fault"].is_string());
        assert!(slot["plugin"]["last_fault"].to_string().contains(reason), "{reason}: {slot}");
    }

    fn expect_no_harm(&self) {
        assert_eq!(self.daemon.json(&["call", "list"]), self.calls);
        self.daemon.cli(&["--slot", "1", "request", "get-imei"]).ok();
        assert_eq!(self.daemon.in_service(1)["plugin"]["restarts"], 0);
        assert!(self.daemon.memory_mb("VmHWM") < PEAK_MEMORY_MB);
        assert!(
            !self.daemon.log().contains('\x1b')
                && !self.daemon.cli(&["status"]).ok().contains('\x1b')
        );
    }
}

#[test]
fn bombs_and_floods_are_stopped() {
    let arena = Arena::new("none", 5000);
    for (misdeed, reason) in [
        ("memory-bomb", "more than its 16 MiB of memory"),
        ("stack-overflow", "call stack exhausted"),
        ("huge-string", "too much data"),
        ("huge-list", "too much data"),
        ("huge-write", "65536 bytes in one output"),
        ("log-flood", "4096 outputs in one call"),
        ("unsolicited-flood", "4096 outputs in one call"),
        ("write-flood", "bytes in one call"),
        ("timer-flood", "64 timers"),
        ("slow-log-flood", "200 outputs a second"),
        ("slow-unsolicited-flood", "200 outputs a second"),
        ("slow-write-flood", "200 outputs a second"),
        ("ungranted-port", "`gps`, which it was not given"),
        ("wasi-exit", "it called exit"),
        ("wasi-handle-flood", "handle"),
        ("wasi-random-bomb", "random bytes"),
    ] {
        arena.choose(misdeed, 5000).ok();
        assert_eq!(
            arena.provoke().read().unwrap()["error"]["data"]["code"],
            "interrupted",
            "{misdeed}"
        );
        arena.expect_fault(reason);
    }
    arena.expect_no_harm();
    assert!(arena.daemon.log().matches(": more").count() < 1000);
}

#[test]
fn a_loop_in_a_running_plugin_is_stopped() {
    let mut arena = Arena::new("none", 100);
    for export in ["on-request", "on-timed-callback", "on-cancel", "on-port-data", "on-port-closed"]
    {
        arena.choose(&format!("loop-in-{export}"), 100).ok();
        let requests = |log: &String| log.matches("> VENDOR_EXTENSION").count();
        let (before, client) = (requests(&arena.daemon.log()), arena.provoke());
        eventually(|| arena.daemon.log(), |log| requests(log) > before);
        match export {
            "on-cancel" => drop(client),
            "on-port-data" => arena.line.write_all(b"RING").unwrap(),
            "on-port-closed" => arena.line.shutdown(std::net::Shutdown::Both).unwrap(),
            _ => {}
        }
        arena.expect_fault("ran for 100 ms");
    }
    arena.expect_no_harm();
}

#[test]
fn a_loop_in_a_plugin_that_starts_or_stops_is_stopped() {
    let mut arena = Arena::new("loop-in-stop", 100);
    for export in ["init", "current-state", "on-port-opened"] {
        arena.choose(&format!("loop-in-{export}"), 100).failed(&["ran for 100 ms"]);
    }
    arena.expect_no_harm();
    assert!(arena.daemon.log().contains("failed while stopping: it ran for 100 ms"));
    assert_eq!(arena.daemon.process.terminate(), Some(0));
}

#[test]
fn a_plugin_that_will_not_describe_itself_is_not_loaded() {
    let (site, component) =
        (Site::cold(), fs::read(built("test-plugins/hostile-ril.wasm")).unwrap());
    for (misdeed, reason) in [
        ("loop-in-describe", "ran for 1000 ms"),
        ("loop-in-get-version", "ran for 1000 ms"),
        ("loop-in-supports", "ran for 1000 ms"),
        ("huge-name", "too much data"),
    ] {
        let patched =
            replace(&component, b"no-early-misdeed-is-here", format!("{misdeed:24}").as_bytes());
        fs::write(site.path("hostile.wasm"), patched).unwrap();
        run(rilhost().args(["plugin", "inspect"]).arg(site.path("hostile.wasm"))).failed(&[reason]);
    }
}

#[test]
fn a_neighbour_is_served_while_a_plugin_loops() {
    let arena = Arena::new("loop-in-on-request", 600_000);
    let _waiting = arena.provoke();
    eventually(|| arena.daemon.log(), |log| log.contains("> VENDOR_EXTENSION"));
    arena.expect_no_harm();
    assert!(!arena.daemon.log().contains("< VENDOR_EXTENSION"));
}

#[test]
fn forged_tokens_are_counted_and_ignored() {
    let arena = Arena::new("forged-tokens", 5000);
    assert_eq!(arena.provoke().read().unwrap()["error"]["data"]["code"], "aborted");
    let plugin = &arena.daemon.json(&["status"])["slots"][0]["plugin"];
    assert_eq!(json!([plugin["violations"], plugin["restarts"]]), json!([101, 0]));
    arena.expect_no_harm();
}

#[test]
fn wasi_has_no_files_network_or_environment() {
    let arena = Arena::new("wasi-look-around", 5000);
    assert_eq!(
        arena.provoke().read().unwrap()["result"]["name"],
        "folders 0, variables 0, arguments 0, input false, output true, \
         sockets [\"access-denied\", \"access-denied\", \"access-denied\"]"
    );
    assert!(arena.daemon.log().contains("printed by the guest"));
}

#[test]
fn an_import_from_outside_the_contract_and_wasi_is_refused() {
    let (site, component) =
        (Site::cold(), fs::read(built("test-plugins/hostile-ril.wasm")).unwrap());
    fs::write(site.path("hostile.wasm"), replace(&component, b"wasi:cli/exit", b"acme:cli/exit"))
        .unwrap();
    run(rilhost().args(["plugin", "inspect"]).arg(site.path("hostile.wasm")))
        .failed(&["acme:cli/exit", "rebuild"]);
}

#[test]
fn sha256_pins_a_plugins_file() {
    let site = Site::warm();
    for (extension, runtime) in [("wasm", "wasm"), ("so", "native")] {
        let file = site.path(&format!("acme.{extension}"));
        let original = fs::read(built(&format!("plugins/reference-ril.{extension}"))).unwrap();
        fs::write(&file, &original).unwrap();
        let digest = run(std::process::Command::new("sha256sum").arg(&file)).ok()[..64].to_owned();
        let daemon = site.serve(&format!(
            "[[slot]]\nplugin = 'acme.{extension}'\nsha256 = '{digest}'\nports.at = 'at'"
        ));
        assert_eq!(daemon.json(&["status"])["slots"][0]["plugin"]["runtime"], runtime);
        fs::write(&file, replace(&original, b"reference-ril", b"reference-two")).unwrap();
        daemon.cli(&["reload"]).failed(&["acme.", "is not the file that `sha256` pins"]);
    }
}
