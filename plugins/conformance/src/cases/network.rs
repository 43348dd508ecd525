//! Registration, the operator and the signal: `network.wit`.

use ril_wit::RequestKind::*;
use ril_wit::network::SelectionMode;
use ril_wit::{Request, Unsolicited, network, requests};
use rilhost_sim::{Service, Technology};

use crate::bench::Given;
use crate::case::{Case, case};
use crate::finding::same;
use crate::truth;

/// Each with the highest area code and cell identity that are not reserved.
const TECHNOLOGIES: [(&str, Technology, u32, u64); 4] = [
    ("gsm", Technology::Gsm, 0xFFFD, 0xFFFE),
    ("umts", Technology::Umts, 0xFFFD, 0xFFF_FFFE),
    ("lte", Technology::Lte, 0xFFFD, 0xFFF_FFFE),
    ("nr", Technology::Nr, 0xFF_FFFD, 0xF_FFFF_FFFE),
];

const STANDINGS: [(&str, Service, &str); 4] = [
    ("roaming", Service::Roaming, "Roaming"),
    ("searching", Service::Searching, "Searching for a network"),
    ("denied", Service::Denied, "Being turned away"),
    ("no-coverage", Service::None, "Losing coverage"),
];

pub fn cases() -> Vec<Case> {
    let mut cases = standing("voice", requests::VoiceRegistrationState.into());
    cases.extend(on_each_technology("voice", requests::VoiceRegistrationState.into()));
    cases.extend(standing("data", requests::DataRegistrationState.into()));
    cases.extend(on_each_technology("data", requests::DataRegistrationState.into()));
    cases.extend(standing("operator", requests::Operator.into()));
    cases.extend(TECHNOLOGIES.map(|(name, technology, ..)| signal_on(name, technology)));
    cases.extend([
        case("network.signal-no-coverage")
            .rule("No coverage is an answer to `signal-strength` with nothing in it.")
            .needs(&[SignalStrength])
            .run(async |bench| {
                bench.verify(requests::SignalStrength).await?;
                bench.change_coverage(|now| now.state = Service::None)?;
                bench.settle().await;
                bench.verify(requests::SignalStrength).await
            }),
        case("network.signal-reported")
            .rule("If the plugin raises `signal-strength`, its last one is true.")
            .needs(&[SignalStrength])
            .run(async |bench| {
                bench.change_coverage(|now| now.signal_dbm = -101)?;
                bench.settle().await;
                let raised = bench.hints(|message| match message {
                    Unsolicited::Network(network::Unsolicited::SignalStrength(it)) => Some(*it),
                    _ => None,
                });
                raised
                    .last()
                    .map_or(Ok(()), |signal| truth::signal_agrees(signal, &bench.truth()))?;
                bench.verify(requests::SignalStrength).await
            }),
        case("network.selection-automatic")
            .rule("`query-network-selection-mode` is `automatic` when the modem chooses.")
            .needs(&[QueryNetworkSelectionMode])
            .run(async |bench| {
                let mode = bench.send(requests::QueryNetworkSelectionMode).await?;
                same("the mode", mode, SelectionMode::Automatic)
            }),
        case("network.selection-manual")
            .rule("A manual choice of network outlives the plugin's start, and is reported.")
            .needs(&[QueryNetworkSelectionMode])
            .given(Given::ManualSelection)
            .run(async |bench| {
                let mode = bench.send(requests::QueryNetworkSelectionMode).await?;
                same("the mode", mode, SelectionMode::Manual)
            }),
    ]);
    cases
}

/// One request at home, and then into each other standing and back.
fn standing(subject: &str, request: Request) -> Vec<Case> {
    let kind = request.kind();
    let away = STANDINGS.map(|(name, service, event)| {
        let request = request.clone();
        case(format!("network.{subject}-{name}"))
            .rule(format!(
                "{event}, and coming home, raise `voice-network-state-changed` and show in \
                 `{kind}`."
            ))
            .needs(&[kind])
            .run(async move |bench| {
                for state in [service, Service::Home] {
                    bench.change_coverage(|now| now.state = state)?;
                    bench.learns_of_network(request.clone()).await?;
                    bench.settle().await;
                }
                Ok(())
            })
    });
    let home = case(format!("network.{subject}-home"))
        .rule(format!("`{kind}` is true on the home network."))
        .needs(&[kind])
        .run(async move |bench| bench.verify(request.clone()).await);
    [home].into_iter().chain(away).collect()
}

fn on_each_technology(subject: &str, request: Request) -> [Case; 4] {
    let kind = request.kind();
    TECHNOLOGIES.map(|(name, technology, area, cell)| {
        let request = request.clone();
        case(format!("network.{subject}-on-{name}"))
            .rule(format!(
                "A move to a cell of {technology} is raised, and `{kind}` has every bit of its \
                 area and identity."
            ))
            .needs(&[kind])
            .run(async move |bench| {
                bench.change_coverage(|now| {
                    (now.technology, now.area, now.cell) = (technology, area, cell)
                })?;
                bench.learns_of_network(request.clone()).await
            })
    })
}

fn signal_on(name: &str, technology: Technology) -> Case {
    case(format!("network.signal-on-{name}"))
        .rule(format!(
            "`signal-strength` measures {technology} alone, in dBm with their sign, from strong \
             to weak."
        ))
        .needs(&[SignalStrength])
        .run(async move |bench| {
            for dbm in [-51, -67, -86, -109] {
                bench
                    .change_coverage(|now| (now.technology, now.signal_dbm) = (technology, dbm))?;
                bench.settle().await;
                bench.verify(requests::SignalStrength).await?;
            }
            Ok(())
        })
}
