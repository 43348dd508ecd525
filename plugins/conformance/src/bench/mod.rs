//! What a case has to work with: the host's side of a plugin, and the world behind its ports.

mod calls;
mod host;
mod texts;
mod wire;
mod world;

use std::fmt::Debug;
use std::ops::Deref;
use std::time::Duration;

pub use calls::dial;
pub use host::{Host, PATIENCE};
use ril_wit::{Request, Unsolicited};
use rilhost_sim::{Coverage, FarSideError, Simulator, Snapshot};
pub use texts::{submit, submit_parts};
use tokio::time::{Instant, sleep, timeout, timeout_at};
pub use wire::Conditions;
pub use world::{Given, World};

use crate::finding::{Check, same};
use crate::{Breach, Flow, truth};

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

    pub async fn registers(&self) -> Check {
        let registered = |now: &Snapshot| now.registration.state.is_registered();
        self.comes_true("whether the modem is registered", registered, true).await
    }

    /// Changes what the wire does to the bytes on it, in place of whatever it did before.
    pub fn wire(&self, deed: &str, conditions: Conditions) {
        self.journal.note(Flow::World, deed);
        self.world.wire.set(conditions);
    }

    pub fn mend_wire(&self) {
        self.wire("the wire is sound again", Conditions::Sound);
    }

    /// Cancels a request before the modem's first answer to it has come.
    pub async fn cancel_in_flight(&self, request: impl Into<Request>) -> Check {
        self.world.wire.set(Conditions::Held);
        self.cancel(request).await;
        sleep(Duration::from_millis(10)).await;
        self.world.wire.set(Conditions::Sound);
        self.completes_everything().await?;
        self.settle().await;
        Ok(())
    }

    /// Has the modem emit `length` random bytes on each port.
    pub fn noise(&self, length: usize) {
        self.journal.note(Flow::World, format_args!("{length} bytes of noise"));
        self.world.wire.noise(length);
    }

    /// Runs `action` after the plugin's next write, before the modem reads that.
    pub fn at_next_write(&self, deed: &'static str, action: fn(&Simulator)) {
        self.forget_hints();
        let (simulator, journal) = (self.world.simulator.clone(), self.journal.clone());
        self.world.wire.at_next_write(Box::new(move || {
            journal.note(Flow::World, deed);
            action(&simulator);
        }));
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
