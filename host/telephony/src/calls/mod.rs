//! Voice calls. The modem's list is the truth; this keeps an id and a history for each entry.

mod control;
mod reconcile;
mod tracker;

use std::fmt;

use ril_wit::call::{self, CallDirection};
use ril_wit::call_cause::{CallEndCause, LocalCallEnd};
use serde::{Deserialize, Serialize};
pub use tracker::CallTracker;

use crate::Direction;

/// Names a call among all slots, until the daemon stops.
pub type CallId = u64;

/// One connection to one other party.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Call {
    /// It stays the same through a restart or swap of the plugin.
    pub id: CallId,
    /// The slot that carries it.
    pub slot: usize,
    /// Who placed it.
    pub direction: Direction,
    /// The other party's number, unless it is withheld or unknown.
    pub number: Option<String>,
    /// How far it has got.
    pub state: CallState,
    /// Whether it is part of a conference.
    pub multiparty: bool,
    /// Why it ended, once it has.
    pub end_reason: Option<EndReason>,
}

/// Android's Call.State, less the idle state of an empty group.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CallState {
    /// Outgoing, and not yet ringing at the far end.
    Dialing,
    /// Ringing at the far end.
    Alerting,
    /// Ringing here.
    Incoming,
    /// Ringing here, during another call.
    Waiting,
    /// Connected.
    Active,
    /// On hold.
    Holding,
    /// Hung up here, and still listed by the modem.
    Disconnecting,
    /// Over.
    Disconnected,
}

impl CallState {
    fn is_ringing(self) -> bool {
        matches!(self, Self::Incoming | Self::Waiting)
    }

    fn is_connecting(self) -> bool {
        matches!(self, Self::Dialing | Self::Alerting)
    }

    fn is_connected(self) -> bool {
        matches!(self, Self::Active | Self::Holding)
    }
}

impl From<call::CallState> for CallState {
    fn from(state: call::CallState) -> Self {
        match state {
            call::CallState::Active => Self::Active,
            call::CallState::Holding => Self::Holding,
            call::CallState::Dialing => Self::Dialing,
            call::CallState::Alerting => Self::Alerting,
            call::CallState::Incoming => Self::Incoming,
            call::CallState::Waiting => Self::Waiting,
        }
    }
}

impl From<CallDirection> for Direction {
    fn from(direction: CallDirection) -> Self {
        match direction {
            CallDirection::Incoming => Self::In,
            CallDirection::Outgoing => Self::Out,
        }
    }
}

/// Why a call ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EndReason {
    /// It was hung up here.
    Local,
    /// It rang here and was refused.
    Rejected,
    /// It rang here and nobody answered.
    Missed,
    /// The other party hung up or refused it.
    Remote,
    /// The other party is busy.
    Busy,
    /// The other party did not answer.
    NoAnswer,
    /// The number leads nowhere.
    InvalidNumber,
    /// The network could not be reached, or was lost.
    NoService,
    /// The radio was switched off, or the modem went away.
    RadioLost,
    /// Some other cause; `last-call-fail-cause` has it.
    Failed,
    /// The modem gave no cause.
    Unknown,
}

impl From<CallEndCause> for EndReason {
    /// The numbers are those of TS 24.008 annex H, and of SIP.
    fn from(cause: CallEndCause) -> Self {
        use CallEndCause::{Local, Network, Sip, Unspecified};
        use LocalCallEnd::{OutOfService, RadioLinkFailure, RadioLinkLost, RadioOff};
        match cause {
            Network(16 | 21 | 31) | Sip(200 | 603) => Self::Remote,
            Network(17) | Sip(486 | 600) => Self::Busy,
            Network(18 | 19) | Sip(408 | 480) => Self::NoAnswer,
            Network(1 | 22 | 28) | Sip(404 | 484) => Self::InvalidNumber,
            Local(OutOfService | RadioLinkFailure | RadioLinkLost) => Self::NoService,
            Local(RadioOff) => Self::RadioLost,
            Unspecified => Self::Unknown,
            _ => Self::Failed,
        }
    }
}

impl fmt::Display for CallState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for EndReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}
