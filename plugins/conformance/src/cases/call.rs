//! One call at a time, from its start to its cause: `call.wit`.

use ril_wit::RequestKind::*;
use ril_wit::call::Unsolicited::CallRing;
use ril_wit::{call, requests};
use rilhost_sim::CallState::{Active, Alerting, Incoming};
use rilhost_sim::{Cause, Service, Simulator};

use crate::bench::{Bench, FRIEND, Given, STRANGER, dial};
use crate::case::{Case, case};
use crate::finding::{Check, same};

pub fn cases() -> Vec<Case> {
    let mut cases = outgoing();
    cases.extend(incoming());
    cases.extend([("no-answer", 19), ("rejected", 21), ("congestion", 34)].map(ended_with));
    cases
}

fn outgoing() -> Vec<Case> {
    vec![
        case("call.none")
            .rule("With no call, `get-current-calls` is an empty list.")
            .needs(&[GetCurrentCalls])
            .run(async |bench| bench.calls_become(&[]).await),
        case("call.dial")
            .rule(
                "`dial` calls the number, with its `+`, and the call is listed as the modem has \
                 it.",
            )
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| dials(bench, FRIEND).await),
        case("call.dial-national")
            .rule("A number without `+` is dialled and listed without one, leading zero and all.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| dials(bench, "05550123").await),
        case("call.dial-does-not-wait")
            .rule(
                "`dial` completes before the far side answers; the call is `alerting` until then.",
            )
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.dial_unanswered().await?;
                bench.try_to("the far side answers", Simulator::answer)?;
                bench.calls_become(&[Active]).await
            }),
        case("call.dial-without-service")
            .rule("`dial` fails while there is no coverage.")
            .needs(&[Dial])
            .run(async |bench| {
                bench.change_coverage(|now| now.state = Service::None)?;
                bench.settle().await;
                bench.is_refused_harmlessly(dial(FRIEND)).await
            }),
        case("call.emergency-without-card")
            .rule("An emergency call needs no card.")
            .needs(&[Dial, GetCurrentCalls])
            .given(Given::NoCard)
            .run(calls_for_help),
        case("call.emergency-when-locked")
            .rule("An emergency call needs no PIN.")
            .needs(&[Dial, GetCurrentCalls])
            .given(Given::Locked)
            .run(calls_for_help),
        case("call.emergency-when-denied")
            .rule("An emergency call needs no registration.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.change_coverage(|now| now.state = Service::Denied)?;
                bench.settle().await;
                calls_for_help(bench).await
            }),
        case("call.hangup")
            .rule("`hangup` ends an active call.")
            .needs(&[Dial, GetCurrentCalls, Hangup])
            .run(async |bench| {
                bench.talk().await?;
                bench.hang_up(1).await?;
                bench.calls_become(&[]).await
            }),
        case("call.hangup-unanswered")
            .rule("`hangup` ends a call that still rings at the far end.")
            .needs(&[Dial, GetCurrentCalls, Hangup])
            .run(async |bench| {
                bench.dial_unanswered().await?;
                bench.calls_become(&[Alerting]).await?;
                bench.hang_up(1).await?;
                bench.calls_become(&[]).await
            }),
        case("call.far-side-hangs-up")
            .rule("The far side's hanging up raises `call-state-changed`, and the cause is 16.")
            .needs(&[Dial, GetCurrentCalls, LastCallFailCause])
            .run(async |bench| {
                bench.talk().await?;
                bench.far_side_hangs_up().await?;
                bench.last_cause_is(16).await
            }),
        case("call.busy")
            .rule(
                "A busy far side raises `call-state-changed`, and the cause is 17, not the last \
                 call's.",
            )
            .needs(&[Dial, GetCurrentCalls, LastCallFailCause])
            .run(async |bench| {
                bench.talk().await?;
                bench.far_side_hangs_up().await?;
                bench.last_cause_is(16).await?;
                bench.dial_unanswered().await?;
                bench.far_side_hangs_up().await?;
                bench.last_cause_is(17).await
            }),
        case("call.coverage-lost")
            .rule("A call that is lost with the coverage raises `call-state-changed`.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.talk().await?;
                bench.change_coverage(|now| now.state = Service::None)?;
                bench.learns_of_calls().await
            }),
        case("call.radio-turned-off")
            .rule("The radio can be turned off during a call, which is then no longer listed.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.talk().await?;
                bench.power(false).await?;
                bench.calls_become(&[]).await
            }),
    ]
}

fn incoming() -> Vec<Case> {
    vec![
        case("call.incoming")
            .rule(
                "An incoming call raises `call-state-changed`, is listed with its number, and is \
                 left ringing.",
            )
            .needs(&[GetCurrentCalls])
            .run(async |bench| {
                bench.ring(FRIEND).await?;
                bench.settle().await;
                bench.calls_become(&[Incoming]).await
            }),
        case("call.ring")
            .rule("An incoming call raises `call-ring`.")
            .needs(&[GetCurrentCalls])
            .run(async |bench| {
                bench.try_to("a call comes", |far| far.ring(FRIEND))?;
                bench.hears(CallRing(None)).await
            }),
        case("call.withheld")
            .rule("A withheld number is absent, and its presentation is not `allowed`.")
            .needs(&[GetCurrentCalls])
            .run(async |bench| {
                bench.try_to("a withheld number calls", |far| far.ring_withheld(FRIEND))?;
                bench.learns_of_calls().await
            }),
        case("call.answer")
            .rule("`answer` takes the incoming call.")
            .needs(&[GetCurrentCalls, Answer])
            .run(async |bench| {
                bench.ring(FRIEND).await?;
                bench.send(requests::Answer).await?;
                bench.calls_become(&[Active]).await
            }),
        case("call.answer-too-late")
            .rule("`answer` fails if the caller has just given up.")
            .needs(&[GetCurrentCalls, Answer])
            .run(async |bench| {
                bench.ring(FRIEND).await?;
                bench.at_next_write("the caller gives up", |far| _ = far.hang_up());
                bench.is_refused(requests::Answer).await?;
                bench.calls_become(&[]).await
            }),
        case("call.missed")
            .rule("A caller's giving up raises `call-state-changed`.")
            .needs(&[GetCurrentCalls])
            .run(async |bench| {
                bench.ring(FRIEND).await?;
                bench.settle().await;
                bench.far_side_hangs_up().await
            }),
        case("call.index-reused")
            .rule("A call that reuses an index is listed with its own number, or none.")
            .needs(&[GetCurrentCalls])
            .run(async |bench| {
                bench.ring(FRIEND).await?;
                bench.try_to("the caller gives up", Simulator::hang_up)?;
                bench.ring(STRANGER).await?;
                bench.try_to("the caller gives up", Simulator::hang_up)?;
                bench.try_to("a withheld number calls", |far| far.ring_withheld(FRIEND))?;
                bench.learns_of_calls().await
            }),
    ]
}

fn ended_with((name, cause): (&str, u8)) -> Case {
    case(format!("call.cause-{name}"))
        .rule(format!("`last-call-fail-cause` gives the network's cause {cause} as it came."))
        .needs(&[Dial, GetCurrentCalls, LastCallFailCause])
        .run(async move |bench| {
            bench.dial_unanswered().await?;
            bench
                .try_to("the network ends the call", |far| far.release(None, Some(Cause(cause))))?;
            bench.learns_of_calls().await?;
            bench.last_cause_is(cause).await
        })
}

async fn dials(bench: &Bench, number: &str) -> Check {
    bench.send(dial(number)).await?;
    bench.calls_become(&[Active]).await?;
    same("the number that was called", bench.truth().calls[0].number.as_str(), number)
}

async fn calls_for_help(bench: &Bench) -> Check {
    bench.send(requests::Dial(call::Dial { emergency: true, ..dial("112").0 })).await?;
    bench.calls_become(&[Active]).await?;
    same("whether it is an emergency call", bench.truth().calls[0].emergency, true)
}
