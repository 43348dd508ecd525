//! The command, with its worker processes. Given `conform`, this program is the command.

#[path = "../plugins/mod.rs"]
mod plugins;
mod program;

use std::process::{Command, ExitCode};
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};
use program::MARKUP;
use serde_json::Value;

macro_rules! trials {
    ($($test:ident,)*) => {
        vec![$(Trial::test(stringify!($test), || {
            $test();
            Ok(())
        })),*]
    };
}

fn main() -> ExitCode {
    if env::args().nth(1).is_some_and(|verb| verb == "conform") {
        return program::main();
    }
    let trials = trials![
        a_passing_run_writes_each_report,
        a_crash_fails_its_case_alone,
        a_hang_fails_its_case_alone,
        a_plugin_that_dies_loading_fails_each_case,
        a_plugin_that_never_starts_is_not_waited_for_each_time,
        printing_reaches_neither_results_nor_terminal,
        a_plugins_text_stays_text,
        the_rerun_command_finds_the_same_failure,
        what_cannot_run_gets_one_message,
        filters_choose_cases,
        a_port_that_does_not_open_fails_the_core,
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

struct Run {
    code: Option<i32>,
    stdout: String,
    stderr: String,
    json: Value,
    junit: String,
    html: String,
}

fn conform(arguments: &str) -> Run {
    let folder = tempfile::tempdir().expect("a folder");
    let output = Command::new(env::current_exe().expect("this program"))
        .current_dir(&folder)
        .args(["conform", "--json", "json", "--junit", "junit", "--html", "html"])
        .args(arguments.split(' '))
        .output()
        .expect("a run");
    let file = |name| fs::read_to_string(folder.path().join(name)).unwrap_or_default();
    Run {
        code: output.status.code(),
        stdout: String::from_utf8(output.stdout).expect("text"),
        stderr: String::from_utf8(output.stderr).expect("text"),
        json: serde_json::from_str(&file("json")).unwrap_or_default(),
        junit: file("junit"),
        html: file("html"),
    }
}

impl Run {
    fn cases(&self) -> &[Value] {
        self.json["cases"].as_array().unwrap_or_else(|| panic!("no cases: {}", self.stderr))
    }

    fn results(&self) -> Vec<&str> {
        self.cases().iter().filter_map(|case| case["result"].as_str()).collect()
    }

    fn failure(&self, index: usize, field: &str) -> String {
        self.cases()[index]["failure"][field].to_string()
    }
}

/// The second sends `get-imsi`, at which the dangerous plugins strike.
const AROUND_THE_IMSI: &str = "--case core.imei --case sim.imsi --case sim.pin";

fn a_passing_run_writes_each_report() {
    let run = conform("reference-ril --case core.imei --case data.ipv4");
    assert_eq!((run.code, run.results()), (Some(0), vec!["pass", "unsupported"]));
    assert_eq!(run.cases()[0]["name"], "core.imei");
    assert!(run.stdout.contains("1 passed, 0 failed, 1 unsupported"), "{}", run.stdout);
    assert_eq!(run.stderr, "", "no progress bar without a terminal");

    let junit = roxmltree::Document::parse(&run.junit).expect("XML");
    let counts = ["tests", "failures", "skipped"].map(|it| junit.root_element().attribute(it));
    assert_eq!(counts, [Some("2"), Some("0"), Some("1")]);
    assert!(run.html.contains("RIL_REQUEST_GET_IMEI>get-imei<td class=pass>1<td>"), "a matrix");
}

fn a_crash_fails_its_case_alone() {
    for (plugin, cause) in [("aborts", "SIGABRT"), ("segfaults", "SIGSEGV"), ("exits", "status: 0")]
    {
        let run = conform(&format!("{plugin} {AROUND_THE_IMSI}"));
        assert_eq!((run.code, run.results()), (Some(1), vec!["pass", "fail", "pass"]), "{plugin}");
        assert!(run.failure(1, "actual").contains(cause), "{}", run.stdout);
        assert!(run.failure(1, "traffic").contains("[0001] get-imsi"), "{}", run.stdout);
        assert_eq!(run.stdout.contains("out of luck"), plugin == "aborts", "{}", run.stdout);
    }
}

fn a_hang_fails_its_case_alone() {
    let run = conform(&format!("hangs --watchdog 2 {AROUND_THE_IMSI}"));
    assert_eq!((run.code, run.results()), (Some(1), vec!["pass", "fail", "pass"]));
    assert!(run.failure(1, "actual").contains("2 s without returning"), "{}", run.stdout);
}

fn a_plugin_that_dies_loading_fails_each_case() {
    for plugin in ["aborts-loading", "hangs-loading"] {
        let run = conform(&format!("{plugin} --watchdog 1 {AROUND_THE_IMSI}"));
        assert_eq!((run.code, run.results()), (Some(1), vec!["fail"; 3]), "{plugin}");
        assert!(run.failure(2, "actual").contains("while loading"), "{}", run.stdout);
    }
}

fn a_plugin_that_never_starts_is_not_waited_for_each_time() {
    let run = conform("hangs-starting --watchdog 1 --filter core. --case data.ipv4");
    assert_eq!(run.results(), [vec!["fail"; 10], vec!["unsupported"]].concat());
    assert!(!run.failure(2, "actual").contains("not run"), "{}", run.stdout);
    assert!(run.failure(3, "actual").contains("not run"), "{}", run.stdout);
}

fn printing_reaches_neither_results_nor_terminal() {
    let run = conform(&format!("prints {AROUND_THE_IMSI}"));
    assert_eq!((run.code, run.results()), (Some(0), vec!["pass"; 3]));
    assert!(
        !run.stdout.contains("forged") && run.stderr.is_empty(),
        "{}{}",
        run.stdout,
        run.stderr
    );
}

fn a_plugins_text_stays_text() {
    let run = conform("markup --case modem.baseband-version");
    let (tags, _) = MARKUP.split_once('\u{1b}').expect("an escape");
    assert_eq!(run.results(), ["fail"]);
    assert!(run.stdout.contains(tags) && !run.stdout.contains('\u{1b}'), "{}", run.stdout);
    assert!(run.html.contains("&lt;script&gt;") && run.html.contains("class=sequence"));
    assert!(!run.html.contains("<script") && !run.html.contains(['\u{1b}', '\u{ffff}']));

    let junit = roxmltree::Document::parse(&run.junit).expect("XML");
    let failure = junit.descendants().find(|node| node.has_tag_name("failure")).expect("a failure");
    assert!(failure.text().is_some_and(|text| text.contains(tags)), "{}", run.junit);
}

fn the_rerun_command_finds_the_same_failure() {
    let first = conform("markup --filter modem.ba --seed 7 --setting sms-delivery=store");
    let rerun = "markup --case modem.baseband-version --seed 7 --setting sms-delivery=store";
    assert!(first.stdout.contains(&format!("rilhost conform {rerun}\n")), "{}", first.stdout);
    assert_eq!(conform(rerun).failure(0, "actual"), first.failure(0, "actual"));
}

fn what_cannot_run_gets_one_message() {
    for (arguments, code, message) in [
        ("notes.txt", 1, "rilhost: plugin notes.txt: it is not a plugin\n"),
        ("own-protocol", 1, "--port at=PATH"),
        ("reference-ril --setting colour=red", 1, "no setting `colour`"),
        ("reference-ril --setting sms-delivery=pigeon", 1, "refused to start"),
        ("reference-ril --port qmi=absent", 1, "also needs its port `at`"),
        ("reference-ril --case core.typo", 2, "no case \"core.typo\""),
        ("reference-ril --core --filter sms.", 2, "no case to run"),
    ] {
        let run = conform(arguments);
        assert_eq!((run.code, &*run.stdout, run.stderr.lines().count()), (Some(code), "", 1));
        assert!(run.stderr.contains(message), "{arguments}: {}", run.stderr);
    }
}

fn filters_choose_cases() {
    let listed = |arguments| {
        let run = conform(&format!("--list {arguments}"));
        Vec::from_iter(
            run.stdout.lines().filter_map(|line| Some(line.split_once(' ')?.0.to_owned())),
        )
    };
    assert_eq!(listed("--core --filter sim"), ["core.sim-ready", "core.sim-absent"]);
    assert_eq!(
        listed("--filter call.udub --skip ing --case sim.pin"),
        ["sim.pin", "call.udub-leaves-held"]
    );
    assert_eq!(listed("--core --port at=absent"), ["core.answers", "core.unsupported"]);
}

fn a_port_that_does_not_open_fails_the_core() {
    let run = conform("reference-ril --port at=absent --case core.answers --watchdog 1");
    assert_eq!((run.code, run.results()), (Some(1), vec!["fail"]));
    assert!(run.failure(0, "actual").contains("No such file"), "{}", run.stdout);
}
