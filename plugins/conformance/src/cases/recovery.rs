//! Trouble at the worst moment: while a request is open, a call is up or a message is unsettled.

use ril_wit::RequestKind::*;
use ril_wit::modem::{RestartNotice, Unsolicited::ModemRestart};
use ril_wit::switches::Power;
use ril_wit::{RadioState, requests};
use rilhost_sim::CallState::{Active, Incoming};
use rilhost_sim::{CardState, Service, Simulator, identity};

use crate::bench::{Conditions, FRIEND, Given, enter_pin, get_imsi, seconds, submit};
use crate::case::{Case, case};
use crate::finding::{ensure, same};
use crate::watch::Ending;

pub fn cases() -> Vec<Case> {
    [crossings(), silence(), interruptions()].into_iter().flatten().collect()
}

/// An unsolicited message comes between a command and its answer.
fn crossings() -> Vec<Case> {
    vec![
        case("recovery.ring-inside-request")
            .rule("A call that comes between a command and its answer spoils neither.")
            .needs(&[GetCurrentCalls])
            .run(async |bench| {
                bench.at_next_write("a call comes", |far| _ = far.ring(FRIEND));
                bench.verify(requests::GetImei).await?;
                bench.verify(requests::GetSimStatus).await?;
                bench.learns_of_calls().await
            }),
        case("recovery.text-inside-request")
            .rule("A message that comes between a command and its answer spoils neither.")
            .needs(&[SmsAcknowledge, GetImsi])
            .run(async |bench| {
                bench.at_next_write("a text comes", |far| _ = far.send_sms(FRIEND, "Hello"));
                bench.verify(get_imsi()).await?;
                bench.verify(requests::GetSimStatus).await?;
                bench.receives("Hello").await
            }),
        case("recovery.text-inside-send")
            .rule("A message that comes while one is being sent spoils neither.")
            .needs(&[SmsAcknowledge, SendSms])
            .run(async |bench| {
                bench.at_next_write("a text comes", |far| _ = far.send_sms(FRIEND, "In"));
                bench.send_text("Out").await?;
                bench.receives("In").await
            }),
        case("recovery.registration-inside-query")
            .rule("A report of registration is not taken for the answer to a query about it.")
            .needs(&[VoiceRegistrationState])
            .run(async |bench| {
                bench.at_next_write("the modem roams", |far| {
                    _ = far.change_coverage(|now| now.state = Service::Roaming);
                });
                bench.send(requests::VoiceRegistrationState).await?;
                bench.learns_of_network(requests::VoiceRegistrationState).await
            }),
        case("recovery.hangup-inside-request")
            .rule("The end of a call is not taken for the result of the command that it crosses.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.talk().await?;
                bench.at_next_write("the far side hangs up", |far| _ = far.hang_up());
                bench.verify(requests::GetSimStatus).await?;
                bench.learns_of_calls().await
            }),
        case("recovery.card-pulled-inside-request")
            .rule("A card that goes while it is being read ends up absent.")
            .run(async |bench| {
                bench.at_next_write("the card is pulled out", Simulator::remove_card);
                bench.send(requests::GetSimStatus).await?;
                bench.card_becomes(CardState::Absent).await
            }),
    ]
}

fn silence() -> Vec<Case> {
    vec![
        case("recovery.silence")
            .rule("A request that the modem never answers fails; no answer is made up.")
            .run(async |bench| {
                bench.wire("the modem goes dead", Conditions::Dead);
                let outcome = bench.attempt(requests::RadioPower(Power { on: false })).await;
                ensure("radio-power", &outcome, "a failure", outcome.is_err())?;
                bench.recovers().await?;
                bench.radio_truly_becomes(RadioState::On).await
            }),
        case("recovery.silent-at-start")
            .rule("The radio is `unavailable` until the modem answers, and comes up when it does.")
            .run(async |bench| {
                bench.wire("the modem goes dead", Conditions::Dead);
                bench.end_instance(Ending::Crash).await?;
                seconds(30).await;
                same("the radio's state", bench.radio_state(), RadioState::Unavailable)?;
                bench.mend_wire();
                bench.radio_truly_becomes(RadioState::On).await
            }),
        case("recovery.late-answer")
            .rule("An answer that comes after its request has failed is not given to the next one.")
            .needs(&[GetImsi])
            .run(async |bench| {
                bench.wire("the modem's answers are held up", Conditions::Held);
                let _ = bench.attempt(get_imsi()).await;
                let release = async {
                    seconds(1).await;
                    bench.mend_wire();
                };
                // Both are 15 digits with no prefix. It may fail, but must not be wrong.
                if let (Ok(imei), ()) = tokio::join!(bench.send(requests::GetImei), release) {
                    same("the IMEI", &*imei, identity::IMEI)?;
                }
                bench.recovers().await?;
                bench.verify(requests::GetImei).await?;
                bench.verify(get_imsi()).await
            }),
        case("recovery.pin-answer-lost")
            .rule("A PIN whose answer is lost is not sent a second time.")
            .needs(&[EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.lose_answer_once(|now| now.sim.pin_attempts < 3);
                let _ = bench.attempt(enter_pin("0000")).await;
                bench.recovers().await?;
                same("the card's tries at the PIN", bench.truth().sim.pin_attempts, 2)
            }),
        case("recovery.send-answer-lost")
            .rule("A message whose answer is lost is not sent a second time.")
            .needs(&[SendSms])
            .run(async |bench| {
                bench.lose_answer_once(|now| !now.received.is_empty());
                let _ = bench.attempt(requests::SendSms(submit("Hello"))).await;
                bench.recovers().await?;
                bench.friend_has(&["Hello"])
            }),
        case("recovery.noise-inside-request")
            .rule(
                "Noise in front of an answer may fail the request, but does not change its value.",
            )
            .run(async |bench| {
                bench.noise(64);
                if let Ok(imei) = bench.send(requests::GetImei).await {
                    same("the IMEI", &*imei, identity::IMEI)?;
                }
                bench.recovers().await?;
                bench.verify(requests::GetImei).await
            }),
        case("recovery.endless-noise")
            .rule("The plugin outlives 100 KiB of noise, and then answers.")
            .run(async |bench| {
                bench.noise(100 << 10);
                bench.recovers().await?;
                bench.verify(requests::GetSimStatus).await
            }),
    ]
}

/// The modem, the port or the plugin goes away and comes back.
fn interruptions() -> Vec<Case> {
    vec![
        case("recovery.reboot-is-raised")
            .rule("A modem that restarts by itself raises `modem-restart`.")
            .run(async |bench| {
                bench.reboot().await?;
                bench.hears(ModemRestart(RestartNotice { reason: None })).await
            }),
        case("recovery.reboot-turns-radio-on")
            .rule("`radio-state-changed` is raised for a change that the plugin did not cause.")
            .given(Given::RadioOff)
            .run(async |bench| {
                bench.reboot().await?;
                bench.radio_truly_becomes(RadioState::On).await
            }),
        case("recovery.reboot-inside-request")
            .rule(
                "A request that is open when the modem restarts is completed, and the next one \
                 works.",
            )
            .run(async |bench| {
                bench.at_next_write("the modem restarts", Simulator::reboot);
                let _ = bench.attempt(requests::GetSimStatus).await;
                bench.recovers().await?;
                bench.verify(requests::GetSimStatus).await
            }),
        case("recovery.reboot-locks-card")
            .rule("A card that a restart of the modem has locked is reported, and left, locked.")
            .needs(&[EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.unlock(identity::PIN).await?;
                bench.reboot().await?;
                same("the card", bench.truth().sim.state, CardState::PinRequired)?;
                bench.verify(requests::GetSimStatus).await
            }),
        case("recovery.reboot-with-text-unsettled")
            .rule("A message that is unacknowledged when the modem restarts comes again.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.friend_texts("Hello")?;
                bench.is_offered("Hello").await?;
                bench.act("the modem restarts", Simulator::reboot);
                bench.is_offered("Hello").await?;
                bench.radio_is_available().await?;
                bench.accept().await?;
                bench.messages_kept_become(0).await
            }),
        case("recovery.port-lost-inside-request")
            .rule("Tokens that are open when the port closes are still completed.")
            .run(async |bench| {
                bench.wire("the modem's answers are held up", Conditions::Held);
                let unplug = async {
                    seconds(1).await;
                    bench.wire("the modem is unplugged", Conditions::Unplugged);
                };
                let _ = tokio::join!(
                    bench.attempt(requests::GetSimStatus),
                    bench.attempt(requests::GetImei),
                    unplug
                );
                bench.completes_everything().await?;
                bench.recovers().await?;
                bench.verify(requests::GetImei).await
            }),
        case("recovery.port-lost-during-call")
            .rule("A call outlives the loss of the port, and is listed afterwards.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.talk().await?;
                bench.unplugged_while(|| Ok(())).await?;
                bench.calls_become(&[Active]).await
            }),
        case("recovery.ring-while-port-lost")
            .rule("A call that began while the port was closed is listed, and still rings.")
            .needs(&[GetCurrentCalls])
            .run(async |bench| {
                bench
                    .unplugged_while(|| {
                        bench.try_to("a call comes", |far| far.ring(FRIEND)).map(drop)
                    })
                    .await?;
                bench.calls_become(&[Incoming]).await
            }),
        case("recovery.text-while-port-lost")
            .rule("A message that came while the port was closed is raised afterwards.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.unplugged_while(|| bench.friend_texts("Hello")).await?;
                bench.receives("Hello").await
            }),
        case("recovery.reboot-while-port-lost")
            .rule("A modem that restarted while the port was closed is set up again.")
            .needs(&[VoiceRegistrationState])
            .run(async |bench| {
                bench
                    .unplugged_while(|| {
                        bench.act("the modem restarts", Simulator::reboot);
                        Ok(())
                    })
                    .await?;
                bench.change_coverage(|now| now.state = Service::Roaming)?;
                bench.learns_of_network(requests::VoiceRegistrationState).await
            }),
        case("recovery.restart-during-call")
            .rule("Neither `stop` nor the start of a new instance ends a call.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.talk().await?;
                bench.restart_plugin(Ending::Stop).await?;
                bench.settle().await;
                bench.calls_become(&[Active]).await?;
                bench.far_side_hangs_up().await
            }),
        case("recovery.crash-with-text-unsettled")
            .rule(
                "A message that is unacknowledged when the plugin crashes is raised by the next \
                 instance.",
            )
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.friend_texts("Hello")?;
                bench.is_offered("Hello").await?;
                bench.restart_plugin(Ending::Crash).await?;
                bench.receives("Hello").await
            }),
        case("recovery.crash-after-crash")
            .rule("Instances that end without `stop` use up nothing in the modem.")
            .run(async |bench| {
                // More often than the modem has QMI clients to leak.
                for _ in 0..10 {
                    bench.restart_plugin(Ending::Crash).await?;
                }
                bench.settle().await;
                bench.verify(requests::GetSimStatus).await
            }),
    ]
}
