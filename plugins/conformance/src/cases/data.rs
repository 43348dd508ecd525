//! Data calls: `data.wit`.

use ril_wit::RequestKind::*;
use ril_wit::apn::PdpType::{self, Ipv4, Ipv4v6, Ipv6};
use ril_wit::data::Unsolicited::DataCallListChanged;
use ril_wit::data_call::{DataCallOutcome, DataFailCause};
use ril_wit::manifest::Protocol;
use ril_wit::{Errno, Response, Unsolicited, data, requests};
use rilhost_sim::{Service, identity};

use crate::bench::{Bench, deactivate, set_up};
use crate::case::{Case, Plan, case};
use crate::finding::{Check, ensure, given, same};
use crate::truth;
use crate::watch::Ending;

/// TS 24.008 clause 10.5.6.6.
const UNKNOWN_APN: u8 = 27;

pub fn cases() -> Vec<Case> {
    let families = [("ipv4", Ipv4, 1), ("ipv6", Ipv6, 1), ("dual-stack", Ipv4v6, 2)];
    let mut cases = Vec::from(families.map(up_and_down));
    cases.extend([
        data_case("default-apn")
            .rule("An empty APN leaves the choice to the network.")
            .run(async |bench| bench.connects(set_up("", Ipv4), Ipv4).await.map(drop)),
        data_case("roaming-protocol")
            .rule("`roaming-protocol` applies while roaming, and only then.")
            .run(async |bench| {
                let mut request = set_up(identity::APN, Ipv6);
                request.0.access_point.roaming_protocol = Some(Ipv4);
                let at_home = bench.connects(request.clone(), Ipv6).await?;
                bench.send(deactivate(at_home.cid)).await?;
                bench.change_coverage(|now| now.state = Service::Roaming)?;
                request.0.roaming = true;
                bench.connects(request, Ipv4).await.map(drop)
            }),
        data_case("unknown-apn")
            .rule("The network's refusal is an answer with its cause, however often it comes.")
            .run(async |bench| {
                // More often than the modem has QMI clients to leak.
                for _ in 0..10 {
                    let cause = match bench.send(set_up("unknown.example", Ipv4)).await? {
                        DataCallOutcome::Refused(refusal) => Some(refusal.cause),
                        DataCallOutcome::Connected(_) => None,
                    };
                    same("the refusal's cause", cause, Some(DataFailCause::Network(UNKNOWN_APN)))?;
                }
                bench.sessions_become(0).await
            }),
        data_case("without-service")
            .rule("Without coverage, `setup-data-call` does not claim to have connected.")
            .run(async |bench| {
                bench.change_coverage(|now| now.state = Service::None)?;
                bench.settle().await;
                let outcome = bench.attempt(set_up(identity::APN, Ipv4)).await;
                let refused = match &outcome {
                    Ok(Response::Data(data::Response::SetupDataCall(
                        DataCallOutcome::Refused(_),
                    ))) => true,
                    other => {
                        matches!(other, Err(it) if it.code == Errno::OpNotAllowedBeforeRegToNw)
                    }
                };
                ensure(
                    "the outcome",
                    outcome,
                    "refused, or op-not-allowed-before-reg-to-nw",
                    refused,
                )
            }),
        data_case("two-calls")
            .rule("Two connections have different ids, and ending one leaves the other.")
            .run(async |bench| {
                let (first, second) = (bench.connect(Ipv4).await?, bench.connect(Ipv6).await?);
                ensure("the ids", [first.cid, second.cid], "two", first.cid != second.cid)?;
                bench.send(deactivate(first.cid)).await?;
                bench.sessions_become(1).await?;
                truth::data_call_agrees(&second, &bench.truth().sessions)
            }),
        data_case("again-and-again")
            .rule("Connecting and disconnecting uses up nothing in the modem.")
            .run(async |bench| {
                for _ in 0..10 {
                    bench.send(deactivate(bench.connect(Ipv4).await?.cid)).await?;
                }
                bench.sessions_become(0).await
            }),
        data_case("deactivate-unknown")
            .rule("Ending a connection that does not exist fails, and ends no other.")
            .run(async |bench| {
                let call = bench.connect(Ipv4).await?;
                bench.is_refused_harmlessly(deactivate(call.cid.wrapping_add(1))).await
            }),
        data_case("lost")
            .rule("A connection that the network ends raises `data-call-list-changed` without it.")
            .run(async |bench| {
                bench.connect(Ipv4v6).await?;
                bench.settle().await;
                bench.change_coverage(|now| now.state = Service::None)?;
                last_list_is_true(bench).await
            }),
        data_case("lost-in-reboot")
            .rule("A connection that a reboot of the modem ends is no longer listed.")
            .run(async |bench| {
                bench.connect(Ipv4).await?;
                bench.reboot().await?;
                bench.sessions_become(0).await
            }),
        data_case("survives-restart")
            .rule("A new instance finds the connection up, under the same id, and can end it.")
            .run(async |bench| {
                let call = bench.connect(Ipv4v6).await?;
                bench.restart_plugin(Ending::Stop).await?;
                bench.restart_plugin(Ending::Crash).await?;
                bench.sessions_become(2).await?;
                bench.send(deactivate(call.cid)).await?;
                bench.sessions_become(0).await
            }),
    ]);
    cases
}

/// The simulator's AT face has no packet data.
fn data_case(name: &str) -> Plan {
    let needs = [SetupDataCall, DeactivateDataCall, DataCallList];
    case(format!("data.{name}")).needs(&needs).only_over(Protocol::Qmi)
}

fn up_and_down((name, protocol, sessions): (&str, PdpType, usize)) -> Case {
    data_case(name)
        .rule(format!(
            "An `{protocol}` connection is made, listed with the network's addresses, and ended."
        ))
        .run(async move |bench| {
            let call = bench.connect(protocol).await?;
            bench.sessions_become(sessions).await?;
            bench.send(deactivate(call.cid)).await?;
            bench.sessions_become(0).await
        })
}

async fn last_list_is_true(bench: &Bench) -> Check {
    bench.hears(DataCallListChanged(Vec::new())).await?;
    bench.settle().await;
    let mut lists = bench.hints(|message| match message {
        Unsolicited::Data(DataCallListChanged(list)) => Some(list.clone()),
        _ => None,
    });
    truth::data_list_agrees(&given("a list", lists.pop())?, &bench.truth().sessions)?;
    bench.verify(requests::DataCallList).await
}
