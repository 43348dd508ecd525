//! The control socket, as another program meets it.

use std::fs::{self, Permissions};
use std::io::Write;
use std::net::Shutdown;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use rilhost_tests::{Running, Site, built, eventually, rilhost, run};
use serde_json::{Value, json};

use crate::AT;

#[test]
fn follows_json_rpc_2_and_survives_garbage() {
    let site = Site::warm();
    let daemon = site.serve(&AT.slot("m"));
    let mut client = daemon.connect();
    let nested = "[".repeat(100_000);
    let lines: [(&[u8], Value, i32); 10] = [
        (b"hello", json!(null), -32700),
        (b"\xff\x00\xfe", json!(null), -32700),
        (nested.as_bytes(), json!(null), -32700),
        (b"[]", json!(null), -32600),
        (b"7", json!(null), -32600),
        (br#"{"id": 1, "method": "status"}"#, json!(1), -32600),
        (br#"{"jsonrpc": "2.0", "id": "a", "method": "stats"}"#, json!("a"), -32601),
        (br#"{"jsonrpc": "2.0", "id": 2, "method": "call.dial"}"#, json!(2), -32602),
        (
            br#"{"jsonrpc": "2.0", "id": 3, "method": "status", "params": {"solt": 0}}"#,
            json!(3),
            -32602,
        ),
        (br#"{"jsonrpc": "2.0", "id": 4, "method": "status", "params": {"slot": 9}}"#, json!(4), 3),
    ];
    for (line, id, code) in lines {
        client.write(line);
        let answer = client.read().unwrap();
        assert_eq!(
            json!([answer["jsonrpc"], answer["id"], answer["error"]["code"]]),
            json!(["2.0", id, code])
        );
    }

    let unanswered = json!({"jsonrpc": "2.0", "method": "status"});
    client.write(unanswered.to_string());
    client
        .write(json!([unanswered, {"jsonrpc": "2.0", "id": 5, "method": "call.list"}]).to_string());
    client.stream().shutdown(Shutdown::Write).unwrap();
    assert_eq!(client.read(), Some(json!([{"jsonrpc": "2.0", "id": 5, "result": []}])));
    assert_eq!(client.read(), None);

    let mut endless = daemon.connect();
    endless.stream().write_all(&vec![b' '; 8 << 20]).unwrap_err();
    assert!(endless.read().unwrap()["error"]["message"].to_string().contains("262144 bytes"));
    daemon.cli(&["status"]).ok();
}

#[test]
fn clients_are_bounded_in_number_and_those_that_left_do_not_count() {
    let site = Site::warm();
    let daemon = site.serve(&AT.slot("m"));
    let admitted = || {
        let mut client = daemon.connect();
        assert!(client.call("subscribe", json!({}))["result"].is_object());
        client.stream().shutdown(Shutdown::Write).unwrap();
        client
    };
    let crowd: Vec<_> = (0..128).map(|_| admitted()).collect();
    daemon.cli(&["status"]).failed(&["too many clients"]);
    drop(crowd);
    eventually(|| daemon.cli(&["status"]).code, |code| *code == Some(0));
}

#[test]
fn a_command_straight_after_a_cold_start_waits_for_the_daemon() {
    let site = Site::cold();
    let _modem = site.modem("m", &[]);
    site.configure(&AT.slot("m"));
    let _daemon = Running::start(site.serve_command().stderr(Stdio::null()));
    eventually(|| site.path("control.sock").exists(), |&bound| bound);
    let status = run(rilhost().arg("--socket").arg(site.path("control.sock")).arg("status")).ok();
    assert!(status.contains("reference-ril"), "{status}");
}

#[test]
fn a_slow_subscriber_is_told_that_it_lagged_and_stalls_nobody() {
    let site = Site::warm();
    let (_modem, daemon) =
        (site.modem("m", &[]), site.serve(&format!("log.radio = false\n{}", AT.slot("m"))));
    daemon.in_service(0);
    let (mut slow, mut busy) = (daemon.connect(), daemon.connect());
    assert_eq!(slow.call("subscribe", json!({}))["result"]["slots"][0]["radio"], "on");
    for _ in 0..500 {
        let sent = busy.call("sms.send", json!({"number": "+15550123", "text": "x".repeat(600)}));
        assert_eq!(sent["result"]["state"], "sent");
    }
    let lagged =
        std::iter::from_fn(|| slow.read()).find(|line| line["method"] == "lagged").unwrap();
    assert!(lagged["params"]["missed"].as_u64() > Some(0));

    let page = daemon.json(&["sms", "list", "--before", "400", "--limit", "2"]);
    assert_eq!(json!([page[0]["id"], page[1]["id"], page[2]]), json!([398, 399, null]));
}

#[test]
fn watch_prints_the_status_and_then_each_change() {
    let site = Site::warm();
    let (modem, daemon) = (site.modem("m", &[]), site.serve(&AT.slot("m")));
    daemon.in_service(0);
    let watch = Running::start(&mut daemon.client(&["--json", "watch"]));
    let mut events =
        std::iter::repeat_with(|| serde_json::from_str::<Value>(&watch.line()).unwrap());
    assert_eq!(events.next().unwrap()["event"], "status");
    let mut calls =
        events.filter(|event| event["event"] == "call").map(|mut event| event["value"].take());

    modem.ctl(&["ring", "+15550145"]);
    assert_eq!(calls.next().unwrap()["state"], "incoming");
    modem.ctl(&["hangup"]);
    assert_eq!(calls.next().unwrap()["end_reason"], "missed");
}

#[test]
fn a_client_that_leaves_cancels_its_request() {
    let site = Site::warm();
    let (modem, daemon) = (site.modem("m", &[]), site.serve(&AT.slot("m")));
    daemon.in_service(0);
    modem.process.signal(rustix::process::Signal::STOP);
    let mut client = daemon.connect();
    client.send("request", json!({"name": "get-smsc-address"}));
    eventually(|| daemon.log(), |log| log.contains("> GET_SMSC_ADDRESS"));
    drop(client);
    eventually(|| daemon.log(), |log| log.contains("< GET_SMSC_ADDRESS error: cancelled"));
}

#[test]
fn a_peers_credentials_decide_its_role() {
    let Some(()) = rilhost_testkit::root() else { return };
    let site = Site::warm();
    let access = "access = { group = '54000', full = ['54001'] }";
    let (_modem, daemon) =
        (site.modem("m", &[]), site.serve(&format!("{access}\n{}", AT.slot("m"))));
    let socket = fs::metadata(&daemon.socket).unwrap();
    assert_eq!((socket.mode() & 0o777, socket.gid()), (0o660, 54000));
    daemon.in_service(0);

    // Other users must be able to reach the socket's folder and the binary.
    fs::set_permissions(site.path(""), Permissions::from_mode(0o755)).unwrap();
    // Copied by another process: a file that this one has open for writing may not run.
    run(Command::new("cp").arg(built("release/rilhost")).arg(site.path(""))).ok();
    let as_user = |uid, gid, words: &[&str]| {
        let mut client = Command::new(site.path("rilhost"));
        run(client.uid(uid).gid(gid).arg("--socket").arg(&daemon.socket).args(words))
    };
    as_user(54002, 54000, &["status"]).ok();
    for verb in [
        &["call", "dial", "5550123"][..],
        &["sms", "send", "5550123", "hi"],
        &["request", "get-imei"],
        &["reload"],
    ] {
        as_user(54002, 54000, verb).failed(&["read-only"]);
    }
    as_user(54001, 54000, &["call", "dial", "5550123"]).ok();
    as_user(54002, 54002, &["status"]).failed(&["Permission denied", "group"]);
    fs::set_permissions(&daemon.socket, Permissions::from_mode(0o666)).unwrap();
    as_user(54002, 54002, &["status"]).failed(&["may not use the daemon"]);
}

#[test]
fn private_values_are_logged_when_asked_for() {
    let site = Site::warm();
    let log = "log = { private = true, level = 'trace' }";
    let (_modem, daemon) = (site.modem("m", &[]), site.serve(&format!("{log}\n{}", AT.slot("m"))));
    daemon.in_service(0);
    daemon.talk("0");
    let log = daemon.log();
    assert!(
        log.contains("> DIAL {number=\"+15550123\"") && log.contains("at> ATD+15550123;"),
        "{log}"
    );
}
