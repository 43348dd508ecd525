//! A whole scenario from each domain, under or after each hardship.

use ril_wit::RequestKind::{self, *};
use ril_wit::apn::PdpType;
use ril_wit::manifest::Protocol;
use ril_wit::{RadioState, requests};
use rilhost_sim::{CallState, Service, identity};

use crate::bench::{Bench, Conditions, FRIEND, Given, deactivate, enter_pin};
use crate::case::{Case, case};
use crate::finding::Check;
use crate::watch::Ending;

#[derive(Clone, Copy)]
enum Hardship {
    Wire(Conditions),
    Noise,
    Silence,
    Reboot,
    PortLoss,
    Crash,
}

const HARDSHIPS: [(Hardship, &str, &str); 8] = [
    (Hardship::Wire(Conditions::Split), "split", "when the modem's bytes come a few at a time"),
    (Hardship::Wire(Conditions::Slow), "slow", "when the modem is slow"),
    (Hardship::Wire(Conditions::Chatty), "chatty", "among reports that the plugin does not know"),
    (Hardship::Noise, "after-noise", "after a burst of noise"),
    (Hardship::Silence, "after-silence", "after the modem was silent for a while"),
    (Hardship::Reboot, "after-reboot", "after the modem has restarted"),
    (Hardship::PortLoss, "after-port-loss", "after the port has closed and opened"),
    (Hardship::Crash, "after-crash", "in the instance that follows a crash"),
];

impl Hardship {
    async fn inflict(self, bench: &Bench) -> Check {
        match self {
            Self::Wire(conditions) => {
                bench.wire(&format!("the wire is now {conditions:?}"), conditions);
                // So that the plugin's start is under it too.
                bench.restart_plugin(Ending::Stop).await?;
            }
            Self::Noise => bench.noise(512),
            Self::Silence => {
                bench.wire("the modem goes dead", Conditions::Dead);
                let _ = bench.attempt(requests::GetSimStatus).await;
                bench.settle().await;
                bench.recovers().await?;
            }
            Self::Reboot => bench.reboot().await?,
            Self::PortLoss => bench.unplugged_while(|| Ok(())).await?,
            Self::Crash => bench.restart_plugin(Ending::Crash).await?,
        }
        bench.settle().await;
        bench.radio_is_available().await
    }
}

pub fn cases() -> Vec<Case> {
    let scenarios = [
        under_each("power", "The radio goes off and on", &[], Given::InService, power),
        under_each("unlock", "A card is unlocked", &[EnterSimPin], Given::Locked, unlock),
        under_each(
            "roam",
            "A change of network is told",
            &[VoiceRegistrationState, Operator],
            Given::InService,
            roam,
        ),
        under_each(
            "dial",
            "A call is made and ended",
            &[Dial, GetCurrentCalls, Hangup],
            Given::InService,
            dial,
        ),
        under_each(
            "answer",
            "A call is taken",
            &[Answer, GetCurrentCalls],
            Given::InService,
            answer,
        ),
        under_each("send-sms", "A message is sent", &[SendSms], Given::InService, send),
        under_each(
            "receive-sms",
            "A message is received",
            &[SmsAcknowledge],
            Given::InService,
            receive,
        ),
        under_each(
            "data",
            "A data call is made and ended",
            &[SetupDataCall, DeactivateDataCall, DataCallList],
            Given::InService,
            data,
        ),
    ];
    scenarios.into_iter().flatten().collect()
}

fn under_each(
    name: &str,
    story: &str,
    needs: &[RequestKind],
    given: Given,
    scenario: impl AsyncFn(&Bench) -> Check + Copy + 'static,
) -> [Case; HARDSHIPS.len()] {
    HARDSHIPS.map(|(hardship, hardship_name, circumstance)| {
        let mut plan = case(format!("hardship.{name}.{hardship_name}"));
        if needs.contains(&SetupDataCall) {
            plan = plan.only_over(Protocol::Qmi);
        }
        plan.rule(format!("{story} {circumstance}.")).needs(needs).given(given).run(
            async move |bench| {
                hardship.inflict(bench).await?;
                scenario(bench).await
            },
        )
    })
}

async fn power(bench: &Bench) -> Check {
    bench.power(false).await?;
    bench.radio_truly_becomes(RadioState::Off).await?;
    bench.verify(requests::GetImei).await?;
    bench.power(true).await?;
    bench.radio_truly_becomes(RadioState::On).await
}

async fn unlock(bench: &Bench) -> Check {
    bench.verify(requests::GetSimStatus).await?;
    bench.is_wrong_code(enter_pin("0000"), 2).await?;
    bench.unlock(identity::PIN).await
}

async fn roam(bench: &Bench) -> Check {
    bench.change_coverage(|now| (now.state, now.cell) = (Service::Roaming, 0xBEEF))?;
    bench.learns_of_network(requests::VoiceRegistrationState).await?;
    bench.verify(requests::Operator).await
}

async fn dial(bench: &Bench) -> Check {
    bench.talk().await?;
    bench.hang_up(1).await?;
    bench.calls_become(&[]).await
}

async fn answer(bench: &Bench) -> Check {
    bench.ring(FRIEND).await?;
    bench.send(requests::Answer).await?;
    bench.calls_become(&[CallState::Active]).await?;
    bench.far_side_hangs_up().await
}

async fn send(bench: &Bench) -> Check {
    bench.send_text("Hello").await
}

async fn receive(bench: &Bench) -> Check {
    bench.friend_texts("Hello")?;
    bench.is_offered("Hello").await?;
    bench.messages_kept_become(1).await?;
    bench.accept().await?;
    bench.messages_kept_become(0).await
}

async fn data(bench: &Bench) -> Check {
    let call = bench.connect(PdpType::Ipv4v6).await?;
    bench.sessions_become(2).await?;
    bench.send(deactivate(call.cid)).await?;
    bench.sessions_become(0).await
}
