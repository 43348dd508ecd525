//! What every plugin must do.

use ril_wit::card::{ApplicationState, CardState};
use ril_wit::{Errno, RadioState, requests};

use crate::bench::Given;
use crate::case::{Case, case};
use crate::finding::{digits, same};
use crate::watch::only_reads;
use crate::{contract, truth};

pub fn cases() -> Vec<Case> {
    vec![
        case("core.answers")
            .rule("The plugin comes up, and answers `get-imei` and `get-sim-status`.")
            .run_on_any_modem(async |host| {
                digits("the IMEI", &host.send(requests::GetImei).await?, 15..=15)?;
                host.send(requests::GetSimStatus).await.map(drop)
            }),
        case("core.starts-on")
            .rule("A radio that is on when the port opens is reported on, and left on.")
            .run(async |bench| bench.radio_truly_becomes(RadioState::On).await),
        case("core.starts-off")
            .rule("A radio that is off when the port opens is reported off, and left off.")
            .given(Given::RadioOff)
            .run(async |bench| bench.radio_truly_becomes(RadioState::Off).await),
        case("core.radio-off")
            .rule("`radio-power` turns the radio off, and raises `radio-state-changed`.")
            .run(async |bench| {
                bench.power(false).await?;
                bench.radio_truly_becomes(RadioState::Off).await
            }),
        case("core.radio-on")
            .rule("`radio-power` turns the radio on, and raises `radio-state-changed`.")
            .given(Given::RadioOff)
            .run(async |bench| {
                bench.power(true).await?;
                bench.radio_truly_becomes(RadioState::On).await
            }),
        case("core.imei")
            .rule("`get-imei` gives the modem's IMEI.")
            .run(async |bench| bench.verify(requests::GetImei).await),
        case("core.sim-ready")
            .rule("`get-sim-status` shows a working card as present, and its application as ready.")
            .run(async |bench| {
                let status = bench.send(requests::GetSimStatus).await?;
                same("the card's state", status.state, CardState::Present)?;
                let application = truth::application_in_use(&status)?;
                same("the application's state", application.state, ApplicationState::Ready)
            }),
        case("core.sim-absent")
            .rule("A missing card is an answer to `get-sim-status`, not a failure.")
            .given(Given::NoCard)
            .run(async |bench| {
                let status = bench.send(requests::GetSimStatus).await?;
                same("the card's state", status.state, CardState::Absent)
            }),
        case("core.cancelled")
            .rule("A request that is cancelled is still completed, once, and the next one works.")
            .run(async |bench| {
                bench.cancel_in_flight(requests::GetImei).await?;
                bench.cancel_in_flight(requests::GetSimStatus).await?;
                bench.verify(requests::GetImei).await
            }),
        case("core.unsupported")
            .rule("A request that `supports` denies is completed with `request-not-supported`.")
            .run_on_any_modem(async |host| {
                for request in contract::blank_requests() {
                    let kind = request.kind();
                    if !host.supported().contains(&kind) && (only_reads(kind) || !host.is_real()) {
                        host.fails_with(request, &[Errno::RequestNotSupported]).await?;
                    }
                }
                Ok(())
            }),
    ]
}
