//! The call list, as a response and as an indication.

use super::{EMERGENCY_CALL, VOICE_CALL};
use crate::modem::calls::{Call, CallId, CallState, Cause, Direction, Release};
use crate::modem::network::Technology;
use crate::modem::{Event, Modem, Radio};
use crate::qmi::tlv::{Encode, List8, Tlvs};

const ENDED: u8 = 9;
/// An incoming call whose number is not known yet.
const SETTING_UP: u8 = 10;

/// Pairs a cause of TS 24.008 with its end reason.
const NETWORK_CAUSES: [(u8, u16); 17] = [
    (1, 141),
    (3, 142),
    (8, 144),
    (16, 145),
    (17, 146),
    (18, 147),
    (19, 148),
    (21, 149),
    (22, 150),
    (27, 152),
    (28, 153),
    (31, 156),
    (34, 157),
    (38, 158),
    (41, 159),
    (42, 160),
    (68, 170),
];

/// A call and the state in which it is shown.
type Row<'a> = (&'a Call, u8);

/// Turns the modem's events into All Call Status indications.
#[derive(Default)]
pub struct Reporter {
    known: Vec<CallId>,
    /// Calls that end together are shown together, once.
    ended: Vec<(Call, u16)>,
}

impl Reporter {
    pub fn follow(&mut self, event: &Event, modem: &Modem) -> Vec<Tlvs> {
        match event {
            Event::Rebooted => *self = Self::default(),
            Event::CallEnded(call, release) => {
                self.ended.push((call.clone(), end_reason(call, *release, modem)));
            }
            Event::CallsChanged => return self.changes(modem),
            _ => {}
        }
        Vec::new()
    }

    fn changes(&mut self, modem: &Modem) -> Vec<Tlvs> {
        let ids = modem.calls().iter().map(|call| call.id).collect();
        let known = std::mem::replace(&mut self.known, ids);
        let is_arriving =
            |call: &Call| call.direction == Direction::In && !known.contains(&call.id);
        let status = |rows: &[Row]| Tlvs::one(0x01, details(rows, modem)).with(0x10, numbers(rows));

        let mut indications = Vec::new();
        let mut rows = rows(modem);
        if modem.calls().iter().any(is_arriving) {
            let early = |&(call, state)| (call, if is_arriving(call) { SETTING_UP } else { state });
            indications.push(status(&Vec::from_iter(rows.iter().map(early))));
        }
        let ended = std::mem::take(&mut self.ended);
        rows.extend(ended.iter().map(|(call, _)| (call, ENDED)));
        rows.sort_by_key(|(call, _)| call.id);
        let reasons = Vec::from_iter(ended.iter().map(|(call, reason)| (call.id, reason)));
        indications
            .push(status(&rows).with_some(0x14, (!ended.is_empty()).then_some(List8(reasons))));
        indications
    }
}

/// The response, which has no fields when there is no call.
pub fn all_calls(modem: &Modem) -> Tlvs {
    match &*rows(modem) {
        [] => Tlvs::new(),
        rows => Tlvs::one(0x10, details(rows, modem)).with(0x11, numbers(rows)),
    }
}

fn rows(modem: &Modem) -> Vec<Row<'_>> {
    let state = |call: &Call| match call.state {
        CallState::Dialing => 1,
        CallState::Incoming => 2,
        CallState::Active => 3,
        CallState::Alerting => 5,
        CallState::Held => 6,
        CallState::Waiting => 7,
    };
    modem.calls().iter().map(|call| (call, state(call))).collect()
}

fn details(rows: &[Row], modem: &Modem) -> impl Encode {
    const FIRST_LINE: u8 = 0;
    let mode = match modem.coverage().technology {
        Technology::Gsm => 2,
        Technology::Umts => 3,
        Technology::Lte | Technology::Nr => 4,
    };
    let detail = |&(call, state): &Row| {
        let kind = if call.emergency { EMERGENCY_CALL } else { VOICE_CALL };
        let direction = if call.direction == Direction::Out { 1 } else { 2 };
        [call.id, state, kind, direction, mode, call.multiparty.into(), FIRST_LINE]
    };
    List8(rows.iter().map(detail).collect())
}

fn numbers(rows: &[Row]) -> impl Encode {
    let number = |(call, _): &Row| {
        let digits = call.presented_number().map_or("", |number| number.as_str());
        (call.id, call.withheld, List8::text(digits))
    };
    List8(rows.iter().filter(|(_, state)| *state != SETTING_UP).map(number).collect())
}

fn end_reason(call: &Call, release: Release, modem: &Modem) -> u16 {
    const OFFLINE: u16 = 0;
    const NO_SERVICE: u16 = 21;
    const ENDED_BY_CLIENT: u16 = 29;
    const INCOMING_REJECTED: u16 = 102;
    const ENDED_BY_NETWORK: u16 = 104;
    match release {
        Release::ServiceLost if modem.radio() == Radio::On => NO_SERVICE,
        Release::ServiceLost => OFFLINE,
        Release::ByPhone(_) if call.is_calling_in() => INCOMING_REJECTED,
        Release::ByPhone(_) => ENDED_BY_CLIENT,
        Release::ByNetwork(Cause(cause)) => {
            let pair = NETWORK_CAUSES.iter().find(|(known, _)| *known == cause);
            pair.map_or(ENDED_BY_NETWORK, |(_, reason)| *reason)
        }
    }
}
