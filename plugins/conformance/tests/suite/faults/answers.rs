//! Answers that have the right shape and a wrong value.

use ril_wit::call::{CallDirection, CallState};
use ril_wit::call_cause::CallEndCause;
use ril_wit::card::{ApplicationState, CardState};
use ril_wit::data_call::DataCallOutcome::Connected;
use ril_wit::ip::IpAddress;
use ril_wit::network::SelectionMode;
use ril_wit::{Errno, FailureDetail, Response, call, data, modem, network, sim, sms};
use rilhost_sim::identity;

use super::{instead_of, response, seeded};

/// A fault in the payload of one kind of response.
macro_rules! edit {
    ($domain:ident($payload:pat) => $change:expr) => {
        response(|response| {
            if let Response::$domain($payload) = response {
                $change;
            }
        })
    };
}

seeded! {
    cuts_the_check_digit: At fails "core.imei" with "the IMEI" =>
        edit!(Modem(modem::Response::GetImei(imei)) => imei.pop());
    swaps_maker_and_model: Qmi fails "modem.device-identity" with "the manufacturer" =>
        edit!(Modem(modem::Response::DeviceIdentity(it)) =>
            std::mem::swap(&mut it.manufacturer, &mut it.model));
    keeps_the_prefix: At fails "plausible.firmware" with "its name alone" =>
        edit!(Modem(modem::Response::BasebandVersion(name)) => name.insert_str(0, "+CGMR: "));
    always_sees_a_card: At fails "core.sim-absent" with "the card's state" =>
        edit!(Sim(sim::Response::GetSimStatus(it)) => it.state = CardState::Present);
    never_sees_a_lock: Qmi fails "sim.status-pin-required" with "the application's state" =>
        edit!(Sim(sim::Response::GetSimStatus(it)) =>
            it.applications[0].state = ApplicationState::Ready);
    swaps_the_tries: At fails "sim.status-ready" with "tries left at the PIN" =>
        edit!(Sim(sim::Response::GetSimStatus(it)) => {
            let pin = &mut it.applications[0].pin1;
            std::mem::swap(&mut pin.tries_left, &mut pin.puk_tries_left)
        });
    takes_the_imsi_for_a_number: Qmi fails "sim.imsi" with "the IMSI" =>
        edit!(Sim(sim::Response::GetImsi(imsi)) => *imsi = imsi.trim_start_matches('0').into());
    remembers_the_imsi: At fails "no-sim.get-imsi" with "expected sim-absent" =>
        instead_of(Errno::SimAbsent, Ok(sim::Response::GetImsi(identity::IMSI.into()).into()));
    miscounts_the_tries: Qmi fails "sim.wrong-pin" with "TriesLeft(3)" =>
        instead_of(
            Errno::PasswordIncorrect,
            Err(Errno::PasswordIncorrect.with(FailureDetail::TriesLeft(3))),
        );
    swaps_area_and_cell: At fails "network.voice-home" with "the area" =>
        edit!(Network(network::Response::VoiceRegistrationState(it)) => {
            let cell = it.cell.and_then(|cell| cell.try_into().ok());
            (it.area, it.cell) = (cell, it.area.map(u64::from))
        });
    cuts_the_cell_to_32_bits: Qmi fails "network.data-on-nr" with "the cell" =>
        edit!(Network(network::Response::DataRegistrationState(it)) =>
            it.cell = it.cell.map(|cell| cell & 0xFFFF_FFFF));
    never_roams: Qmi fails "network.voice-roaming" with "`roaming`" =>
        edit!(Network(network::Response::VoiceRegistrationState(it)) => it.roaming = false);
    pads_the_mnc: At fails "network.operator-home" with "the MCC and MNC" =>
        edit!(Network(network::Response::Operator(it)) =>
            it.plmn.iter_mut().for_each(|plmn| plmn.mnc.insert(0, '0')));
    loses_the_sign: At fails "network.signal-on-lte" with "the RSSI" =>
        edit!(Network(network::Response::SignalStrength(it)) =>
            it.rssi_dbm = it.rssi_dbm.map(i16::abs));
    passes_on_99: At fails "network.signal-no-coverage" with "with no coverage" =>
        edit!(Network(network::Response::SignalStrength(it)) => it.rssi_dbm.get_or_insert(99));
    is_always_automatic: Qmi fails "network.selection-manual" with "the mode" =>
        edit!(Network(network::Response::QueryNetworkSelectionMode(mode)) =>
            *mode = SelectionMode::Automatic);
    counts_calls_from_0: Qmi fails "call.dial" with "the indexes" =>
        edit!(Call(call::Response::GetCurrentCalls(calls)) =>
            calls.iter_mut().for_each(|call| call.index -= 1));
    mistakes_the_direction: At fails "call.incoming" with "the direction" =>
        edit!(Call(call::Response::GetCurrentCalls(calls)) =>
            calls.iter_mut().for_each(|call| call.direction = CallDirection::Outgoing));
    shows_held_as_active: At fails "call.hold" with "the state of call 1" =>
        edit!(Call(call::Response::GetCurrentCalls(calls)) =>
            calls.iter_mut().for_each(|call| call.state = CallState::Active));
    always_clears_normally: Qmi fails "call.busy" with "the cause" =>
        edit!(Call(call::Response::LastCallFailCause(end)) =>
            end.cause = CallEndCause::Network(16));
    hides_a_refusal: At fails "call.answer-too-late" with "got success" =>
        instead_of(Errno::InvalidState, Ok(Response::Done));
    ignores_that_the_radio_is_off: At fails "radio-off.dial" with "radio-not-available" =>
        instead_of(Errno::RadioNotAvailable, Err(Errno::GenericFailure.into()));
    echoes_the_reference: Qmi fails "sms.send-reference" with "the reference" =>
        edit!(Sms(sms::Response::SendSms(sent)) => sent.reference = Some(0));
    acknowledges_nothing: At fails "sms.acknowledge-nothing" with "no-sms-to-ack" =>
        instead_of(Errno::NoSmsToAck, Ok(Response::Done));
    swaps_the_bytes_of_an_address: Qmi fails "data.ipv4" with "the gateways" =>
        edit!(Data(data::Response::SetupDataCall(Connected(call))) => {
            if let IpAddress::V4(bits) = &mut call.gateways[0] {
                *bits = bits.swap_bytes();
            }
        });
}
