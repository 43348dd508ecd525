//! The suite itself: it passes the bundled plugins, and fails faulty ones.

mod catalogue;
mod faults;
#[path = "../plugins/mod.rs"]
mod plugins;
mod real_modem;

use std::collections::{BTreeMap, BTreeSet};

use futures_util::FutureExt;
use plugins::Bundled;
use ril_wit::RequestKind;
use ril_wit::boundary::{Input, Output, Returned};
use rilhost_conformance::{CORE_REQUESTS, Case, Modem, Outcome, Subject, cases};
use rilhost_runtime::Plugin;

const SEED: u64 = 1;

/// A linked plugin never waits, so loading one needs no runtime.
fn subject(plugin: impl Future<Output = Plugin>, modem: Modem) -> Subject {
    let subject = async { Subject::new(plugin.await, modem, BTreeMap::new()).await };
    subject.now_or_never().expect("no waiting").expect("a subject")
}

fn named(name: &str) -> Case {
    cases().into_iter().find(|case| case.name() == name).unwrap_or_else(|| panic!("no case {name}"))
}

fn outcome(subject: &Subject, case: &Case) -> Outcome {
    subject.run(case, SEED).expect("a runtime").outcome
}

fn conforms(bundled: Bundled) {
    let subject = subject(bundled.sound(), Modem::Simulated);
    let (mut passed, mut failures, mut checked) = (0, Vec::new(), BTreeSet::from(CORE_REQUESTS));
    for case in cases() {
        let finding = subject.run(&case, SEED).expect("a runtime");
        match finding.outcome {
            Outcome::Pass => passed += 1,
            Outcome::Fail(breach) => {
                failures.push(format!("{}: {}", case.name(), breach.summary()))
            }
            Outcome::Unsupported(_) => continue,
        }
        // These two groups send whatever the plugin supports, or does not.
        if !matches!(case.group(), "core" | "contract") {
            let declared = |kind| case.needs().contains(kind) || CORE_REQUESTS.contains(kind);
            assert!(finding.requests.iter().all(declared), "{} needs more", case.name());
        }
        let is_at_home = |kind: &_| RequestKind::domain(*kind) == case.group();
        checked.extend(finding.requests.into_iter().filter(is_at_home));
    }
    assert!(passed >= 200, "only {passed} cases passed");
    let unchecked: Vec<_> = subject.facts().supported.difference(&checked).collect();
    assert!(unchecked.is_empty(), "no case of their own domain sends {unchecked:?}");
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn reference_ril_conforms() {
    conforms(Bundled::At);
}

#[test]
fn qmi_ril_conforms() {
    conforms(Bundled::Qmi);
}

#[test]
fn a_plugin_that_supports_nothing_fails_the_core() {
    let idler = Bundled::At.with(|call| {
        if let [Output::Return(Returned::Supports(supported))] = &mut call.outputs[..] {
            *supported = false;
        }
    });
    let idler = subject(idler, Modem::Simulated);
    for case in cases() {
        match outcome(&idler, &case) {
            Outcome::Fail(_) if case.is_core() => {}
            Outcome::Unsupported(_) if !case.is_core() => {}
            other => panic!("{}: {other:?}", case.name()),
        }
    }
}

#[test]
fn the_core_needs_only_its_three_requests() {
    let is_core = |kind| CORE_REQUESTS.contains(&kind);
    let least = Bundled::At.between(
        move |input| match input {
            Input::Request { request, .. } if !is_core(request.kind()) => {
                *request = ril_wit::requests::Conference.into();
            }
            _ => {}
        },
        move |call| {
            if let Input::Supports { kind } = call.input {
                call.outputs = vec![Output::Return(Returned::Supports(is_core(*kind)))];
            }
        },
    );
    let least = subject(least, Modem::Simulated);
    for case in cases().iter().filter(|case| case.is_core()) {
        assert_eq!(outcome(&least, case), Outcome::Pass, "{}", case.name());
    }
}
