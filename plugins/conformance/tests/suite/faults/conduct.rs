//! Doing the wrong thing to the modem, keeping quiet, and coping badly with trouble.

use std::cell::Cell;

use ril_wit::RequestKind::*;
use ril_wit::boundary::Input;
use ril_wit::{RadioState, Request, call, data, modem, network, requests, sim, sms};

use super::{Seed, also, at, call, input, mistakes, never_raises, request, rewrites, seeded};

/// Loses what the modem says if `unreadable` picks it.
fn cannot_read(unreadable: impl Fn(&[u8]) -> bool + 'static) -> Seed {
    input(move |input| match input {
        Input::PortData { data, .. } if unreadable(data) => data.clear(),
        _ => {}
    })
}

fn has(data: &[u8], text: &str) -> bool {
    String::from_utf8_lossy(data).contains(text)
}

seeded! {
    hides_the_radio_state: At fails "core.starts-on" with "radio-state-changed" =>
        never_raises(modem::Unsolicited::RadioStateChanged(RadioState::On));
    hides_a_restart: Qmi fails "recovery.reboot-is-raised" with "modem-restart" =>
        never_raises(modem::Unsolicited::ModemRestart(modem::RestartNotice { reason: None }));
    hides_a_pulled_card: At fails "sim.removed" with "sim-status-changed" =>
        never_raises(sim::Unsolicited::SimStatusChanged);
    hides_a_change_of_network: Qmi fails "network.voice-denied" with "network-state-changed" =>
        never_raises(network::Unsolicited::VoiceNetworkStateChanged);
    hides_a_call: Qmi fails "call.incoming" with "call-state-changed" =>
        never_raises(call::Unsolicited::CallStateChanged);
    never_rings: At fails "call.ring" with "call-ring" =>
        never_raises(call::Unsolicited::CallRing(None));
    hides_a_message: At fails "sms.receive" with "new-sms" =>
        never_raises(sms::Unsolicited::NewSms(sms::SmsPdu { smsc: None, tpdu: Vec::new() }));
    hides_a_lost_connection: Qmi fails "data.lost" with "data-call-list-changed" =>
        never_raises(data::Unsolicited::DataCallListChanged(Vec::new()));

    turns_the_radio_on_at_start: At fails "core.starts-off" with "expected Off" =>
        rewrites("ATE0", "ATE0+CFUN=1");
    only_says_that_the_radio_is_off: At fails "core.radio-off" with "the modem's radio" =>
        rewrites("AT+CFUN=4", "AT");
    cuts_the_cards_power: At fails "modem.off-keeps-card" with "Unpowered" =>
        rewrites("AT+CFUN=4", "AT+CFUN=0");
    hangs_up_every_call: At fails "call.hangup-held-of-two" with "the modem's calls" =>
        rewrites("AT+CHLD=11", "AT+CHUP");
    hangs_up_in_stop: At fails "recovery.restart-during-call" with "the modem's calls" =>
        also(|input| *input == Input::Stop, at("AT+CHUP"));
    ends_the_held_call_for_udub: Qmi fails "call.udub-leaves-held" with "got success" =>
        mistakes(Udub, requests::HangupWaitingOrBackground);
    drops_the_plus: Qmi fails "call.dial" with "the number that was called" => request(|request| {
        if let Request::Call(call::Request::Dial(dial)) = request {
            dial.number.retain(|digit| digit != '+');
        }
    });
    lets_a_number_carry_a_command: At fails "invalid.dial-semicolon" with "the modem's radio" =>
        call(|call| {
            if let Input::Request { request, .. } = call.input
                && let Request::Call(call::Request::Dial(it)) = request
            {
                call.outputs.push(at(&format!("ATD{};", it.number)));
            }
        });
    tries_a_pin_twice: At fails "sim.wrong-pin" with "TriesLeft(1)" => call(|call| {
        let pin = at("AT+CPIN=\"0000\"");
        call.outputs.extend(call.outputs.contains(&pin).then_some(pin));
    });
    ignores_the_service_centre: Qmi fails "sms.send-through-named-centre" with "got success" =>
        request(|request| {
            if let Request::Sms(sms::Request::SendSms(pdu)) = request {
                pdu.smsc = None;
            }
        });
    acknowledges_at_once: At fails "sms.kept-until-acknowledged" with "keeps" => also(
        |input| matches!(input, Input::PortData { data, .. } if has(data, "+CMT:")),
        at("AT+CNMA"),
    );
    accepts_what_the_host_refused: Qmi fails "sms.refused" with "keeps" =>
        mistakes(SmsAcknowledge, requests::SmsAcknowledge(sms::SmsAcknowledgement::Accepted));

    needs_whole_frames: Qmi fails "hardship.dial.split" with "still unavailable" =>
        cannot_read(|data| data.len() < 12);
    misses_the_banner: At fails "hardship.receive-sms.after-reboot" with "new-sms" =>
        cannot_read(|data| has(data, "RDY"));
    chokes_on_unknown_reports: At fails "hardship.power.chatty" with "still unavailable" =>
        cannot_read(|data| has(data, "+XTEMP"));
    never_reads_after_noise: At fails "hardship.send-sms.after-noise" with "send-sms" => {
        let confused = Cell::new(false);
        cannot_read(move |data| {
            confused.set(confused.get() || !data.is_ascii());
            confused.get()
        })
    };
    opens_its_port_only_once: Qmi fails "hardship.roam.after-port-loss" with "unavailable" => {
        let opened = Cell::new(false);
        input(move |input| {
            if matches!(input, Input::PortOpened { .. }) && opened.replace(true) {
                *input = Input::GetVersion;
            }
        })
    };
    forgets_its_connections: Qmi fails "data.survives-restart" with "data sessions" =>
        input(|input| {
            if let Input::Init { memento, .. } = input {
                memento.clear();
            }
        });
}
