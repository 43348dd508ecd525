//! What crosses a plugin's boundary, as lines for a report.

use std::collections::VecDeque;
use std::fmt;

use serde::{Deserialize, Serialize};

const EVENTS_KEPT: usize = 32;
const START_EVENTS_KEPT: usize = 4;
/// Pieces from a port are joined into lines of about this length.
const JOINED_LENGTH: usize = 160;

/// One thing that happened during a case. Its text is safe to print.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    /// Milliseconds since the case began.
    pub at_ms: u64,
    /// From where to where.
    pub flow: Flow,
    /// What it was.
    pub text: String,
}

/// The kind and direction of an event.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flow {
    /// The host asks something of the plugin.
    Request,
    /// Any other call from the host, but for port data and timers.
    Call,
    /// One of the plugin's timers is due.
    Timer,
    /// The plugin completes or acknowledges a request.
    Response,
    /// The plugin reports something unasked.
    Unsolicited,
    /// The plugin logs a line.
    Log,
    /// The plugin writes to the modem.
    Write,
    /// The modem writes to the plugin.
    Read,
    /// The case does something to the modem, the network or the wire.
    World,
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let route = match self.flow {
            Flow::Request | Flow::Call | Flow::Timer => "host > plugin",
            Flow::Response | Flow::Unsolicited => "host < plugin",
            Flow::Log => "       plugin logs",
            Flow::Write => "       plugin > modem",
            Flow::Read => "       plugin < modem",
            Flow::World => "                world",
        };
        write!(f, "{:>8}  {route:<21}  {}", self.seconds(), self.text)
    }
}

impl Event {
    pub(crate) fn seconds(&self) -> String {
        format!("{}.{:03}", self.at_ms / 1000, self.at_ms % 1000)
    }
}

/// The latest events. Neither the plugin's start, its timers nor small reads crowd out the rest.
#[derive(Default)]
pub struct Traffic {
    events: VecDeque<Event>,
    case_has_acted: bool,
}

impl Traffic {
    pub fn push(&mut self, event: Event) {
        // A timer is of interest only as the last thing that the plugin was given.
        self.events.pop_back_if(|last| last.flow == Flow::Timer);
        if matches!(event.flow, Flow::Request | Flow::World) && !self.case_has_acted {
            self.case_has_acted = true;
            self.keep_last(START_EVENTS_KEPT);
        }
        match self.events.back_mut() {
            Some(last)
                if (last.flow, event.flow) == (Flow::Read, Flow::Read)
                    && last.text.len() + event.text.len() < JOINED_LENGTH =>
            {
                last.text += &event.text;
            }
            _ => self.events.push_back(event),
        }
        self.keep_last(EVENTS_KEPT);
    }

    pub fn events(&self) -> Vec<Event> {
        self.events.iter().cloned().collect()
    }

    fn keep_last(&mut self, count: usize) {
        self.events.drain(..self.events.len().saturating_sub(count));
    }
}
