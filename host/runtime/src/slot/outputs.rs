//! Acts on what a plugin says, believing none of it.

use std::time::Duration;

use ril_wit::boundary::{Output, Returned};
use ril_wit::common::{LogLevel, Milliseconds};
use ril_wit::{Unsolicited, modem};
use tokio::time::Instant;
use tracing::warn;

use super::allowance::LogVerdict;
use super::ledger::Violation;
use super::supervisor::Supervisor;
use crate::Fault;
use crate::limits::{MEMENTO_BYTES, TIMERS};
use crate::log::printable;

/// Far enough to mean never, and near enough for the clock to hold.
const LONGEST_TIMER: Duration = Duration::from_secs(365 * 24 * 60 * 60);

impl Supervisor {
    /// Applies the outputs of one call, and gives the value that it returned.
    pub(super) fn apply(&mut self, outputs: Vec<Output>) -> Result<Option<Returned>, Fault> {
        let mut returned = None;
        for output in outputs {
            match output {
                Output::Complete { token, outcome } => {
                    self.ledger.complete(token, outcome).unwrap_or_else(|breach| self.note(breach));
                }
                Output::Ack { token } => {
                    self.ledger.acknowledge(token).unwrap_or_else(|breach| self.note(breach));
                }
                Output::Unsolicited { message } => self.relay(message)?,
                Output::RequestTimedCallback { timer, delay } => self.set_timer(timer, delay)?,
                Output::Remember { memento } if memento.len() > MEMENTO_BYTES => {
                    return Err(Fault::Flood { what: "bytes to remember", limit: MEMENTO_BYTES });
                }
                Output::Remember { memento } => self.memento = memento,
                Output::Log { level, message } => self.log_line(level, &message),
                Output::Write { port, data } => self.write(&port, data)?,
                Output::Return(value) => returned = Some(value),
            }
        }
        Ok(returned)
    }

    fn relay(&mut self, message: Unsolicited) -> Result<(), Fault> {
        match message {
            Unsolicited::Modem(modem::Unsolicited::RadioStateChanged(state)) => {
                self.set_radio_state(state);
            }
            Unsolicited::Modem(modem::Unsolicited::RilConnected(_)) => {
                self.note(Violation::Impersonation(message.ril_name()));
            }
            _ => self.notify(message)?,
        }
        Ok(())
    }

    fn set_timer(&mut self, timer: u32, delay: Milliseconds) -> Result<(), Fault> {
        let Some(running) = &mut self.running else { return Ok(()) };
        let delay = Duration::from_millis(delay).min(LONGEST_TIMER);
        running.timers.insert(timer, Instant::now() + delay);
        if running.timers.len() > TIMERS {
            return Err(Fault::Flood { what: "timers", limit: TIMERS });
        }
        Ok(())
    }

    fn log_line(&mut self, level: LogLevel, message: &str) {
        let name = &self.backend.plugin.description().name;
        match self.running.as_mut().map(|running| running.allowance.log_line()) {
            Some(LogVerdict::Keep) => self.log.plugin(name, level, message),
            Some(LogVerdict::DropAndSaySo) => {
                warn!(slot = self.log.slot, "{name} logs too much; dropping some of its lines");
            }
            Some(LogVerdict::Drop) | None => {}
        }
    }

    fn write(&mut self, port: &str, data: Vec<u8>) -> Result<(), Fault> {
        let Some(link) = self.ports.get(port) else {
            return Err(Fault::UngrantedPort(printable(port)));
        };
        self.log.traffic(port, '>', &data);
        link.queue(data);
        Ok(())
    }

    fn note(&self, violation: Violation) {
        self.health.send_modify(|health| health.plugin.violations += 1);
        let plugin = &self.health.borrow().plugin;
        let (name, count) = (&plugin.name, plugin.violations);
        // Ever more rarely, so that a plugin cannot fill the log this way.
        if count.is_power_of_two() {
            warn!(slot = self.log.slot, "{name} {violation} (violation {count})");
        }
    }
}
