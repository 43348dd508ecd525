//! Which function serves each request.

use std::rc::Rc;

use ril_sdk::Ticket;
use ril_sdk::wit::{self, Errno, Outcome, Request, RequestKind, Response};

use crate::modem::Modem;
use crate::{call, identity, network, power, sim, sms};

/// Makes `supports` and `serve` from one table, so that they cannot disagree. A function's value
/// becomes the response of the request's own name, unless the request is marked `-> Done`.
macro_rules! routes {
    (
        |$modem:ident, $ticket:ident|
        $($domain:ident in $module:ident {
            $($name:ident $(($argument:pat))? $(-> $done:ident)? => $work:expr,)*
        })*
    ) => {
        pub fn supports(kind: RequestKind) -> bool {
            matches!(kind, $($(RequestKind::$name)|*)|*)
        }

        pub async fn serve($modem: &Rc<Modem>, request: Request, $ticket: &Ticket) -> Outcome {
            match request {
                $($(Request::$domain(wit::$module::Request::$name $(($argument))?) => {
                    Ok(routes!(@respond $module $name $($done)?)($work.await?))
                })*)*
                _ => Err(Errno::RequestNotSupported.into()),
            }
        }
    };
    (@respond $module:ident $name:ident) => { |value| wit::$module::Response::$name(value).into() };
    (@respond $module:ident $name:ident Done) => { |()| Response::Done };
}

routes! {
    |modem, ticket|
    Modem in modem {
        RadioPower(wanted) -> Done => modem.env.see_through(power::set(Rc::clone(modem), wanted.on)),
        GetImei => identity::imei(modem),
        GetImeisv => identity::software_version(modem),
        DeviceIdentity => identity::device(modem),
        BasebandVersion => identity::firmware(modem),
    }
    Sim in sim {
        GetSimStatus => sim::status(modem),
        GetImsi(_) => sim::imsi(modem),
        EnterSimPin(entry) -> Done => sim::enter_pin(modem, entry),
        EnterSimPuk(entry) -> Done => sim::enter_puk(modem, entry),
        ChangeSimPin(change) -> Done => sim::change_pin(modem, change),
    }
    Network in network {
        VoiceRegistrationState => network::voice_registration(modem),
        DataRegistrationState => network::data_registration(modem),
        Operator => network::operator(modem),
        QueryNetworkSelectionMode => network::selection_mode(modem),
        SignalStrength => network::signal_strength(modem),
    }
    Call in call {
        GetCurrentCalls => call::list(modem),
        Dial(dial) -> Done => call::dial(modem, dial),
        Answer -> Done => call::answer(modem),
        Hangup(selected) -> Done => call::hang_up(modem, selected.index),
        HangupWaitingOrBackground -> Done => call::hang_up_waiting_or_held(modem),
        HangupForegroundResumeBackground -> Done => call::hang_up_foreground(modem),
        SwitchWaitingOrHoldingAndActive -> Done => call::switch(modem),
        Udub -> Done => call::refuse_as_busy(modem),
        LastCallFailCause => call::last_cause(modem),
    }
    Sms in sms {
        SendSms(message) => sms::send(modem, message, ticket),
        SendSmsExpectMore(message) => sms::send_and_keep_link(modem, message, ticket),
        SmsAcknowledge(verdict) -> Done => sms::acknowledge(modem, verdict),
        GetSmscAddress => sms::service_centre(modem),
        ReportSmsMemoryStatus(memory) -> Done => sms::report_memory(modem, memory.available),
    }
}
