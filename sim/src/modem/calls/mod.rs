//! Voice calls: the list, and what time and the network do to it.

mod far_side;
mod phone;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Event, Modem, Number, Uptime};

const TIME_TO_ALERT: Duration = Duration::from_millis(200);
const TIME_TO_ANSWER: Duration = Duration::from_millis(400);
const RING_INTERVAL: Duration = Duration::from_secs(3);

/// The lowest number that was free when the call began, from 1 (TS 22.030 6.5.5.1).
pub type CallId = u8;

/// One call, as the phone sees it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Call {
    /// Its number in the call list.
    pub id: CallId,
    /// Who began it.
    pub direction: Direction,
    /// How far it has come.
    pub state: CallState,
    /// The other party.
    pub number: Number,
    /// Whether the network keeps that number from the phone.
    pub withheld: bool,
    /// Whether it is part of a conference.
    pub multiparty: bool,
    /// Whether it is an emergency call.
    pub emergency: bool,
    /// The latest DTMF tones that the other party has heard.
    pub tones: String,
}

impl Call {
    fn new(id: CallId, direction: Direction, state: CallState, number: Number) -> Self {
        Self {
            id,
            direction,
            state,
            number,
            withheld: false,
            multiparty: false,
            emergency: false,
            tones: String::new(),
        }
    }

    /// The number that a face may show.
    pub(crate) fn presented_number(&self) -> Option<&Number> {
        (!self.withheld).then_some(&self.number)
    }

    pub(crate) fn is_established(&self) -> bool {
        matches!(self.state, CallState::Active | CallState::Held)
    }

    fn is_calling_out(&self) -> bool {
        matches!(self.state, CallState::Dialing | CallState::Alerting)
    }

    pub(crate) fn is_calling_in(&self) -> bool {
        matches!(self.state, CallState::Incoming | CallState::Waiting)
    }
}

/// Who began a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    /// The phone.
    Out,
    /// The far side.
    In,
}

/// How far a call has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CallState {
    /// Connected.
    Active,
    /// On hold.
    Held,
    /// On its way to the far side.
    Dialing,
    /// Ringing at the far side.
    Alerting,
    /// Ringing at the phone.
    Incoming,
    /// Offered to the phone during another call.
    Waiting,
}

/// Why a call ended: a value of TS 24.008 table 10.5.123.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cause(pub u8);

impl Cause {
    /// Somebody hung up.
    pub const NORMAL: Self = Self(16);
    /// The called party is busy, or declined.
    pub const BUSY: Self = Self(17);
    /// The called party let it ring.
    pub const NO_ANSWER: Self = Self(19);
}

/// How a call ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    ByPhone(Cause),
    ByNetwork(Cause),
    /// The radio, the SIM or the coverage went away.
    ServiceLost,
}

pub(super) struct Calls {
    /// In order of id. At most one call is neither active nor held.
    list: Vec<Call>,
    /// When that call next rings, alerts or is answered.
    setup_due: Option<Uptime>,
    last_release: Option<Release>,
    auto_answer: bool,
    waiting_enabled: bool,
}

impl Default for Calls {
    fn default() -> Self {
        Self {
            list: Vec::new(),
            setup_due: None,
            last_release: None,
            auto_answer: true,
            waiting_enabled: true,
        }
    }
}

impl Calls {
    pub fn deadline(&self) -> Option<Uptime> {
        self.setup_due
    }

    pub fn restart(&mut self) {
        self.list.clear();
        self.setup_due = None;
        self.last_release = None;
    }

    fn count(&self, state: CallState) -> usize {
        self.list.iter().filter(|call| call.state == state).count()
    }

    fn has(&self, state: CallState) -> bool {
        self.count(state) > 0
    }

    fn in_setup(&self) -> Option<&Call> {
        self.list.iter().find(|call| !call.is_established())
    }

    fn add(&mut self, direction: Direction, state: CallState, number: Number) -> &mut Call {
        let mut id = 1;
        while self.list.iter().any(|call| call.id == id) {
            id += 1;
        }
        self.list.insert_mut(usize::from(id - 1), Call::new(id, direction, state, number))
    }

    fn shift(&mut self, from: CallState, to: CallState) {
        self.list.iter_mut().filter(|call| call.state == from).for_each(|call| call.state = to);
    }

    /// Restores what follows from the states alone.
    fn normalise(&mut self) {
        if self.list.len() == 1 {
            self.shift(CallState::Waiting, CallState::Incoming);
        }
        let (active, held) = (self.count(CallState::Active), self.count(CallState::Held));
        for call in &mut self.list {
            call.multiparty = match call.state {
                CallState::Active => active > 1,
                CallState::Held => held > 1,
                _ => false,
            };
        }
    }
}

impl Modem {
    pub fn calls(&self) -> &[Call] {
        &self.calls.list
    }

    pub fn last_release(&self) -> Option<Release> {
        self.calls.last_release
    }

    /// Changes the call list, and lets the timer and the events follow.
    fn change_calls<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.calls.list.clone();
        let setup_before = self.calls.in_setup().cloned();

        let outcome = change(self);

        self.calls.normalise();
        if self.calls.list != before {
            self.events.push_back(Event::CallsChanged);
        }
        if self.calls.in_setup() != setup_before.as_ref() {
            self.begin_setup_step();
        }
        outcome
    }

    fn begin_setup_step(&mut self) {
        let delay = self.calls.in_setup().and_then(|call| match call.state {
            CallState::Dialing => Some(TIME_TO_ALERT),
            CallState::Alerting => self.calls.auto_answer.then_some(TIME_TO_ANSWER),
            CallState::Incoming => {
                self.events.push_back(Event::Ringing(call.clone()));
                Some(RING_INTERVAL)
            }
            CallState::Waiting => {
                self.events.push_back(Event::CallWaiting(call.clone()));
                None
            }
            CallState::Active | CallState::Held => None,
        });
        self.calls.setup_due = delay.map(|delay| self.now + delay);
    }

    pub(super) fn advance_call_setup(&mut self) {
        let (from, to) = match self.calls.in_setup().map(|call| call.state) {
            Some(CallState::Dialing) => (CallState::Dialing, CallState::Alerting),
            Some(CallState::Alerting) => (CallState::Alerting, CallState::Active),
            _ => return self.begin_setup_step(),
        };
        self.change_calls(|modem| modem.calls.shift(from, to));
    }

    /// Ends the chosen calls and counts them. Belongs inside [`Self::change_calls`].
    fn end_calls(&mut self, release: Release, chosen: impl Fn(&Call) -> bool) -> usize {
        let ended: Vec<_> = self.calls.list.extract_if(.., |call| chosen(call)).collect();
        let count = ended.len();
        for call in ended {
            self.calls.last_release = Some(release);
            self.events.push_back(Event::CallEnded(call, release));
        }
        count
    }

    pub(super) fn drop_calls_without_service(&mut self) {
        if !self.service().is_registered() {
            let has_cell = self.audible_coverage().is_some();
            self.change_calls(|modem| {
                modem.end_calls(Release::ServiceLost, |call| !(call.emergency && has_cell))
            });
        }
    }
}
