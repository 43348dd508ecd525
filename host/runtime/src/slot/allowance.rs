//! How much a plugin may do over time. The limits on one call cannot stop a flood made of many.

use std::time::Duration;

use ril_wit::boundary::Input;
use tokio::time::Instant;

use crate::limits::{LOG_BURST, LOG_LINES_PER_SECOND, OUTPUTS_PER_CALL};
use crate::{Fault, Limits, Outbox};

/// An output counts once more for each this many bytes in it.
const BYTES_PER_OUTPUT: usize = 256;
/// What the plugin is allowed for each event that it did not ask for.
const OUTPUTS_PER_EVENT: usize = 16;

/// A plugin earns outputs by being given work and, slowly, by time. So no amount of real traffic
/// runs it dry, and it cannot keep the host busy by itself.
pub struct Allowance {
    limits: Limits,
    outputs: Bucket,
    log: Bucket,
    dropping_log: bool,
}

/// What to do with a plugin's log line.
#[derive(PartialEq, Eq)]
pub enum LogVerdict {
    Keep,
    DropAndSaySo,
    Drop,
}

impl Allowance {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            outputs: Bucket::new(2 * OUTPUTS_PER_CALL, limits.outputs_per_second),
            log: Bucket::new(LOG_BURST, LOG_LINES_PER_SECOND),
            dropping_log: false,
        }
    }

    pub fn earn(&mut self, input: &Input) {
        self.outputs.add(match input {
            Input::TimedCallback { .. } => 0,
            Input::PortData { data, .. } => OUTPUTS_PER_EVENT + data.len(),
            _ => OUTPUTS_PER_EVENT,
        });
    }

    /// Each millisecond that a call ran counts as an output.
    pub fn spend(&mut self, outbox: &Outbox, ran: Duration) -> Result<(), Fault> {
        // A call cannot really have run for longer; the machine stalled.
        let ran = ran.min(self.limits.call_time).as_millis().try_into().unwrap_or(usize::MAX);
        let cost = (outbox.outputs().len() + outbox.bytes() / BYTES_PER_OUTPUT).saturating_add(ran);
        let flood = || Fault::Flood {
            what: "outputs a second of its own accord",
            limit: self.limits.outputs_per_second,
        };
        self.outputs.take(cost).then_some(()).ok_or_else(flood)
    }

    pub fn log_line(&mut self) -> LogVerdict {
        // One warning covers a flood, however many lines trickle through during it.
        self.dropping_log &= !self.log.is_full();
        if self.log.take(1) {
            LogVerdict::Keep
        } else if std::mem::replace(&mut self.dropping_log, true) {
            LogVerdict::Drop
        } else {
            LogVerdict::DropAndSaySo
        }
    }
}

struct Bucket {
    level: f64,
    capacity: f64,
    per_second: f64,
    filled: Instant,
}

impl Bucket {
    fn new(capacity: usize, per_second: usize) -> Self {
        let (capacity, per_second) = (capacity as f64, per_second as f64);
        Self { level: capacity, capacity, per_second, filled: Instant::now() }
    }

    fn add(&mut self, amount: usize) {
        let now = Instant::now();
        let dripped = (now - self.filled).as_secs_f64() * self.per_second;
        self.level = self.capacity.min(self.level + dripped + amount as f64);
        self.filled = now;
    }

    fn is_full(&mut self) -> bool {
        self.add(0);
        self.level >= self.capacity
    }

    fn take(&mut self, amount: usize) -> bool {
        let enough = self.level >= amount as f64;
        if enough {
            self.level -= amount as f64;
        }
        enough
    }
}
