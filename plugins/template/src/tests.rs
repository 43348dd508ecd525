//! The plugin in virtual time, with each test playing the modem.

use ril_sdk::testing::Harness;
use ril_sdk::wit::card::{ApplicationState, CardState};
use ril_sdk::wit::switches::Power;
use ril_sdk::wit::{RadioState, TypedRequest, modem, requests, sim};

use crate::{PORT, Plugin};

/// Checks that the plugin has just sent `command`, and answers it.
#[track_caller]
fn answer(host: &mut Harness<Plugin>, command: &str, lines: &[&str]) {
    let sent = host.take_writes(PORT).concat();
    assert_eq!(String::from_utf8_lossy(&sent), format!("{command}\r"));
    for line in lines {
        host.feed(PORT, format!("\r\n{line}\r\n"));
    }
}

/// The reply to a request that takes one command.
#[track_caller]
fn ask<R: TypedRequest>(request: R, command: &str, lines: &[&str]) -> R::Reply {
    let mut host = started();
    let token = host.request(request);
    answer(&mut host, command, lines);
    let response = host.outcome(token).expect("a completion").expect("success");
    R::reply(response).expect("the request's own response")
}

fn started() -> Harness<Plugin> {
    let mut host = Harness::start(&[], &[]).expect("no setting is needed");
    host.open(PORT);
    // These two are the channel's, which gets in step with the modem first.
    answer(&mut host, "\x1bAT+CMEE?", &["+CMEE: 0", "OK"]);
    answer(&mut host, "AT+CMEE=?", &["+CMEE: (0-2)", "OK"]);
    answer(&mut host, "ATE0", &["OK"]);
    answer(&mut host, "AT+CMEE=1", &["OK"]);
    answer(&mut host, "AT+CFUN?", &["+CFUN: 1", "OK"]);
    host
}

#[test]
fn the_radio_is_available_while_the_port_is_open() {
    let mut host = started();
    assert_eq!(host.radio_state(), RadioState::On);
    host.close(PORT);
    assert_eq!(host.radio_state(), RadioState::Unavailable);
}

#[test]
fn a_change_of_power_is_reported_even_if_its_request_is_cancelled() {
    let mut host = started();
    host.take_unsolicited();
    let token = host.request(requests::RadioPower(Power { on: false }));
    host.cancel(token);
    answer(&mut host, "AT+CFUN=4", &["OK"]);
    answer(&mut host, "AT+CFUN?", &["+CFUN: 4", "OK"]);
    let changed = modem::Unsolicited::RadioStateChanged(RadioState::Off);
    assert_eq!(host.take_unsolicited(), [changed.into()]);
}

#[test]
fn a_ring_is_not_taken_for_the_imei() {
    let imei = ask(requests::GetImei, "AT+CGSN", &["RING", "001010000000008", "OK"]);
    assert_eq!(imei, "001010000000008");
}

#[test]
fn a_locked_card_wants_its_pin() {
    let card = ask(requests::GetSimStatus, "AT+CPIN?", &["+CPIN: SIM PIN", "OK"]);
    assert_eq!(card.applications[0].state, ApplicationState::PinRequired);
}

#[test]
fn a_missing_card_is_an_answer() {
    let card = ask(requests::GetSimStatus, "AT+CPIN?", &["+CME ERROR: 10"]);
    assert_eq!((card.state, card.applications), (CardState::Absent, vec![]));
}

#[test]
fn a_card_that_goes_during_the_query_is_reported_once() {
    let mut host = started();
    host.take_unsolicited();
    for _ in 0..2 {
        host.request(requests::GetSimStatus);
        answer(&mut host, "AT+CPIN?", &["+CPIN: NOT READY", "+CME ERROR: 10"]);
    }
    assert_eq!(host.take_unsolicited(), [sim::Unsolicited::SimStatusChanged.into()]);
}
