//! The ways in which a case makes trouble for a plugin.

use std::rc::Rc;
use std::time::Duration;

use ril_wit::Request;
use rilhost_sim::{Simulator, Snapshot};
use tokio::time::sleep;

use super::{Bench, Conditions, seconds};
use crate::Flow;
use crate::finding::Check;

impl Bench {
    /// Changes what the wire does to the bytes on it, in place of whatever it did before.
    pub fn wire(&self, deed: &str, conditions: Conditions) {
        self.journal.note(Flow::World, deed);
        self.world.wire.set(conditions);
    }

    pub fn mend_wire(&self) {
        self.wire("the wire is sound", Conditions::Sound);
    }

    /// Ends any trouble on the wire, and gives the plugin time to find its modem again.
    pub async fn recovers(&self) -> Check {
        self.mend_wire();
        self.settle().await;
        self.radio_is_available().await?;
        self.settle().await;
        Ok(())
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
        let (simulator, journal) = (self.world.simulator.clone(), Rc::clone(&self.journal));
        self.world.wire.at_next_write(Box::new(move || {
            journal.note(Flow::World, deed);
            action(&simulator);
        }));
    }

    /// Loses the first thing that the modem says once `done` is true of it.
    pub fn lose_answer_once(&self, done: fn(&Snapshot) -> bool) {
        let (simulator, journal) = (self.world.simulator.clone(), Rc::clone(&self.journal));
        self.world.wire.lose_first(Box::new(move || {
            let lost = done(&simulator.snapshot());
            lost.then(|| journal.note(Flow::World, "the modem's answer is lost")).is_some()
        }));
    }

    pub async fn reboot(&self) -> Check {
        self.act("the modem restarts", Simulator::reboot);
        self.recovers().await
    }

    /// Closes the ports for some seconds, during which `meanwhile` runs.
    pub async fn unplugged_while(&self, meanwhile: impl FnOnce() -> Check) -> Check {
        self.wire("the modem is unplugged", Conditions::Unplugged);
        seconds(1).await;
        meanwhile()?;
        seconds(3).await;
        self.recovers().await
    }
}
