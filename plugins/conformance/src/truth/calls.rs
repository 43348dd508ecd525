//! The truth about calls.

use ril_wit::call::{Call, CallDirection, CallState};
use ril_wit::party::Presentation;
use rilhost_sim::{CallState as True, Direction};

use crate::finding::{Check, one_of, same};

pub fn agree(listed: &[Call], truth: &[rilhost_sim::Call]) -> Check {
    let mut listed: Vec<_> = listed.iter().collect();
    listed.sort_by_key(|call| call.index);
    let indexes: Vec<_> = listed.iter().map(|call| call.index).collect();
    same("the indexes of the calls", indexes, Vec::from_iter(truth.iter().map(|call| call.id)))?;
    listed.into_iter().zip(truth).try_for_each(|(call, truth)| agrees(call, truth))
}

fn agrees(call: &Call, truth: &rilhost_sim::Call) -> Check {
    let field = |name| format!("{name} of call {}", call.index);
    let state = match truth.state {
        True::Active => CallState::Active,
        True::Held => CallState::Holding,
        True::Dialing => CallState::Dialing,
        True::Alerting => CallState::Alerting,
        True::Incoming => CallState::Incoming,
        True::Waiting => CallState::Waiting,
    };
    let direction = match truth.direction {
        Direction::Out => CallDirection::Outgoing,
        Direction::In => CallDirection::Incoming,
    };
    // +CLCC need not say why a number is missing.
    let (number, presentations): (_, &[_]) = match truth.withheld {
        true => (None, &[Presentation::Restricted, Presentation::Unknown]),
        false => (Some(truth.number.as_str()), &[Presentation::Allowed]),
    };
    same(&field("the state"), call.state, state)?;
    same(&field("the direction"), call.direction, direction)?;
    same(&field("`voice`"), call.voice, true)?;
    same(&field("`multiparty`"), call.multiparty, truth.multiparty)?;
    same(&field("the number"), call.number.as_deref(), number)?;
    one_of(&field("the presentation"), call.number_presentation, presentations)
}
