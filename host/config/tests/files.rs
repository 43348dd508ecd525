//! Configurations as people write and save them.

use std::path::Path;
use std::time::Duration;

use rilhost_config::{Config, PluginSource};
use rilhost_runtime::{Endpoint, FlowControl, Limits, Line};

const PLAIN: &str = "# café\nsocket = \"/run/r.sock\"\n\n[[slot]]\nplugin = \"reference-ril\"\n\
                     ports = { at = \"/dev/ttyUSB2\" }\n";

/// The effective configuration, or the error, with the folder's name taken out of either.
fn load(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let folder = tempfile::tempdir().expect("a folder");
    let file = folder.path().join("r.toml");
    std::fs::write(&file, bytes).expect("a file");
    let plain = |text: String| text.replace(&format!("{}/", folder.path().display()), "");
    let effective = Config::load(&file).and_then(|config| config.to_toml());
    effective.map(plain).map_err(|error| plain(error.to_string()))
}

fn error_with(from: &str, to: &str) -> String {
    load(PLAIN.replace(from, to)).expect_err("an error")
}

#[test]
fn every_way_of_saving_reads_alike() {
    let expected = load(PLAIN).unwrap();
    let windows = PLAIN.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let files: [Vec<u8>; 7] = [
        windows.clone().into(),
        marked.clone().into(),
        PLAIN.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
    ];
    for file in files {
        assert_eq!(load(&file).unwrap(), expected, "{file:?}");
    }
}

#[test]
fn the_effective_configuration_reads_as_itself() {
    let effective = load(PLAIN).unwrap();
    assert!(effective.contains("state_dir = \"/var/lib/rilhost\"") && effective.contains("115200"));
    assert_eq!(load(&effective).unwrap(), effective);
}

#[test]
fn reads_every_key_of_a_slot() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("r.toml");
    let text = "state_dir = 'state'\n[[slot]]\nplugin = 'acme.wasm'\n\
        ports.at = { address = 'tty', baud = 9600, flow_control = 'hardware', exclusive = false }\n\
        settings = { quiet = true, name = 'x' }\nlimits = { memory_mib = 8, call_ms = 50 }";
    std::fs::write(&file, text).unwrap();

    let config = Config::load(&file).unwrap();
    let slot = config.slots().next().unwrap();
    assert_eq!(config.state_dir, folder.path().join("state"));
    assert_eq!(slot.plugin, PluginSource::File(folder.path().join("acme.wasm")));
    let line = Line { baud: 9600, flow_control: FlowControl::Hardware, exclusive: false };
    assert_eq!(slot.ports["at"].0, Endpoint::Path(folder.path().join("tty"), line));
    assert_eq!((&*slot.settings["quiet"], &*slot.settings["name"]), ("true", "x"));
    let limits =
        Limits { memory_bytes: 8 << 20, call_time: Duration::from_millis(50), ..Limits::default() };
    assert_eq!(Limits::from(slot.limits), limits);
}

#[test]
fn a_misspelling_is_named_with_its_line_and_the_nearest_right_word() {
    for (from, to, expected) in [
        ("socket", "sokcet", "line 2: unknown key `sokcet`; did you mean `socket`?"),
        ("socket", "state-dir", "line 2: unknown key `state-dir`; did you mean `state_dir`?"),
        ("[[slot]]", "[[slots]]", "line 4: unknown key `slots`; did you mean `slot`?"),
        ("plugin", "Plugin", "line 5: unknown key `Plugin`; did you mean `plugin`?"),
        ("ports", "runtime = 'wsam'\nports", "line 6: unknown value `wsam`; did you mean `wasm`?"),
        (
            "\"/dev/ttyUSB2\"",
            "{ address = '/x', buad = 1 }",
            "line 6: unknown key `buad`; did you mean `baud`?",
        ),
    ] {
        let error = error_with(from, to);
        assert!(error.starts_with(&format!("r.toml, {expected}")), "{error}");
    }
}

#[test]
fn other_mistakes_say_where_and_what_to_do() {
    for (from, to, expected) in [
        ("plugin = \"reference-ril\"", "", "line 4: `plugin` is missing; add it"),
        ("[[slot]]", "[slot]", "line 4: there may be several slots; write [[slot]]"),
        ("/dev/ttyUSB2", "tcp:modem", "line 6: `tcp:modem` is not a port; write"),
        ("\"/run/r.sock\"", "/run/r.sock", "line 2: "),
        (
            "ports",
            "rild_socket = '/x'\nports",
            "line 4: slot 0: this release serves no `rild_socket`",
        ),
        ("ports", "limits.memory_mib = 0\nports", "line 6: invalid value: integer `0`"),
    ] {
        let error = error_with(from, to);
        assert!(error.starts_with(&format!("r.toml, {expected}")), "{error}");
    }
    assert!(error_with("socket =", "socket\u{a0}=").contains("has a pasted \\u{a0}"));
    assert!(error_with("r.sock", &"r".repeat(120)).contains("`socket` is too long"));
    let twice = format!("{PLAIN}[[slot]]\nplugin = 'qmi-ril'\nports.qmi = '/dev/ttyUSB2'");
    assert!(load(twice).unwrap_err().contains("line 7: slot 1: slot 0 has /dev/ttyUSB2 already"));
    assert!(load("").unwrap_err().contains("there is no slot; add a [[slot]]"));
}

#[test]
fn what_is_not_a_configuration_is_refused() {
    assert!(load(b"socket = 'a'\n# caf\xe9\n").unwrap_err().contains("line 2: this is not UTF-8"));
    assert!(load(vec![b'#'; (1 << 20) + 1]).unwrap_err().contains("over 1 MiB"));
    let error = Config::load(Path::new("/no/such.toml")).unwrap_err().to_string();
    assert!(error.starts_with("/no/such.toml: cannot read it"), "{error}");
}
