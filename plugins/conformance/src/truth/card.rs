//! The truth about the card.

use ril_wit::card::{Application, ApplicationState, CardState, CardStatus, PinState};
use rilhost_sim::{CardState as True, identity};

use crate::finding::{Check, given, one_of, same, same_if_given};

pub fn application_in_use(status: &CardStatus) -> Check<&Application> {
    let in_use =
        status.gsm_umts_application.and_then(|it| status.applications.get(usize::from(it)));
    given("the application that gsm-umts-application points to", in_use)
}

pub fn agrees(status: &CardStatus, truth: rilhost_sim::CardStatus) -> Check {
    use PinState::*;
    let (state, pin): (_, &[_]) = match truth.state {
        True::Absent => return is_absent(status),
        True::Unpowered => {
            return same("the card's power", "off", "on, since the modem can keep it");
        }
        True::PinRequired => (ApplicationState::PinRequired, &[NotVerified]),
        True::PukRequired => (ApplicationState::PukRequired, &[Blocked]),
        True::Blocked => (ApplicationState::PukRequired, &[PermanentlyBlocked]),
        True::Ready if truth.pin_enabled => (ApplicationState::Ready, &[Verified, Unknown]),
        True::Ready => (ApplicationState::Ready, &[Disabled, Unknown]),
    };
    same("the card's state", status.state, CardState::Present)?;
    same_if_given("the ICCID", status.iccid.as_deref(), identity::ICCID)?;
    let application = application_in_use(status)?;
    same("the application's state", application.state, state)?;
    one_of("the PIN's state", application.pin1.state, pin)?;
    same_if_given("tries left at the PIN", application.pin1.tries_left, truth.pin_attempts)?;
    same_if_given("tries left at the PUK", application.pin1.puk_tries_left, truth.puk_attempts)
}

fn is_absent(status: &CardStatus) -> Check {
    same("the card's state", status.state, CardState::Absent)?;
    same("the ICCID of no card", status.iccid.as_deref(), None)?;
    same("the applications of no card", status.applications.len(), 0)
}
