//! Plugins and modems that misbehave.

use std::io::Write;
use std::os::unix::net::UnixListener;

use rilhost_tests::Site;
use serde_json::json;

use crate::{AT, Backend, QMI, on_every_backend};

on_every_backend!(a_call_outlives_a_crash, garbage_from_the_modem);

fn a_call_outlives_a_crash(backend: Backend) {
    let site = Site::warm();
    let (modem, daemon) = (site.modem("m", &[]), site.serve(&backend.unruly_slot("m")));
    daemon.in_service(0);
    let calls = daemon.talk("0");
    daemon.cli(&crate::CRASH).failed(&["interrupted"]);
    assert_eq!(daemon.in_service(0)["plugin"]["restarts"], 1);
    assert!(daemon.log().contains("asked to"));
    assert_eq!(daemon.json(&["call", "list"]), calls);
    assert_eq!(daemon.json(&["call", "hangup"])["id"], calls[0]["id"]);
    modem.until(|now| now["calls"] == json!([]));
}

#[test]
fn a_plugin_that_never_starts_shows_in_the_status() {
    let site = Site::warm();
    let broken = Backend { plugin: "panic", ..AT }.unruly_slot("a");
    let (_modem, daemon) = (site.modem("b", &[]), site.serve(&(broken + &AT.slot("b"))));
    daemon.slot_until(0, |now| now["plugin"]["restarts"].as_u64() >= Some(3));
    assert!(daemon.cli(&["status"]).ok().contains("waiting to restart"));
    daemon.in_service(1);
}

fn garbage_from_the_modem(backend: Backend) {
    let site = Site::warm();
    std::fs::create_dir(site.path("m")).expect("a folder");
    let port = site.path(if backend.plugin == QMI.plugin { "m/qmi" } else { "m/at" });
    let listener = UnixListener::bind(&port).expect("a socket");
    let daemon = site.serve(&backend.slot("m"));

    let (mut line, _) = listener.accept().expect("the daemon");
    line.set_write_timeout(Some(rilhost_tests::PATIENCE)).expect("a time-out");
    let noise = std::iter::successors(Some(1_u32), |n| {
        Some(n.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
    });
    let noise: Vec<u8> = noise.map(|n| n.to_be_bytes()[0]).take(1 << 20).collect();
    for bytes in [noise, vec![b'A'; 1 << 20], vec![1; 1 << 20], b"\r\n+CMT: ,\r\n\"".repeat(1000)] {
        line.write_all(&bytes).expect("the daemon reads on");
    }
    drop((line, listener));
    std::fs::remove_file(port).expect("the socket");

    let _modem = site.modem("m", &[]);
    assert_eq!(daemon.in_service(0)["plugin"]["restarts"], 0);
}
