//! What a trace holds. The order of cases and fields is the file format, so it is frozen.

use std::fmt;
use std::time::Duration;

use ril_wit::boundary::{Input, Output};
use ril_wit::common::Milliseconds;
use rilhost_runtime::limits::OUTPUTS_PER_CALL;
use rilhost_runtime::{Fault, Limits, RuntimeKind};
use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// A step in the life of one instance of a plugin.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[allow(clippy::large_enum_variant, reason = "half of all events are calls")]
pub enum Event {
    /// The host is about to make the instance.
    Started(Origin),
    /// It could not be made.
    NotMade(RecordedFault),
    /// The host is about to call it.
    Call {
        /// The plugin's clock.
        now: Milliseconds,
        /// The call.
        input: Input,
    },
    /// That call is over.
    Answer(Answer),
    /// The host has dropped the instance.
    Ended,
}

/// Where an instance ran, and what it was an instance of.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    /// The slot.
    pub slot: usize,
    /// The plugin's name.
    pub plugin: String,
    /// The plugin's own version.
    pub version: String,
    /// What ran it.
    pub runtime: RuntimeKind,
    /// The memory that a sandbox allowed it.
    pub memory_bytes: u64,
    /// How long a sandbox let one call run.
    pub call_time: Milliseconds,
}

impl Origin {
    pub(crate) fn limits(&self) -> Limits {
        Limits {
            memory_bytes: self.memory_bytes.try_into().unwrap_or(usize::MAX),
            call_time: Duration::from_millis(self.call_time),
            ..Limits::default()
        }
    }
}

/// All that a plugin did during one call.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    /// In order, with its log lines.
    #[serde(deserialize_with = "bounded_outputs")]
    pub outputs: Vec<Output>,
    /// How the call failed, if it did.
    pub fault: Option<RecordedFault>,
}

/// A [`Fault`] in a form that does not depend on the runtime or on the release.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct RecordedFault {
    /// What replay compares.
    pub kind: FaultKind,
    /// What the daemon's log said.
    pub message: String,
}

/// The ways to fail that replay tells apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum FaultKind {
    /// A trap in a component, or a panic in either runtime.
    Crash,
    /// The sandbox stopped a call that ran too long.
    Time,
    /// The sandbox refused it more memory.
    Memory,
    /// It broke another of the host's rules.
    Breach,
}

impl From<&Fault> for RecordedFault {
    fn from(fault: &Fault) -> Self {
        let kind = match fault {
            Fault::Trapped(_) | Fault::GaveUp => FaultKind::Crash,
            Fault::Looped(_) => FaultKind::Time,
            Fault::OutOfMemory(_) => FaultKind::Memory,
            _ => FaultKind::Breach,
        };
        Self { kind, message: fault.to_string() }
    }
}

/// An output of two bytes in a file takes hundreds in memory, so a record's size is no bound.
fn bounded_outputs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Output>, D::Error> {
    struct Bounded;

    impl<'de> Visitor<'de> for Bounded {
        type Value = Vec<Output>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            write!(f, "at most {OUTPUTS_PER_CALL} outputs")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
            let mut outputs = Vec::new();
            while let Some(output) = items.next_element()? {
                if outputs.len() == OUTPUTS_PER_CALL {
                    return Err(A::Error::invalid_length(outputs.len() + 1, &self));
                }
                outputs.push(output);
            }
            Ok(outputs)
        }
    }

    deserializer.deserialize_seq(Bounded)
}
