//! `rilhost conform`.

use std::fs;
use std::process::Command;

use rilhost_tests::{Finished, Site, built, rilhost, run};
use serde_json::Value;

use crate::{Backend, on_every_backend, replace};

on_every_backend!(conforms);

/// How the run ended, and the names of the cases with each result: pass, fail.
fn conform(site: &Site, command: &mut Command) -> (Finished, [Vec<String>; 2]) {
    let finished = run(command.arg("--json").arg(site.path("report.json")));
    let report = fs::read(site.path("report.json")).unwrap_or_else(|_| panic!("{finished:#?}"));
    let report: Value = serde_json::from_slice(&report).expect("JSON");
    let with = |result| {
        let cases = report["cases"].as_array().expect("cases").iter();
        cases.filter(|case| case["result"] == result).map(|case| case["name"].to_string()).collect()
    };
    (finished, [with("pass"), with("fail")])
}

fn conforms(backend: Backend) {
    let (finished, [passed, failed]) =
        conform(&Site::cold(), rilhost().args(["conform", &backend.source()]));
    finished.ok();
    assert!(
        failed.is_empty() && passed.len() >= 200,
        "{} passed, and not {failed:?}",
        passed.len()
    );
}

#[test]
fn a_component_with_a_fault_fails_by_name() {
    let site = Site::cold();
    let component = fs::read(built("plugins/reference-ril.wasm")).unwrap();
    fs::write(site.path("wrong.wasm"), replace(&component, b"AT+CGMR", b"AT+CGMM")).unwrap();
    let mut command = rilhost();
    command.arg("conform").arg(site.path("wrong.wasm")).args(["--filter", "baseband"]);
    let (finished, [_, failed]) = conform(&site, &mut command);
    assert_eq!(finished.code, Some(1));
    assert!(!failed.is_empty() && finished.stdout.contains("--case"), "{finished:#?}");
}

#[test]
fn a_hostile_component_fails_its_cases_and_not_the_run() {
    let site = Site::cold();
    let mut command = rilhost();
    command.arg("conform").arg(built("test-plugins/hostile-ril.wasm"));
    command.args(["--core", "--setting", "misdeed=loop-in-on-port-opened"]);
    let (finished, [_, failed]) = conform(&site, &mut command);
    assert!(finished.code == Some(1) && !failed.is_empty(), "{finished:#?}");
    assert!(!finished.stdout.contains('\x1b'));
}
