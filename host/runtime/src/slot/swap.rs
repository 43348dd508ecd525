//! Replaces a slot's backend while its owner and the modem carry on.

use std::mem;
use std::time::Duration;

use ril_wit::RadioState;
use tokio::time::{Instant, timeout_at};
use tracing::{info, warn};

use super::backoff::Backoff;
use super::ledger::Ledger;
use super::supervisor::{Event, Supervisor};
use super::{Health, PluginHealth, StartError};
use crate::Backend;

/// How long a swap waits for a text to leave. The slot serves as usual meanwhile.
const TEXT_TIME: Duration = Duration::from_secs(30);
/// How long the old plugin has to finish its other open requests.
const DRAIN_TIME: Duration = Duration::from_secs(2);
/// How long the new one has to reach the modem.
const START_TIME: Duration = Duration::from_secs(5);

impl Supervisor {
    pub async fn swap(&mut self, backend: Backend) -> Result<(), StartError> {
        let slot = self.log.slot;
        // Nobody could say whether a text that was cut off had left.
        if !self.serve_until(TEXT_TIME, |ledger| !ledger.is_sending_a_text()).await {
            return Err(StartError::Busy(TEXT_TIME));
        }
        self.swapping = true;
        self.serve_until(DRAIN_TIME, Ledger::is_empty).await;
        // A backend that had no modem sets no standard for the next.
        let must_reach_modem = self.radio_state() != RadioState::Unavailable;
        self.retire().await;

        let (old_health, old_memento) = (self.health.borrow().plugin.clone(), self.memento.clone());
        let health = PluginHealth::new(&backend.plugin);
        let old = self.install(backend, health);
        let result = self.prove(must_reach_modem).await;
        let name = self.backend.plugin.description().name.clone();
        match &result {
            Ok(()) => info!(slot, "swapped {} for {name}", old_health.name),
            Err(cause) => {
                warn!(slot, "{name} did not start: {cause}; going back to {}", old_health.name);
                if matches!(cause, StartError::Plugin(_)) {
                    self.discard();
                } else {
                    self.retire().await;
                }
                let failed = self.install(old, old_health);
                if !self.backend.succeeds(&failed) {
                    self.memento = old_memento;
                }
                if let Err(StartError::Plugin(fault)) = self.prove(must_reach_modem).await {
                    self.crash(fault);
                }
            }
        }
        self.swapping = false;
        self.publish();
        result
    }

    /// False if `limit` passes first.
    async fn serve_until(&mut self, limit: Duration, done: fn(&Ledger) -> bool) -> bool {
        let end = Instant::now() + limit;
        while !done(&self.ledger)
            && let Some(event) = self.next_event_before(end).await
        {
            self.handle(event).await;
        }
        done(&self.ledger)
    }

    async fn next_event_before(&mut self, end: Instant) -> Option<Event> {
        // A time-out alone never fires while the port always has data.
        if Instant::now() >= end {
            return None;
        }
        timeout_at(end, self.next_event()).await.ok()
    }

    /// Gives the backend that it replaces.
    fn install(&mut self, backend: Backend, health: PluginHealth) -> Backend {
        if !backend.succeeds(&self.backend) {
            self.memento.clear();
        }
        self.backoff = Backoff::default();
        self.ports.set(&backend.ports);
        self.health.send_replace(Health { plugin: health, ports: self.ports.health() });
        mem::replace(&mut self.backend, backend)
    }

    /// Starts the installed backend, and runs it until it has the radio.
    async fn prove(&mut self, must_reach_modem: bool) -> Result<(), StartError> {
        self.boot().await?;
        let end = Instant::now() + START_TIME;
        while must_reach_modem && self.radio_state() == RadioState::Unavailable {
            let closed = self.ports.health().into_iter().find(|port| !port.open);
            if let Some(port) = closed.as_ref().filter(|port| port.error.is_some()) {
                return Err(StartError::Port(port.clone()));
            }
            let Some(event) = self.next_event_before(end).await else {
                return Err(closed.map_or(StartError::Silent(START_TIME), StartError::Port));
            };
            self.try_handle(event).await?;
        }
        Ok(())
    }
}
