//! What a case has to work with: the host's side of a plugin, and the world behind its ports.

mod calls;
mod card;
mod data;
mod host;
mod texts;
mod trouble;
mod wire;
mod world;

use std::fmt::Debug;
use std::ops::Deref;
use std::time::Duration;

pub use calls::dial;
pub use card::{change_pin, enter_pin, enter_puk, get_imsi};
pub use data::{deactivate, set_up};
pub use host::{Host, PATIENCE};
use ril_wit::network::Unsolicited::VoiceNetworkStateChanged;
use ril_wit::{Errno, RadioState, Request, Unsolicited};
use rilhost_sim::{Coverage, FarSideError, Radio, Simulator, Snapshot};
pub use texts::{submit, submit_parts};
use tokio::time::{Instant, sleep, timeout, timeout_at};
pub use wire::Conditions;
pub use world::{Given, World};

use crate::finding::{Check, same};
use crate::{Breach, Flow, contract, truth};

/// The far side of most calls and texts.
pub const FRIEND: &str = "+15550123";
/// The far side of a second call.
pub const STRANGER: &str = "+15550142";

/// Time for a plugin to finish what it does by itself after a start or a change.
const SETTLING_TIME: Duration = Duration::from_secs(10);

/// A [`Host`] whose modem is simulated.
pub struct Bench {
    host: Host,
    world: World,
}

impl Deref for Bench {
    type Target = Host;

    fn deref(&self) -> &Host {
        &self.host
    }
}

pub async fn seconds(count: u64) {
    sleep(Duration::from_secs(count)).await;
}

impl Bench {
    pub fn new(host: Host, world: World) -> Self {
        Self { host, world }
    }

    pub async fn settle_after_start(&self, given: Given) {
        if given != Given::JustStarted {
            self.settle().await;
        }
    }

    pub async fn settle(&self) {
        sleep(SETTLING_TIME).await;
    }

    /// The simulator's true state.
    pub fn truth(&self) -> Snapshot {
        self.world.simulator.snapshot()
    }

    /// Waits until the part of the true state that `look` picks is as `expected`.
    pub async fn comes_true<A: Debug + PartialEq<E>, E: Debug>(
        &self,
        what: &str,
        look: impl Fn(&Snapshot) -> A,
        expected: E,
    ) -> Check {
        let _ = timeout(PATIENCE, self.world.simulator.wait_for(|now| look(now) == expected)).await;
        same(what, look(&self.truth()), expected)
    }

    /// Sends a request, and compares its answer with the true state.
    pub async fn verify(&self, request: impl Into<Request>) -> Check {
        let response = self.succeeds(request.into()).await?;
        truth::agrees(&response, &self.truth())
    }

    /// Does as a host does, which asks again only when it hears `hint`: it must learn the truth.
    pub async fn learns(&self, hint: impl Into<Unsolicited>, request: impl Into<Request>) -> Check {
        let (hint, request, deadline) = (hint.into(), request.into(), Instant::now() + PATIENCE);
        self.hears(hint.clone()).await?;
        loop {
            self.forget_hints();
            let Err(stale) = self.verify(request.clone()).await else { return Ok(()) };
            if !matches!(timeout_at(deadline, self.hears(hint.clone())).await, Ok(Ok(()))) {
                return Err(stale);
            }
        }
    }

    /// Does something in the world. Only hints that come after it count.
    pub fn act<T>(&self, deed: &str, action: impl FnOnce(&Simulator) -> T) -> T {
        self.forget_hints();
        self.journal.note(Flow::World, deed);
        action(&self.world.simulator)
    }

    /// As [`Self::act`], for what the far side can do only if the plugin has done its part.
    pub fn try_to<T>(
        &self,
        deed: &str,
        action: impl FnOnce(&Simulator) -> Result<T, FarSideError>,
    ) -> Check<T> {
        self.act(deed, action).map_err(|error| Breach::new(deed, "it can be done", error))
    }

    pub fn change_coverage(&self, edit: impl FnOnce(&mut Coverage)) -> Check {
        let mut coverage = self.truth().coverage;
        edit(&mut coverage);
        let Coverage { state, technology, signal_dbm, area, cell } = coverage;
        let deed = format!(
            "coverage: {state:?}, {technology}, {signal_dbm} dBm, area {area}, cell {cell}"
        );
        self.try_to(&deed, |simulator| simulator.change_coverage(|now| *now = coverage))
    }

    pub async fn learns_of_network(&self, request: impl Into<Request>) -> Check {
        self.learns(VoiceNetworkStateChanged, request).await
    }

    /// Waits until the plugin has reported this state, and the modem is in it.
    pub async fn radio_truly_becomes(&self, state: RadioState) -> Check {
        self.radio_becomes(state).await?;
        let is_on = |now: &Snapshot| now.radio == Radio::On;
        self.comes_true("whether the modem's radio is on", is_on, state == RadioState::On).await
    }

    pub async fn radio_state_is_true(&self) -> Check {
        let on = self.truth().radio == Radio::On;
        self.radio_becomes(if on { RadioState::On } else { RadioState::Off }).await
    }

    /// Sends a request that must fail with one of `errors`, and change nothing.
    pub async fn fails_harmlessly(&self, request: impl Into<Request>, errors: &[Errno]) -> Check {
        let before = self.truth();
        self.fails_with(request, errors).await?;
        self.settle().await;
        self.undisturbed_since(&before)
    }

    pub async fn is_refused_harmlessly(&self, request: impl Into<Request>) -> Check {
        let request = request.into();
        let errors = contract::refusals(request.kind());
        self.fails_harmlessly(request, &errors).await
    }

    /// Checks that nothing which a user would notice has changed since `before`.
    pub fn undisturbed_since(&self, before: &Snapshot) -> Check {
        let now = self.truth();
        same("the modem's radio", now.radio, before.radio)?;
        same("the card", now.sim, before.sim)?;
        same("the registration", &now.registration, &before.registration)?;
        same("the modem's calls", &now.calls, &before.calls)?;
        same("the texts that were sent", &now.received, &before.received)?;
        same("the data sessions", &now.sessions, &before.sessions)
    }
}
