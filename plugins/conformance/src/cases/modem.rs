//! The modem as a device: `modem.wit`.

use ril_wit::RequestKind::*;
use ril_wit::switches::Power;
use ril_wit::{RadioState, modem, requests};
use rilhost_sim::CardState;

use crate::bench::Given;
use crate::case::{Case, case};
use crate::finding::same;

pub fn cases() -> Vec<Case> {
    vec![
        case("modem.imeisv")
            .rule("`get-imeisv` gives the two digits of the software version.")
            .needs(&[GetImeisv])
            .run(async |bench| bench.verify(requests::GetImeisv).await),
        case("modem.baseband-version")
            .rule("`baseband-version` names the firmware.")
            .needs(&[BasebandVersion])
            .run(async |bench| bench.verify(requests::BasebandVersion).await),
        case("modem.device-identity")
            .rule("`device-identity` gives every identity that the modem has, and no other.")
            .needs(&[DeviceIdentity])
            .run(async |bench| bench.verify(requests::DeviceIdentity).await),
        case("modem.off-keeps-card")
            .rule("Turning the radio off keeps the card powered, where the modem can.")
            .run(async |bench| {
                bench.power(false).await?;
                bench.settle().await;
                same("the card", bench.truth().sim.state, CardState::Ready)
            }),
        case("modem.on-when-on")
            .rule("Asking for the radio on when it is on succeeds, and disturbs no call.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.talk().await?;
                let before = bench.truth();
                bench.power(true).await?;
                bench.settle().await;
                bench.undisturbed_since(&before)
            }),
        case("modem.off-when-off")
            .rule("Asking for the radio off when it is off succeeds, and disturbs nothing.")
            .given(Given::RadioOff)
            .run(async |bench| {
                let before = bench.truth();
                bench.power(false).await?;
                bench.settle().await;
                bench.undisturbed_since(&before)
            }),
        case("modem.every-change-is-raised")
            .rule("Each change of the radio raises `radio-state-changed`, in order.")
            .run(async |bench| {
                use RadioState::{Off, On};
                bench.forget_hints();
                for on in [false, true, false, true] {
                    bench.send(requests::RadioPower(Power { on })).await?;
                }
                bench.settle().await;
                let mut raised = bench.hints(|message| match message {
                    ril_wit::Unsolicited::Modem(modem::Unsolicited::RadioStateChanged(it)) => {
                        Some(*it)
                    }
                    _ => None,
                });
                raised.dedup();
                same("the states raised", raised, [Off, On, Off, On])
            }),
        case("modem.off-and-on-together")
            .rule(
                "After two `radio-power` requests that were open at once, the state is the \
                 modem's.",
            )
            .run(async |bench| {
                let power = |on| bench.attempt(requests::RadioPower(Power { on }));
                let _ = tokio::join!(power(false), power(true));
                bench.settle().await;
                bench.radio_state_is_true().await
            }),
    ]
}
