//! The rules of `world.wit` that need a case of their own. The rest are checked during every case.

use futures_util::future::try_join_all;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::{Request, RequestKind, requests};
use rilhost_runtime::{Code, Instance, Limits, Outbox};

use super::every_request::queries;
use crate::bench::{Bench, Given, seconds};
use crate::case::{Case, case};
use crate::finding::{Check, ensure, same};
use crate::{Breach, contract};

pub fn cases() -> Vec<Case> {
    vec![
        case("contract.description")
            .rule(
                "A plugin has a name, a vendor and a version, and no two ports or settings share \
                 a name.",
            )
            .run_on_any_modem(async |host| {
                let it = host.plugin.description();
                let names = [&it.name, &it.vendor, host.plugin.version()];
                ensure("name, vendor and version", names, "none empty", !names.contains(&""))?;
                distinct("the ports", it.ports.iter().map(|port| &port.name).collect())?;
                distinct("the settings", it.settings.iter().map(|offer| &offer.name).collect())
            }),
        case("contract.describes-without-imports")
            .rule(
                "Before `init`, `describe`, `get-version` and `supports` only return a value, the \
                 same in each instance.",
            )
            .run_on_any_modem(async |host| {
                let instance = host.plugin.instantiate(Limits::default()).await;
                let instance = &mut *instance.map_err(Breach::fault)?;
                only_returns(instance, Input::Describe).await?;
                only_returns(instance, Input::GetVersion).await?;
                for kind in RequestKind::ALL {
                    let first = Returned::Supports(host.supported().contains(&kind));
                    same(
                        kind.name(),
                        only_returns(instance, Input::Supports { kind }).await?,
                        first,
                    )?;
                }
                Ok(())
            }),
        case("contract.ready-at-once")
            .rule(
                "Once the radio is reported, requests are answered truly, however early they come.",
            )
            .given(Given::JustStarted)
            .run(async |bench| verify_together(bench, 1).await),
        case("contract.many-open")
            .rule("Several requests may be open at a time, and each gets its own true answer.")
            .run(async |bench| verify_together(bench, 3).await),
        case("contract.cancel-one-of-many")
            .rule("Cancelling one request leaves the others that are open alone.")
            .run(async |bench| {
                let cancelled = bench.cancel_in_flight(requests::GetSimStatus);
                tokio::try_join!(cancelled, verify_together(bench, 1)).map(drop)
            }),
        case("contract.blank-arguments")
            .rule(
                "Every supported request, with each argument zero, empty or absent, is completed \
                 within the rules.",
            )
            .run(async |bench| {
                for request in contract::blank_requests() {
                    if bench.supported().contains(&request.kind()) {
                        let _ = bench.attempt(request).await;
                        bench.completes_everything().await?;
                        bench.settle().await;
                        bench.radio_is_available().await?;
                        bench.power(true).await?;
                    }
                }
                bench.verify(requests::GetImei).await
            }),
        case("contract.idle")
            .rule("Left alone for ten minutes, a plugin changes nothing, and still answers.")
            .run(async |bench| {
                let before = bench.truth();
                seconds(600).await;
                bench.undisturbed_since(&before)?;
                verify_together(bench, 1).await
            }),
    ]
}

fn distinct(what: &str, mut names: Vec<&String>) -> Check {
    names.sort();
    ensure(what, &names, "no name twice", names.windows(2).all(|pair| pair[0] != pair[1]))
}

async fn only_returns(instance: &mut dyn Instance, input: Input) -> Check<Returned> {
    let (what, mut outbox) = (format!("what {input:?} does"), Outbox::default());
    instance.call(0, input, &mut outbox).await.map_err(Breach::fault)?;
    match outbox.outputs() {
        [Output::Return(value)] => Ok(value.clone()),
        outputs => Err(Breach::new(what, "it only returns", format_args!("{outputs:?}"))),
    }
}

/// Opens each supported query `times` times at once.
async fn verify_together(bench: &Bench, times: usize) -> Check {
    let supported = |request: &Request| bench.supported().contains(&request.kind());
    let requests = (0..times).flat_map(|_| queries()).filter(supported);
    try_join_all(requests.map(|request| bench.verify(request))).await.map(drop)
}
