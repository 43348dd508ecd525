//! Voice calls.

use ril_sdk::wit::call::{self, CallDirection, CallSelector, CallState, ClirOverride};
use ril_sdk::wit::call_cause::CallEndCause;
use ril_sdk::wit::party::Presentation;

use crate::rig::*;

pub const CALLS: Message = (VOICE, 0x2F);
const MANAGE: Message = (VOICE, 0x31);

pub fn dial(clir: Option<ClirOverride>) -> requests::Dial {
    requests::Dial(call::Dial { number: "+15550100".into(), clir, emergency: false, uus: None })
}

/// A list of incoming UMTS voice calls in these states, numbered from 1.
pub fn calls(states: &[u8]) -> String {
    let call = |(id, state): (u8, &u8)| format!(".{id:02x}{state:02x}0002030000");
    format!("10={:02x}{}", states.len(), (1..).zip(states).map(call).collect::<String>())
}

pub fn states(rig: &mut Rig) -> Vec<CallState> {
    rig.ask(requests::GetCurrentCalls).expect("calls").iter().map(|call| call.state).collect()
}

#[test]
fn the_list_has_each_call_that_has_not_ended() {
    use CallState::*;
    let mut rig = Rig::ready();
    rig.on(CALLS, calls(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]));
    let expected = [Dialing, Incoming, Active, Dialing, Alerting, Holding, Waiting, Waiting];
    assert_eq!(states(&mut rig), expected);

    rig.on(CALLS, "10=02.01030001030100.02030a02030000 11=02.020100.010009'+15550100'");
    let [ours, other] = &rig.ask(requests::GetCurrentCalls).unwrap()[..] else { panic!() };
    assert_eq!((ours.index, ours.number.as_deref()), (1, Some("+15550100")));
    assert_eq!(
        (ours.direction, ours.voice, ours.multiparty),
        (CallDirection::Outgoing, true, true)
    );
    assert_eq!((other.voice, other.number_presentation), (false, Presentation::Restricted));
}

#[test]
fn hiding_the_number_invokes_clir() {
    let mut rig = Rig::ready();
    for (choice, tlv) in
        [(None, None), (Some(ClirOverride::Show), Some(1)), (Some(ClirOverride::Hide), Some(2))]
    {
        assert_eq!(rig.ask(dial(choice)), Ok(()));
        assert_eq!(rig.last((VOICE, 0x20)).tlvs.get(&0x11).map(|value| value[0]), tlv);
    }
}

#[test]
fn dialling_fails_with_the_contracts_errors() {
    let mut rig = Rig::ready();
    let mut odd = dial(None);
    odd.0.number = "555;ATH".into();
    assert_eq!(rig.errno(odd), Some(Errno::InvalidArguments));
    for (code, errno) in
        [(91, Errno::FdnCheckFailure), (13, Errno::NoNetworkFound), (90, Errno::InvalidState)]
    {
        rig.on((VOICE, 0x20), error(code));
        assert_eq!(rig.ask(dial(None)), Err(errno.with(FailureDetail::VendorCause(code.into()))));
    }
    rig.on((VOICE, 0x21), error(41));
    assert_eq!(rig.errno(requests::Hangup(CallSelector { index: 4 })), Some(Errno::InvalidCallId));
}

#[test]
fn udub_leaves_held_calls_alone() {
    let mut rig = Rig::ready();
    rig.on(CALLS, calls(&[6]));
    assert_eq!(rig.errno(requests::Udub), Some(Errno::InvalidState));
    assert_eq!(rig.errno(requests::Answer), Some(Errno::InvalidState));
    assert_eq!(rig.all(MANAGE).len(), 0);

    rig.on(CALLS, calls(&[6, 2]));
    rig.on(MANAGE, error(90));
    assert_eq!(rig.ask(requests::Udub), Ok(()));
    assert_eq!(rig.all((VOICE, 0x21)), ["01=02"]);
}

#[test]
fn the_cause_outlasts_its_call_until_the_next_dial() {
    let mut rig = Rig::ready();
    rig.indicate((VOICE, 0x2E), "01=01.01090001030000 14=01.01.9200");
    assert_eq!(rig.ask(requests::LastCallFailCause).unwrap().cause, CallEndCause::Network(17));
    assert_eq!(rig.ask(dial(None)), Ok(()));
    assert_eq!(rig.ask(requests::LastCallFailCause).unwrap().cause, CallEndCause::Unspecified);
    rig.on(CALLS, calls(&[9]) + " 18=01.01.9100");
    assert_eq!(rig.ask(requests::LastCallFailCause).unwrap().cause, CallEndCause::Network(16));
}

#[test]
fn a_steady_call_needs_no_timer() {
    let mut rig = Rig::ready();
    rig.on(CALLS, calls(&[3]));
    assert_eq!(states(&mut rig), [CallState::Active]);
    rig.wait(11);
    assert!(rig.host.is_idle() && !rig.raised(call::Unsolicited::CallStateChanged));
}
