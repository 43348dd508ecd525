//! What replay calls the same, and what it calls a difference.

use ril_wit::RequestKind;
use ril_wit::boundary::{Input, Output};
use ril_wit::common::LogLevel;
use rilhost_runtime::RuntimeKind::{Native, Wasm};
use rilhost_runtime::{Fault, Limits, Plugin};
use rilhost_trace::{Difference, Ending, Entry, Event, ReplayError, Summary};
use tokio::time::Instant;

use crate::rig::{edited, file_of, is_request, plugin, read, record, record_of, replay, started};

async fn difference(plugin: &Plugin, trace: &[u8]) -> Difference {
    match replay(plugin, trace).await {
        Err(ReplayError::Differs(difference)) => *difference,
        other => panic!("no difference: {other:?}"),
    }
}

fn request(trace: &[u8], kind: RequestKind) -> Entry {
    let wanted = |entry: &Entry| matches!(&entry.event, Event::Call { input, .. } if is_request(input, kind));
    read(trace).expect("a trace").0.into_iter().find(wanted).expect("the request")
}

/// The plugin, ending its panic with `fault` as a sandbox would.
async fn sandboxed(fault: Fault) -> Plugin {
    edited(Wasm, move |_, outputs, result| {
        if result.is_err() {
            *outputs = vec![Output::Log { level: LogLevel::Error, message: "at lib.rs".into() }];
            *result = Err(fault.clone());
        }
    })
    .await
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn the_same_plugin_replays_every_call_without_waiting() {
    let trace = record(&plugin().await).await;
    let (entries, _) = read(&trace).unwrap();
    let calls = entries.iter().filter(|it| matches!(it.event, Event::Call { .. })).count() as u64;
    assert!(calls > 100, "only {calls} calls");

    let start = Instant::now();
    let summary = replay(&plugin().await, &trace).await.unwrap();
    let ending = Ending::Complete;
    assert_eq!(
        summary,
        Summary { instances: 4, calls, faults: 1, unanswered: 0, skipped: 0, ending }
    );
    assert!(start.elapsed().is_zero());
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_changed_lost_or_added_output_is_caught_at_its_call() {
    let trace = record(&plugin().await).await;
    let dial = request(&trace, RequestKind::Dial);
    let write = Some("at> *** (14 B)");
    type Change = fn(&mut Vec<Output>);
    let changes: [(Change, _, _); 3] = [
        (
            |outputs| {
                for output in outputs {
                    if let Output::Write { data, .. } = output {
                        data.reverse();
                    }
                }
            },
            write,
            write,
        ),
        (|outputs| outputs.clear(), write, None),
        (|outputs| outputs.push(Output::Ack { token: 2 }), None, Some("[0002] Ack < DIAL")),
    ];
    for (change, recorded, actual) in changes {
        let changed = edited(Native, move |input, outputs, _| {
            if is_request(input, RequestKind::Dial) {
                change(outputs);
            }
        });
        let found = difference(&changed.await, &trace).await;
        assert_eq!((found.place.slot, found.place.instance, found.place.call), (0, 1, dial.call));
        assert_eq!(found.input, "[0002]> DIAL {number=***, emergency=false}");
        assert_eq!((found.recorded.as_deref(), found.actual.as_deref()), (recorded, actual));
        assert!(found.before.iter().any(|line| line.starts_with(&format!("#{} ", dial.call - 1))));
        assert_eq!(found.to_string().contains("add --private"), recorded == actual);
    }
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn log_lines_are_not_differences() {
    let talkative = edited(Native, |_, outputs, _| {
        outputs.insert(0, Output::Log { level: LogLevel::Debug, message: "here".into() });
    });
    let (talkative, quiet) = (talkative.await, plugin().await);
    replay(&talkative, &record(&quiet).await).await.unwrap();
    replay(&quiet, &record(&talkative).await).await.unwrap();
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_trap_and_a_panic_that_unwinds_are_the_same_fault() {
    let wasm = sandboxed(Fault::Trapped("unreachable".into())).await;
    let native = edited(Native, |_, outputs, result| {
        if result.is_err() {
            outputs.push(Output::Write { port: "at".into(), data: b"\r".into() });
        }
    });
    let native = native.await;
    assert_eq!(replay(&native, &record(&wasm).await).await.unwrap().faults, 1);
    assert_eq!(replay(&wasm, &record(&native).await).await.unwrap().faults, 1);
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_fault_that_is_gone_new_or_of_another_kind_is_a_difference() {
    let trace = record(&plugin().await).await;
    let panic = Some("fails: it panicked or gave up");

    let fixed = difference(&edited(Native, |_, _, result| *result = Ok(())).await, &trace).await;
    assert_eq!(fixed.place.call, request(&trace, RequestKind::VendorExtension).call);
    assert_eq!((fixed.recorded.as_deref(), fixed.actual), (panic, None));

    let broken =
        difference(&edited(Native, |_, _, it| *it = Err(Fault::GaveUp)).await, &trace).await;
    assert_eq!((broken.place.call, broken.recorded, broken.actual.as_deref()), (1, None, panic));

    let other = difference(&sandboxed(Fault::OutOfMemory(1 << 20)).await, &trace).await;
    assert_eq!(other.actual.unwrap(), "fails: it wanted more than its 1 MiB of memory");
    assert_eq!(other.log, ["error: at lib.rs"]);
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_runaway_call_is_made_only_in_a_sandbox() {
    let looping = sandboxed(Fault::Looped(Limits::default().call_time)).await;
    let trace = record(&looping).await;
    assert_eq!(replay(&looping, &trace).await.unwrap().faults, 1);
    let refusal = replay(&plugin().await, &trace).await;
    assert!(matches!(refusal, Err(ReplayError::NeedsSandbox(_))), "{refusal:?}");
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn the_call_in_which_the_trace_was_cut_is_made_too() {
    let (entries, _) = read(&record(&plugin().await).await).unwrap();
    let fatal = |entry: &Entry| matches!(&entry.event, Event::Answer(it) if it.fault.is_some());
    let before = entries.iter().take_while(|entry| !fatal(entry));
    let trace = file_of(before.map(|entry| record_of(entry.instance, &entry.event)));

    let found = difference(&plugin().await, &trace).await;
    assert!(found.input.contains("name=\"panic\""), "{found}");
    assert_eq!(found.log, ["error: panicked: asked to"]);

    let fixed = edited(Native, |_, _, result| *result = Ok(())).await;
    let summary = replay(&fixed, &trace).await.unwrap();
    assert_eq!((summary.unanswered, summary.ending), (1, Ending::Cut));
}

#[tokio::test(flavor = "local")]
async fn replaying_nothing_is_an_error() {
    let init = Event::Call { now: 0, input: Input::Init { settings: vec![], memento: vec![] } };
    let nothing = "nothing to replay: the trace has no answered call to reference-ril";
    for (events, hint) in [
        (vec![], ""),
        (vec![started("reference-ril"), init.clone()], ""),
        (vec![started("acme-ril"), init], "; it has acme-ril"),
    ] {
        let trace = file_of(events.iter().map(|event| record_of(1, event)));
        let error = replay(&plugin().await, &trace).await.unwrap_err();
        assert_eq!(error.to_string(), format!("{nothing}{hint}"));
    }
}
