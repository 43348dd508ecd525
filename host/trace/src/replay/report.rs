//! What a replay finds.

use std::fmt;

use jiff::Timestamp;
use serde::Serialize;

use crate::{Ending, ReadError};

/// A replay that found no difference.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Summary {
    /// Instances that were compared.
    pub instances: u64,
    /// Calls that were compared; never zero.
    pub calls: u64,
    /// Those of them that failed, as they had in the trace.
    pub faults: u64,
    /// Calls during which the trace was cut. They returned, with nothing to compare them to.
    pub unanswered: u64,
    /// Instances of other plugins, which were left out.
    pub skipped: u64,
    /// How the trace ends.
    pub ending: Ending,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "no difference (instances: {}, calls: {})", self.instances, self.calls)?;
        for (count, what) in [
            (self.faults, "recorded faults that happened again"),
            (self.unanswered, "calls that have no answer in the trace, and now returned"),
            (self.skipped, "instances of other plugins, left out"),
        ] {
            if count > 0 {
                writeln!(f, "{what}: {count}")?;
            }
        }
        write!(f, "{}", self.ending)
    }
}

/// One call in a trace, by the numbers that `rilhost trace show` prints.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub struct Place {
    /// The slot.
    pub slot: usize,
    /// The instance.
    pub instance: u64,
    /// The call to it. `init` is 1.
    pub call: u64,
    /// When it was recorded.
    pub time: Timestamp,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { slot, instance, call, time } = self;
        write!(f, "call #{call} of instance {instance}, on slot {slot} at {time:.3}")
    }
}

/// The first thing that the plugin did otherwise, in the words of `rilhost trace show`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Difference {
    /// Where.
    #[serde(flatten)]
    pub place: Place,
    /// The instance's last few calls and their outputs, oldest first.
    pub before: Vec<String>,
    /// The call that was answered differently.
    pub input: String,
    /// The output or fault in the trace, or `None` if it has no more for this call.
    pub recorded: Option<String>,
    /// What the plugin did in its place, or `None` if it did no more.
    pub actual: Option<String>,
    /// The lines that the plugin logged during the call, where a panic says what it was.
    pub log: Vec<String>,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the plugin differs from the trace in {}", self.place)?;
        let mut row = |label: &str, text: &str| write!(f, "\n  {label:<10}{text}");
        for (index, line) in self.before.iter().enumerate() {
            row(if index == 0 { "before:" } else { "" }, line)?;
        }
        row("input:", &self.input)?;
        row("recorded:", self.recorded.as_deref().unwrap_or("nothing more"))?;
        row("actual:", self.actual.as_deref().unwrap_or("nothing more"))?;
        self.log.iter().try_for_each(|line| row("logged:", line))?;
        if self.recorded == self.actual {
            f.write_str("\nthe difference is in a masked value; add --private to see it")?;
        }
        Ok(())
    }
}

/// Why a replay did not pass.
#[derive(Debug, thiserror::Error)]
pub enum ReplayError {
    /// The plugin did something else.
    #[error("{0}")]
    Differs(Box<Difference>),
    /// No call was compared, so nothing was shown to be the same.
    #[error("nothing to replay: the trace has no answered call to {plugin}{}", hint(*.slot, .others))]
    Nothing {
        /// The plugin's name.
        plugin: String,
        /// The slot that was asked for.
        slot: Option<usize>,
        /// Some of the other plugins that it has.
        others: Vec<String>,
    },
    /// A native build would hang or exhaust the machine if it still had the bug.
    #[error(
        "the sandbox had to stop {0}, and nothing could stop native code; \
         replay this trace on the wasm build"
    )]
    NeedsSandbox(Place),
    /// The trace is unreadable.
    #[error("cannot read the trace: {0}")]
    Read(#[from] ReadError),
}

fn hint(slot: Option<usize>, others: &[String]) -> String {
    let slot = slot.map(|slot| format!(" on slot {slot}")).unwrap_or_default();
    if others.is_empty() { slot } else { format!("{slot}; it has {}", others.join(", ")) }
}
