//! `rilhost trace`, from its arguments to what it prints.

use std::fs;

use clap::Parser;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::LogLevel;
use ril_wit::manifest::Setting;
use ril_wit::{RequestKind, modem, requests};
use rilhost_runtime::{Plugin, RuntimeKind};
use rilhost_trace::cli::{Command, run_to};
use rilhost_trace::{Answer, Event, FaultKind, RecordedFault};
use serde_json::{Value, json};

use crate::rig::{FRIEND, edited, file_of, is_request, plugin, record, record_of, started};

#[derive(Parser)]
struct Arguments {
    #[arg(long, global = true)]
    json: bool,
    #[arg(long, global = true)]
    slot: Option<usize>,
    #[command(subcommand)]
    command: Command,
}

/// The output and the error of `line`, in which FILE holds `trace` and P is `plugin`.
pub async fn run(trace: &[u8], line: &str, plugin: &Plugin) -> (String, Result<(), String>) {
    let file = tempfile::NamedTempFile::new().expect("a file");
    fs::write(&file, trace).expect("room");
    let path = file.path().to_str().expect("a plain path");
    let words = line.split(' ').map(|word| if word == "FILE" { path } else { word });
    let Arguments { json, slot, command } = Parser::parse_from(["trace"].into_iter().chain(words));
    let load = async |name: &str| (name == "P").then(|| plugin.clone()).ok_or("no such plugin");
    let mut out = Vec::new();
    let result = run_to(&mut out, command, slot, json, load).await;
    let result = result.map_err(|error| error.to_string().replace(path, "FILE"));
    (String::from_utf8(out).expect("text"), result)
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).expect("JSON")).collect()
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn show_masks_what_is_private_unless_asked() {
    let plugin = plugin().await;
    let trace = record(&plugin).await;
    let (revealed, _) = run(&trace, "show FILE --private", &plugin).await;
    assert!(revealed.contains(&format!("at> ATD{FRIEND};\\r\n")), "{revealed}");
    assert!(revealed.contains(&format!("[0002]> DIAL {{number=\"{FRIEND}\"")));

    for line in ["show FILE", "show FILE --json"] {
        let (masked, result) = run(&trace, line, &plugin).await;
        assert_eq!(result, Ok(()));
        assert_eq!(masked.lines().count(), revealed.lines().count());
        for shown in ["[0002]> DIAL {number=***", "[0002]< DIAL", "[0002]< GET_IMEI ***"] {
            assert!(masked.contains(shown), "{shown} is not in {masked}");
        }
        assert!(!masked.contains(&FRIEND[1..]) && !masked.contains("AT+"), "{masked}");
    }
}

#[tokio::test(flavor = "local")]
async fn show_prints_each_step_and_says_where_a_trace_was_cut() {
    let settings = vec![Setting { name: "password".into(), value: "hunter2".into() }];
    let outputs = vec![
        Output::Write { port: "at".into(), data: b"AT\r".into() },
        Output::Return(Returned::Init(Ok(()))),
    ];
    let events = [
        started("acme"),
        Event::Call { now: 0, input: Input::Init { settings, memento: vec![] } },
        Event::Answer(Answer { outputs, fault: None }),
        Event::Call {
            now: 1250,
            input: Input::Request { token: 7, request: requests::GetImei.into() },
        },
    ];
    let trace = file_of(events.map(|event| record_of(1, &event)));
    let plugin = plugin().await;
    let (text, result) = run(&trace, "show FILE", &plugin).await;
    assert_eq!(result, Ok(()));
    let text = text.replace("1970-01-01T00:00:00.000Z slot 1:", "");
    let lines: Vec<_> = text.lines().collect();
    assert_eq!(
        lines[..5],
        [
            "           --     instance 1: acme 2 (native)",
            "     0.000 #1     init {password=***}",
            "     0.000        at> *** (3 B)",
            "     0.000        returns ok",
            "     1.250 #2     [0007]> GET_IMEI",
        ]
    );
    assert!(lines[5].starts_with("the trace is cut short"));
    assert_eq!(lines[6..], ["it ends during call #2 of instance 1, on slot 1"]);

    let input = json!({
        "kind": "input", "time": "1970-01-01T00:00:00Z", "slot": 1, "instance": 1, "plugin": "acme",
        "version": "2", "runtime": "native", "call": 2, "now": 1250, "text": "[0007]> GET_IMEI",
    });
    let open = json!({ "slot": 1, "instance": 1, "call": 2 });
    let end = json!({ "kind": "end", "ending": "cut", "unanswered": [open] });
    assert_eq!(json_lines(&run(&trace, "show FILE --json", &plugin).await.0)[4..], [input, end]);

    let (sound, result) = run(&[&trace[..], &[0; 12]].concat(), "show FILE", &plugin).await;
    let damage = format!("it is damaged at byte {}: a record's length is wrong", trace.len());
    assert_eq!((sound.lines().count(), result), (5, Err(format!("cannot read FILE: {damage}"))));
}

#[tokio::test(flavor = "local")]
async fn no_text_in_a_trace_can_drive_a_terminal_or_forge_a_line() {
    let evil = || "\x1b[2J\u{9b}\x7f\r\n".to_owned();
    let message = modem::VendorMessage { name: evil(), payload: evil().into() };
    let settings = vec![Setting { name: evil(), value: evil() }];
    let outputs = vec![
        Output::Log { level: LogLevel::Info, message: evil() },
        Output::Write { port: evil(), data: b"\x1b[2J\n".into() },
        Output::Unsolicited { message: modem::Unsolicited::VendorExtension(message).into() },
        Output::Return(Returned::Init(Err(evil()))),
        Output::Return(Returned::GetVersion(evil())),
    ];
    let fault = Some(RecordedFault { kind: FaultKind::Crash, message: evil() });
    let events = [
        started(&evil()),
        Event::Call { now: 0, input: Input::Init { settings, memento: evil().into() } },
        Event::Answer(Answer { outputs, fault }),
    ];
    let trace = file_of(events.map(|event| record_of(1, &event)));
    for line in ["show FILE --private", "show FILE --private --json"] {
        let (text, _) = run(&trace, line, &plugin().await).await;
        assert_eq!(text.matches(char::is_control).collect::<String>(), "\n".repeat(9), "{text:?}");
    }
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn slot_narrows_both_commands() {
    let plugin = plugin().await;
    let trace = record(&plugin).await;
    let (text, _) = run(&trace, "show FILE --slot 1", &plugin).await;
    assert!(text.contains("slot 1:") && !text.contains("slot 0:"));

    let verdict = &json_lines(&run(&trace, "replay P FILE --slot 1 --json", &plugin).await.0)[0];
    let seen = json!([verdict["result"], verdict["instances"], verdict["faults"]]);
    assert_eq!(seen, json!(["same", 2, 0]));
    let error = run(&trace, "replay P FILE --slot 2", &plugin).await.1.unwrap_err();
    assert!(error.starts_with("nothing to replay") && error.ends_with("on slot 2"), "{error}");
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn replay_fails_with_the_difference() {
    let plugin = plugin().await;
    let trace = record(&plugin).await;
    let (text, result) = run(&trace, "replay P FILE", &plugin).await;
    assert!(result.is_ok() && text.contains("recorded faults that happened again: 1"), "{text}");
    assert_eq!(run(&trace, "replay Q FILE", &plugin).await.1, Err("no such plugin".into()));

    let changed = edited(RuntimeKind::Native, |input, outputs, _| {
        if is_request(input, RequestKind::Dial) {
            outputs.insert(0, Output::Write { port: "at".into(), data: b"ATH\r".into() });
        }
    });
    let changed = changed.await;
    let masked = run(&trace, "replay P FILE", &changed).await.1.unwrap_err();
    assert!(!masked.contains(FRIEND) && !masked.contains("AT+"), "{masked}");
    let (text, result) = run(&trace, "replay P FILE --private --json", &changed).await;
    let rows = format!("\n  recorded: at> ATD{FRIEND};\\r\n  actual:   at> ATH\\r");
    assert!(result.as_ref().is_err_and(|error| error.ends_with(&rows)), "{result:?}");
    let verdict = &json_lines(&text)[0];
    let seen = json!([verdict["result"], verdict["slot"], verdict["actual"]]);
    assert_eq!(seen, json!(["different", 0, "at> ATH\\r"]));
}
