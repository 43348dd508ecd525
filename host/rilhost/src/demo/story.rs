//! What the demo plays. Each step is checked on both sides: the phone's and the network's.

use std::time::Duration;

use rilhost_runtime::{Backend, Slot};
use rilhost_sim::{self as sim, Simulator};
use rilhost_telephony::{
    CallId, CallState, Change, MessageState, Phone, PhoneState, ServiceState, SimState, Telephony,
};
use tokio::time::{Instant, timeout};

use super::DemoError;
use crate::{Error, output};

const FRIEND: &str = "+15550123";
const STEP_TIME: Duration = Duration::from_secs(15);

/// What a step found, for the audience.
type Finding = Result<String, Box<dyn std::error::Error>>;

pub struct Story {
    pub simulator: Simulator,
    pub telephony: Telephony,
    pub slot: Slot,
    pub phone: Phone,
    pub backend: Backend,
    /// What to swap to in mid-call.
    pub other: Backend,
}

impl Story {
    pub async fn play(&self) -> Result<(), Error> {
        step("The modem comes up", self.come_up()).await?;
        step("We make a call", self.call_out()).await?;
        step("The plugin is swapped in mid-call", self.swap_to(&self.other)).await?;
        step("And swapped back", self.swap_to(&self.backend)).await?;
        step("We hang up", self.hang_up()).await?;
        step("We are called", self.call_in()).await?;
        step("We send a text", self.text_out()).await?;
        step("We get one", self.text_in()).await?;
        Ok(output::line("\nEvery step happened.")?)
    }

    async fn come_up(&self) -> Finding {
        let up = |now: &PhoneState| {
            now.sim.state == SimState::Ready && now.service.state == ServiceState::InService
        };
        let now = self.phone.state().wait_for(up).await?.clone();
        Ok(format!(
            "the SIM is ready, and network {} serves it",
            now.service.plmn.unwrap_or_default()
        ))
    }

    async fn call_out(&self) -> Finding {
        self.phone.dial(FRIEND.parse()?).await?;
        Ok(format!("{FRIEND} answered call {}", self.talking().await?))
    }

    async fn swap_to(&self, backend: &Backend) -> Finding {
        let (before, start) = (self.talking().await?, Instant::now());
        self.slot.swap(backend.clone()).await?;
        let took = start.elapsed().as_millis();
        let id = self.phone.current_calls().await?.first().map(|call| call.id);
        if id != Some(before) || self.talking().await? != before {
            return Err("the call did not survive".into());
        }
        let name = &backend.plugin().description().name;
        Ok(format!("{name} took over in {took} ms, and call {before} is still active"))
    }

    async fn hang_up(&self) -> Finding {
        let call = self.phone.hang_up(None).await?;
        self.silence().await?;
        Ok(format!("call {} is over", call.id))
    }

    async fn call_in(&self) -> Finding {
        self.simulator.ring(FRIEND)?;
        let ringing =
            |now: &PhoneState| now.calls.iter().any(|call| call.number.as_deref() == Some(FRIEND));
        self.phone.state().wait_for(ringing).await?;
        self.phone.answer().await?;
        let id = self.talking().await?;
        self.simulator.hang_up()?;
        self.silence().await?;
        Ok(format!("we answered call {id} from {FRIEND}, who then hung up"))
    }

    async fn text_out(&self) -> Finding {
        let text = "Hello from rilhost";
        self.phone.send_text(FRIEND.parse()?, text.into()).await?;
        self.simulator.wait_for(|now| now.received.iter().any(|got| got.text == text)).await;
        Ok(format!("{FRIEND} has \"{text}\""))
    }

    async fn text_in(&self) -> Finding {
        let text = "Grüße zurück 👋";
        let mut events = self.telephony.subscribe();
        self.simulator.send_sms(FRIEND, text)?;
        let message = loop {
            match events.recv().await?.change {
                Change::Message(message) if message.state == MessageState::Received => {
                    break message;
                }
                _ => {}
            }
        };
        if message.text.as_deref() != Some(text) {
            return Err(format!("it arrived as {:?}", message.text).into());
        }
        self.simulator.wait_for(|now| now.waiting == 0).await;
        Ok(format!("\"{text}\" is stored and acknowledged"))
    }

    async fn talking(&self) -> Result<CallId, Box<dyn std::error::Error>> {
        self.simulator
            .wait_for(|now| now.calls.iter().any(|call| call.state == sim::CallState::Active))
            .await;
        let active =
            |now: &PhoneState| matches!(&now.calls[..], [call] if call.state == CallState::Active);
        Ok(self.phone.state().wait_for(active).await?.calls[0].id)
    }

    async fn silence(&self) -> Result<(), Box<dyn std::error::Error>> {
        self.simulator.wait_for(|now| now.calls.is_empty()).await;
        self.phone.state().wait_for(|now| now.calls.is_empty()).await?;
        Ok(())
    }
}

async fn step(step: &'static str, action: impl Future<Output = Finding>) -> Result<(), Error> {
    output::line(format_args!("\n== {step}"))?;
    let late = |_| Err(format!("it did not happen in {} s", STEP_TIME.as_secs()).into());
    let finding = timeout(STEP_TIME, action).await.unwrap_or_else(late);
    let finding = finding.map_err(|cause| DemoError { step, cause })?;
    Ok(output::line(format_args!("-- {}", output::harmless(&finding)))?)
}
