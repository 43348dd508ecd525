//! Voice calls. The modem's list is read afresh for every request that needs it.

mod cause;

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use ril_sdk::wit::call::{
    Call, CallDirection, CallDomain, CallSelector, CallState, ClirOverride, Dial, Unsolicited,
};
use ril_sdk::wit::call_cause::{CallEnd, CallEndCause};
use ril_sdk::wit::party::Presentation;
use ril_sdk::wit::{Errno, Failure, RadioState};

use crate::error::{Error, code};
use crate::messages::voice::{self, call_type, clir, operation, state};
use crate::modem::Modem;
use crate::wire::{List, Text};

/// Indications get lost, as when the host wakes. While a call rings, it is told to look this often.
const RINGING_POLL: Duration = Duration::from_secs(2);
/// How often, and how many times, to look whether a call that is being set up can be answered.
const SETUP_POLL: (Duration, u32) = (Duration::from_millis(100), 30);

#[derive(Default)]
pub struct State {
    last_end_reason: Cell<Option<u16>>,
    polling: Cell<bool>,
}

impl State {
    fn note(&self, endings: Option<List<voice::Ending>>) {
        if let Some(ending) = endings.as_deref().and_then(<[_]>::last) {
            self.last_end_reason.set(Some(ending.reason));
        }
    }
}

pub async fn subscribe(modem: &Modem) {
    let _ = modem.link.ask(voice::Subscribe { calls: true }).await;
}

pub fn on_change(modem: &Modem, report: voice::CallsChanged) {
    modem.calls.note(report.endings);
    modem.env.unsolicited(Unsolicited::CallStateChanged);
    if report.calls.unwrap_or_default().iter().any(|call| call.state == state::INCOMING) {
        modem.env.unsolicited(Unsolicited::CallRing(None));
    }
}

async fn list(modem: &Modem) -> Result<(Vec<voice::Call>, Vec<voice::Party>), Error> {
    match modem.link.ask(voice::GetCalls {}).await {
        Ok(reply) => {
            modem.calls.note(reply.endings);
            Ok((reply.calls.unwrap_or_default().0, reply.parties.unwrap_or_default().0))
        }
        Err(Error::NoService(_)) => Ok(Default::default()),
        Err(Error::Refused(_)) if modem.env.radio_state() == RadioState::Off => {
            Ok(Default::default())
        }
        Err(error) => Err(error),
    }
}

pub async fn current(modem: &Rc<Modem>) -> Result<Vec<Call>, Failure> {
    let (calls, parties) = list(modem).await?;
    let busy = calls.iter().any(|call| matches!(call.state, state::ACTIVE | state::HELD));
    let party = |call: &voice::Call| parties.iter().find(|party| party.id == call.id);
    let calls: Vec<_> = calls.iter().filter_map(|it| describe(it, party(it), busy)).collect();

    let steady = |call: &Call| matches!(call.state, CallState::Active | CallState::Holding);
    if !calls.iter().all(steady) && !modem.calls.polling.replace(true) {
        let (shared, due) = (Rc::clone(modem), modem.env.sleep(RINGING_POLL));
        modem.env.spawn(async move {
            due.await;
            shared.calls.polling.set(false);
            shared.env.unsolicited(Unsolicited::CallStateChanged);
        });
    }
    Ok(calls)
}

/// `None` for a call that has ended, or is ending.
fn describe(call: &voice::Call, party: Option<&voice::Party>, busy: bool) -> Option<Call> {
    use call_type::*;
    let state = match call.state {
        state::ORIGINATING | state::CALL_CONTROL => CallState::Dialing,
        state::ALERTING => CallState::Alerting,
        state::ACTIVE => CallState::Active,
        state::HELD => CallState::Holding,
        state::SETUP if busy => CallState::Waiting,
        state::SETUP | state::INCOMING => CallState::Incoming,
        state::WAITING => CallState::Waiting,
        _ => return None,
    };
    let number = party.and_then(|party| party.number.trimmed());
    Some(Call {
        index: call.id,
        state,
        direction: match call.direction {
            voice::MOBILE_TERMINATED => CallDirection::Incoming,
            _ => CallDirection::Outgoing,
        },
        voice: matches!(call.r#type, VOICE | VOICE_FORCED | VOICE_IP | EMERGENCY | EMERGENCY_IP),
        multiparty: call.multipart_indicator,
        number_presentation: match party.map(|party| party.presentation_indicator) {
            Some(0) if number.is_some() => Presentation::Allowed,
            Some(1) => Presentation::Restricted,
            Some(4) => Presentation::Payphone,
            _ => Presentation::Unknown,
        },
        number,
        name: None,
        name_presentation: Presentation::Unknown,
        // The modes are CDMA, GSM and UMTS; a call that starts on LTE may yet fall back to those.
        domain: match (call.r#type, call.mode) {
            (VOICE_IP | EMERGENCY_IP, _) => Some(CallDomain::Ims),
            (_, 1..=3) => Some(CallDomain::CircuitSwitched),
            _ => None,
        },
        alternate_line: call.als != 0,
        voice_privacy: false,
        uus: None,
    })
}

pub async fn dial(modem: &Modem, dial: Dial) -> Result<(), Failure> {
    let digits = dial.number.strip_prefix('+').unwrap_or(&dial.number);
    if digits.is_empty() || !digits.chars().all(|it| it.is_ascii_digit() || "*#".contains(it)) {
        return Err(Errno::InvalidArguments.into());
    }
    if dial.uus.is_some() {
        return Err(Errno::RequestNotSupported.into());
    }
    modem.calls.last_end_reason.take();
    let request = voice::Dial {
        number: Text::new(dial.number),
        call_type: dial.emergency.then_some(call_type::EMERGENCY),
        clir: dial.clir.map(|choice| match choice {
            ClirOverride::Hide => clir::INVOKE,
            ClirOverride::Show => clir::SUPPRESS,
        }),
    };
    conclude(modem, modem.link.ask(request).await.map(drop), |reason| match reason {
        code::FDN => Some(Errno::FdnCheckFailure),
        code::NO_NETWORK | code::NETWORK_NOT_READY => Some(Errno::NoNetworkFound),
        code::ACCESS_DENIED | code::NO_SIM => Some(Errno::OperationNotAllowed),
        _ => None,
    })
}

async fn ringing(modem: &Modem) -> Result<Option<voice::Call>, Error> {
    let rings =
        |it: &voice::Call| matches!(it.state, state::SETUP | state::INCOMING | state::WAITING);
    Ok(list(modem).await?.0.into_iter().find(rings))
}

pub async fn answer(modem: &Modem) -> Result<(), Failure> {
    let (pause, mut looks) = SETUP_POLL;
    let mut call = ringing(modem).await?.ok_or(Errno::InvalidState)?;
    while call.state == state::SETUP && looks > 0 {
        modem.env.sleep(pause).await;
        call = ringing(modem).await?.filter(|it| it.id == call.id).ok_or(Errno::InvalidState)?;
        looks -= 1;
    }
    conclude(modem, modem.link.ask(voice::Answer { id: call.id }).await.map(drop), unknown_call)
}

pub async fn hang_up(modem: &Modem, call: CallSelector) -> Result<(), Failure> {
    conclude(modem, modem.link.ask(voice::End { id: call.index }).await.map(drop), unknown_call)
}

pub async fn hang_up_waiting_or_background(modem: &Modem) -> Result<(), Failure> {
    release_held_or_waiting(modem, ringing(modem).await?).await
}

pub async fn refuse(modem: &Modem) -> Result<(), Failure> {
    // Without a ringing call, the same operation would end the held ones.
    let call = ringing(modem).await?.ok_or(Errno::InvalidState)?;
    release_held_or_waiting(modem, Some(call)).await
}

async fn release_held_or_waiting(
    modem: &Modem,
    ringing: Option<voice::Call>,
) -> Result<(), Failure> {
    let mut released = manage(modem, operation::RELEASE_HELD_OR_WAITING).await;
    // A call that rings alone is, strictly, neither held nor waiting.
    if let (Err(Error::Refused(_)), Some(call)) = (released, ringing) {
        released = modem.link.ask(voice::End { id: call.id }).await.map(drop);
    }
    conclude(modem, released, |_| None)
}

pub async fn hang_up_foreground(modem: &Modem) -> Result<(), Failure> {
    conclude(modem, manage(modem, operation::RELEASE_ACTIVE_ACCEPT_OTHER).await, |_| None)
}

pub async fn switch(modem: &Modem) -> Result<(), Failure> {
    conclude(modem, manage(modem, operation::HOLD_ACTIVE_ACCEPT_OTHER).await, |reason| {
        (reason == code::SUPPLEMENTARY_FAILURE).then_some(Errno::NetworkReject)
    })
}

async fn manage(modem: &Modem, operation: u8) -> Result<(), Error> {
    modem.link.ask(voice::Manage { operation }).await.map(drop)
}

fn unknown_call(reason: u16) -> Option<Errno> {
    matches!(reason, code::BAD_ID | code::BAD_ARGUMENT | code::BAD_HANDLE | code::NOT_IN_CALL)
        .then_some(Errno::InvalidCallId)
}

/// Ends a request that may have changed the calls. `name` knows the errors that are its own.
fn conclude(
    modem: &Modem,
    outcome: Result<(), Error>,
    name: fn(u16) -> Option<Errno>,
) -> Result<(), Failure> {
    use code::*;
    modem.env.unsolicited(Unsolicited::CallStateChanged);
    outcome.map_err(|error| match error {
        Error::Refused(reason) if let Some(errno) = name(reason) => error.named(errno),
        Error::Refused(WRONG_STATE | NOT_IN_CALL | NO_EFFECT | DEVICE_IN_USE | BAD_ID) => {
            error.named(Errno::InvalidState)
        }
        _ => error.into(),
    })
}

pub async fn last_end(modem: &Modem) -> Result<CallEnd, Failure> {
    // The list has the reason only until the modem frees the call's id.
    list(modem).await?;
    let reason = modem.calls.last_end_reason.get();
    Ok(CallEnd {
        cause: reason.map_or(CallEndCause::Unspecified, cause::of),
        vendor_text: reason.map(|reason| format!("QMI end reason {reason}")),
    })
}
