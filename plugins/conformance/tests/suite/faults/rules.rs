//! Breaches of the contract's general rules. The runtime would hide most of them.

use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::LogLevel;
use ril_wit::{Errno, RadioState, RequestKind, Response, modem, sms};
use rilhost_runtime::Fault;
use rilhost_sim::identity;

use super::{also, at, call, drops, instead_of, response, seeded};
use crate::plugins::describe;

fn is_request(input: &Input) -> bool {
    matches!(input, Input::Request { .. })
}

fn is_completion(output: &Output) -> bool {
    matches!(output, Output::Complete { .. })
}

fn fails_with(output: &Output, errno: Errno) -> bool {
    matches!(output, Output::Complete { outcome: Err(failure), .. } if failure.code == errno)
}

seeded! {
    drops_a_token: At fails "core.imei" with "timed-out" => drops(is_completion);
    drops_a_cancelled_token: Qmi fails "core.cancelled" with "each token is completed" =>
        drops(|output| fails_with(output, Errno::Cancelled));
    drops_an_unsupported_token: At fails "core.unsupported" with "timed-out" =>
        drops(|output| fails_with(output, Errno::RequestNotSupported));
    drops_tokens_with_the_port: At fails "recovery.port-lost-inside-request" with "each token" =>
        call(|call| {
            if matches!(call.input, Input::Cancel { .. } | Input::PortClosed { .. }) {
                call.outputs.retain(|output| !is_completion(output));
            }
        });
    completes_twice: Qmi fails "core.imei" with "completed once" => call(|call| {
        call.outputs.extend(call.outputs.iter().find(|output| is_completion(output)).cloned());
    });
    forges_a_token: At fails "core.imei" with "[0099]" =>
        also(is_request, Output::Complete { token: 99, outcome: Ok(Response::Done) });
    acknowledges_a_forged_token: At fails "core.imei" with "only an open request" =>
        also(is_request, Output::Ack { token: 99 });
    gives_another_response: Qmi fails "core.imei" with "its own kind of response" =>
        response(|response| *response = Response::Done);
    gives_an_unlisted_error: At fails "call.answer-nothing" with "errors that the contract lists" =>
        instead_of(Errno::InvalidState, Err(Errno::SimFull.into()));
    pretends_to_do_the_unsupported: Qmi fails "core.unsupported" with "got generic-failure" =>
        instead_of(Errno::RequestNotSupported, Err(Errno::GenericFailure.into()));
    claims_a_request_it_lacks: At fails "modem.imeisv" with "got request-not-supported" =>
        super::mistakes(RequestKind::GetImeisv, ril_wit::requests::Conference);
    crashes_on_a_request: Qmi fails "core.imei" with "panicked" => call(|call| {
        call.result = if is_request(call.input) { Err(Fault::GaveUp) } else { Ok(()) };
    });
    crashes_in_stop: At fails "core.imei" with "panicked" => call(|call| {
        call.result = if *call.input == Input::Stop { Err(Fault::GaveUp) } else { Ok(()) };
    });
    writes_to_a_port_it_lacks: At fails "core.imei" with "which it was not given" =>
        also(is_request, Output::Write { port: "gps".into(), data: vec![0] });
    splits_a_qmi_frame: Qmi fails "core.starts-on" with "one whole request" => call(|call| {
        if let Some(Output::Write { port, data }) = call.outputs.first_mut() {
            let rest = Output::Write { port: port.clone(), data: data.split_off(3) };
            call.outputs.insert(1, rest);
        }
    });
    polls_without_pause: At fails "core.starts-on" with "without pause" =>
        also(|input| matches!(input, Input::PortData { .. }), at("AT"));
    forgets_its_radio_state: Qmi fails "core.starts-on" with "current-state" => call(|call| {
        if *call.input == Input::CurrentState {
            call.outputs = vec![Output::Return(Returned::CurrentState(RadioState::Unavailable))];
        }
    });
    speaks_for_the_host: At fails "core.imei" with "ril-connected" => also(is_request, {
        let greeting = modem::Unsolicited::RilConnected(modem::RilGreeting { version: 12 });
        Output::Unsolicited { message: greeting.into() }
    });
    logs_the_imsi: At fails "sim.imsi" with "nothing private" =>
        also(is_request, Output::Log { level: LogLevel::Debug, message: identity::IMSI.into() });
    raises_two_messages_at_once: Qmi fails "sms.one-at-a-time" with "at most one" => call(|call| {
        let is_message = |output: &&Output| matches!(output, Output::Unsolicited {
            message: ril_wit::Unsolicited::Sms(sms::Unsolicited::NewSms(_))
        });
        call.outputs.extend(call.outputs.iter().find(is_message).cloned());
    });
    has_no_name: At fails "contract.description" with "none empty" =>
        call(describe(|description| description.name.clear()));
    logs_while_describing: At fails "contract.describes-without-imports" with "only returns" =>
        also(
            |input| *input == Input::Describe,
            Output::Log { level: LogLevel::Info, message: "Hello".into() },
        );
}
