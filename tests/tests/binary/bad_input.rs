//! What is wrong is said once, with the file, the cause and the remedy.

use std::fs;

use rilhost_tests::{Site, built, rilhost, run};

use crate::{AT, replace};

/// Checks that `serve` and `config check` both refuse a slot.
#[track_caller]
fn refused(site: &Site, slot: &str, phrases: &[&str]) {
    site.configure(&format!("[[slot]]\n{slot}"));
    let phrases = [&["rilhost.toml, line "], phrases].concat();
    run(&mut site.serve_command()).failed(&phrases);
    run(rilhost().args(["config", "check"]).arg(site.path("rilhost.toml"))).failed(&phrases);
}

#[test]
fn a_file_that_is_no_plugin() {
    let site = Site::warm();
    let component = fs::read(built("plugins/reference-ril.wasm")).unwrap();
    let library = fs::read(built("plugins/reference-ril.so")).unwrap();
    let files: [(&str, &[u8], &str); 9] = [
        ("text.wasm", b"hello", "neither wasm nor a shared library; name a component"),
        ("empty.so", b"", "neither wasm nor a shared library"),
        ("module.wasm", b"\0asm\x01\0\0\0", "module, not a component; wrap it"),
        ("bare.wasm", b"\0asm\x0d\0\x01\0", "does not export `radio-functions`"),
        ("cut.wasm", &component[..component.len() / 2], "it is not a plugin"),
        ("cut.so", &library[..library.len() / 2], "cut short"),
        ("header.so", &library[..20], "cut short"),
        (
            "other.so",
            &replace(&library, b"ril_plugin_v1", b"ril_plugin_v9"),
            "does not export \"ril_plugin_v1\"",
        ),
        ("disguised.wasm", &library, "native code, which has no sandbox"),
    ];
    for (name, bytes, cause) in files {
        fs::write(site.path(name), bytes).unwrap();
        refused(&site, &format!("plugin = '{name}'"), &[name, cause]);
    }
    refused(&site, "plugin = 'gone.wasm'", &["gone.wasm", "No such file", "check the path"]);
    refused(&site, "plugin = './'", &["not a regular file"]);
    refused(&site, "plugin = 'qmi_ril'", &["use `qmi-ril`"]);
}

#[test]
fn a_plugin_for_another_contract() {
    let site = Site::warm();
    for extension in ["wasm", "so"] {
        let plugin = fs::read(built(&format!("plugins/reference-ril.{extension}"))).unwrap();
        let name = format!("future.{extension}");
        fs::write(site.path(&name), replace(&plugin, b"@1.0.0", b"@2.0.0")).unwrap();
        refused(
            &site,
            &format!("plugin = '{name}'"),
            &[&name, "ril:radio@2.0.0", "ril:radio@1.0.0", "upgrade"],
        );
    }
    let plugin = fs::read(built("plugins/reference-ril.wasm")).unwrap();
    fs::write(site.path("fork.wasm"), replace(&plugin, b"on-port-closed", b"on-port-folded"))
        .unwrap();
    refused(&site, "plugin = 'fork.wasm'", &["does not export `on-port-closed`", "rebuild"]);
}

#[test]
fn ports_and_settings_that_do_not_match_the_plugin() {
    let site = Site::warm();
    let at = "plugin = 'reference-ril'\nports.at = 'm/at'";
    refused(
        &site,
        "plugin = 'reference-ril'\nports.qmi = 'm/qmi'",
        &["port `at`, which it was not given; add"],
    );
    refused(&site, &format!("{at}\nports.gps = 'm/gps'"), &["no use for the port `gps`"]);
    refused(&site, &format!("{at}\nsettings.colour = 'red'"), &["no setting `colour`"]);
    let unruly = crate::Backend { plugin: "nothing", ..AT }.unruly_slot("m");
    refused(&site, unruly.trim_start_matches("[[slot]]"), &["refused to start: set `inner`"]);
    refused(
        &site,
        &at.replace("plugin", "plguin"),
        &["line 4", "`plguin`", "did you mean `plugin`"],
    );
}

#[test]
fn a_second_daemon_is_refused_and_harms_nothing() {
    let site = Site::warm();
    let (_modem, daemon) = (site.modem("m", &[]), site.serve(&AT.slot("m")));
    run(&mut site.serve_command()).failed(&["state: another daemon"]);
    let other = Site::warm();
    let configuration =
        format!("socket = '{}'\nstate_dir = 'state'\n{}", daemon.socket.display(), AT.slot("m"));
    fs::write(other.path("rilhost.toml"), configuration).unwrap();
    run(&mut other.serve_command()).failed(&["control.sock: another daemon"]);
    daemon.in_service(0);
}

#[test]
fn a_store_that_is_not_one_is_left_alone() {
    let site = Site::warm();
    let (store, content) = (site.path("state/store.db"), "not a database".repeat(100));
    fs::write(&store, &content).unwrap();
    site.configure(&AT.slot("m"));
    run(&mut site.serve_command()).failed(&["store.db", "not a database"]);
    assert_eq!(fs::read_to_string(store).unwrap(), content);
}

#[test]
fn wrong_usage_exits_2_and_a_missing_daemon_1() {
    let site = Site::warm();
    let daemon = site.serve(&AT.slot("m"));
    for (words, hint) in [
        (&["call", "dial"][..], "<NUMBER>"),
        (&["request", "get-imsy"], "did you mean `get-imsi`"),
        (&["request", "radio-power"], "missing field `on`"),
        (&["request", "radio-power", "{on"], "invalid value"),
    ] {
        let finished = daemon.cli(words);
        assert!(finished.code == Some(2) && finished.stderr.contains(hint), "{finished:?}");
    }
    daemon.cli(&["call", "dial", "555-CALL"]).failed(&["cannot have 'C'"]);
    run(rilhost().arg("--socket").arg(site.path("none")).arg("status"))
        .failed(&["none", "rilhost serve"]);
}
