//! The card and its PIN: `sim.wit`.

use ril_wit::Errno::{InvalidSimState, PasswordIncorrect, SimAbsent};
use ril_wit::RequestKind::*;
use ril_wit::requests;
use rilhost_sim::identity::{PIN, PUK};
use rilhost_sim::{CardState, Simulator};

use crate::bench::{Given, change_pin, enter_pin, enter_puk, get_imsi, submit};
use crate::case::{Case, case};
use crate::finding::same;

const WRONG_PIN: &str = "0000";
const WRONG_PUK: &str = "00000000";
/// As long as a PIN can be, and not the same as a number.
const NEW_PIN: &str = "00975310";

pub fn cases() -> Vec<Case> {
    vec![
        case("sim.status-ready")
            .rule("What `get-sim-status` says of a ready card's ICCID, PIN and tries is true.")
            .run(async |bench| bench.verify(requests::GetSimStatus).await),
        case("sim.status-pin-required")
            .rule("A locked card is present, and its application is `pin-required`.")
            .given(Given::Locked)
            .run(async |bench| bench.verify(requests::GetSimStatus).await),
        case("sim.status-puk-required")
            .rule(
                "With its PIN blocked, the application is `puk-required` and `pin1` is `blocked`.",
            )
            .given(Given::PinBlocked)
            .run(async |bench| bench.verify(requests::GetSimStatus).await),
        case("sim.removed")
            .rule("Pulling the card out raises `sim-status-changed`, and it is then absent.")
            .run(async |bench| {
                bench.verify(requests::GetSimStatus).await?;
                bench.act("the card is pulled out", Simulator::remove_card);
                bench.learns_of_card().await
            }),
        case("sim.inserted")
            .rule("Putting a card in raises `sim-status-changed`, and it is then ready.")
            .given(Given::NoCard)
            .run(async |bench| {
                bench.verify(requests::GetSimStatus).await?;
                bench.act("a card is put in", Simulator::insert_card);
                bench.learns_of_card().await
            }),
        case("sim.imsi")
            .rule("`get-imsi` gives the IMSI, with its leading zeros.")
            .needs(&[GetImsi])
            .run(async |bench| bench.verify(get_imsi()).await),
        case("sim.imsi-goes-with-card")
            .rule("The IMSI of a card that has been pulled out is not remembered.")
            .needs(&[GetImsi])
            .run(async |bench| {
                bench.verify(get_imsi()).await?;
                bench.act("the card is pulled out", Simulator::remove_card);
                bench.settle().await;
                bench.fails_with(get_imsi(), &[SimAbsent]).await.map(drop)
            }),
        case("sim.locked-imsi")
            .rule("`get-imsi` fails with `invalid-sim-state` while the card is locked.")
            .needs(&[GetImsi])
            .given(Given::Locked)
            .run(async |bench| bench.fails_with(get_imsi(), &[InvalidSimState]).await.map(drop)),
        case("sim.locked-send-sms")
            .rule("`send-sms` fails with `invalid-sim-state` while the card is locked.")
            .needs(&[SendSms])
            .given(Given::Locked)
            .run(async |bench| {
                bench.fails_with(requests::SendSms(submit("Hello")), &[InvalidSimState]).await?;
                bench.friend_has(&[])
            }),
        case("sim.pin")
            .rule("The right PIN unlocks the card, and raises `sim-status-changed`.")
            .needs(&[EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| bench.unlock(PIN).await),
        case("sim.wrong-pin")
            .rule("A wrong PIN is `password-incorrect` with `tries-left`, and costs one try.")
            .needs(&[EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.is_wrong_code(enter_pin(WRONG_PIN), 2).await?;
                bench.settle().await;
                same("the card's tries at the PIN", bench.truth().sim.pin_attempts, 2)?;
                bench.verify(requests::GetSimStatus).await
            }),
        case("sim.pin-at-last-try")
            .rule("The right PIN works at the last try, and the count starts again.")
            .needs(&[EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.is_wrong_code(enter_pin(WRONG_PIN), 2).await?;
                bench.is_wrong_code(enter_pin(WRONG_PIN), 1).await?;
                bench.unlock(PIN).await
            }),
        case("sim.third-wrong-pin")
            .rule("The third wrong PIN blocks the card, and raises `sim-status-changed`.")
            .needs(&[EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.is_wrong_code(enter_pin(WRONG_PIN), 2).await?;
                bench.is_wrong_code(enter_pin(WRONG_PIN), 1).await?;
                bench.forget_hints();
                bench.fails_with(enter_pin(WRONG_PIN), &[PasswordIncorrect]).await?;
                bench.card_becomes(CardState::PukRequired).await
            }),
        case("sim.pin-when-blocked")
            .rule("A PIN for a blocked card is refused, and costs no try at the PUK.")
            .needs(&[EnterSimPin])
            .given(Given::PinBlocked)
            .run(async |bench| bench.is_refused_harmlessly(enter_pin(NEW_PIN)).await),
        case("sim.puk-when-not-blocked")
            .rule("A PUK for a card that wants its PIN costs no try at the PIN.")
            .needs(&[EnterSimPuk])
            .given(Given::Locked)
            .run(async |bench| {
                let _ = bench.attempt(enter_puk(PUK, NEW_PIN)).await;
                same("the card's tries at the PIN", bench.truth().sim.pin_attempts, 3)
            }),
        case("sim.puk")
            .rule("The right PUK unblocks the card, and sets the new PIN.")
            .needs(&[EnterSimPuk, EnterSimPin])
            .given(Given::PinBlocked)
            .run(async |bench| {
                bench.forget_hints();
                bench.send(enter_puk(PUK, NEW_PIN)).await?;
                bench.card_becomes(CardState::Ready).await?;
                bench.reseat_card().await;
                bench.unlock(NEW_PIN).await
            }),
        case("sim.wrong-puk")
            .rule("A wrong PUK is `password-incorrect` with `tries-left`, and costs one try.")
            .needs(&[EnterSimPuk])
            .given(Given::PinBlocked)
            .run(async |bench| {
                bench.is_wrong_code(enter_puk(WRONG_PUK, NEW_PIN), 9).await?;
                bench.settle().await;
                same("the card's tries at the PUK", bench.truth().sim.puk_attempts, 9)?;
                bench.verify(requests::GetSimStatus).await
            }),
        case("sim.tenth-wrong-puk")
            .rule("After the tenth wrong PUK, `pin1` is `permanently-blocked`.")
            .needs(&[EnterSimPuk])
            .given(Given::PinBlocked)
            .run(async |bench| {
                for tries_left in (1..10).rev() {
                    bench.is_wrong_code(enter_puk(WRONG_PUK, NEW_PIN), tries_left).await?;
                }
                bench.forget_hints();
                bench.is_refused(enter_puk(WRONG_PUK, NEW_PIN)).await?;
                bench.card_becomes(CardState::Blocked).await
            }),
        case("sim.change-pin")
            .rule("After `change-sim-pin`, the new PIN unlocks the card and the old one does not.")
            .needs(&[ChangeSimPin, EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.unlock(PIN).await?;
                bench.send(change_pin(PIN, NEW_PIN)).await?;
                bench.reseat_card().await;
                bench.is_wrong_code(enter_pin(PIN), 2).await?;
                bench.unlock(NEW_PIN).await
            }),
        case("sim.change-pin-wrong")
            .rule("`change-sim-pin` with a wrong PIN is `password-incorrect`, and costs one try.")
            .needs(&[ChangeSimPin, EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.unlock(PIN).await?;
                bench.is_wrong_code(change_pin(WRONG_PIN, NEW_PIN), 2).await?;
                same("the card's tries at the PIN", bench.truth().sim.pin_attempts, 2)
            }),
        case("sim.change-pin-disabled")
            .rule("A PIN that is disabled cannot be changed, and the refusal is passed on.")
            .needs(&[ChangeSimPin])
            .run(async |bench| bench.is_refused_harmlessly(change_pin(PIN, NEW_PIN)).await),
        case("sim.pin-is-not-remembered")
            .rule("A plugin does not enter a PIN again by itself when the card asks anew.")
            .needs(&[EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.unlock(PIN).await?;
                bench.reseat_card().await;
                same("the card", bench.truth().sim.state, CardState::PinRequired)?;
                bench.verify(requests::GetSimStatus).await
            }),
    ]
}
