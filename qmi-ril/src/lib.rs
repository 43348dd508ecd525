//! The vendor RIL for modems that speak Qualcomm's QMI.
//!
//! From the bottom: `wire` is the framing, `messages` declares what travels in it, `link` makes
//! transactions of them, and `session` keeps the modem in service. The other modules each serve one
//! domain of the contract.

mod calls;
mod card;
mod data;
#[cfg(feature = "decode")]
pub mod decode;
mod device;
mod error;
mod link;
mod memento;
mod messages;
mod modem;
mod network;
mod reader;
mod session;
mod sms;
mod transactions;
mod wire;

use std::rc::Rc;

use ril_sdk::wit::manifest::{Description, PortNeed, Protocol, SettingOffer};
use ril_sdk::wit::{self, Errno, Failure, Outcome, Request, RequestKind, Response};
use ril_sdk::{Env, InitError, Ril, Settings, Ticket};

use crate::modem::Modem;

const PORT: &str = "qmi";
const PROXY_DEVICE: &str = "proxy-device";

/// The plugin.
pub struct QmiRil(Rc<Modem>);

#[cfg(feature = "export")]
ril_sdk::export!(QmiRil);

impl Ril for QmiRil {
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    fn describe() -> Description {
        let help = "If the port is qmi-proxy's socket, the device to ask it for: /dev/cdc-wdm0";
        Description {
            name: "qmi-ril".into(),
            vendor: "rilhost".into(),
            ports: vec![PortNeed { name: PORT.into(), protocol: Protocol::Qmi }],
            settings: vec![SettingOffer { name: PROXY_DEVICE.into(), help: help.into() }],
        }
    }

    fn supports(kind: RequestKind) -> bool {
        SUPPORTED.contains(&kind)
    }

    fn init(env: &Env, settings: &Settings) -> Result<Self, InitError> {
        let proxy_device = settings.get::<String>(PROXY_DEVICE)?;
        if proxy_device.as_ref().is_some_and(String::is_empty) {
            return Err(InitError(format!("the setting `{PROXY_DEVICE}` must name a device")));
        }
        let modem = Rc::new(Modem::new(env, proxy_device));
        env.spawn(reader::run(Rc::clone(&modem)));
        Ok(Self(modem))
    }

    async fn on_request(&self, request: Request, _: Ticket) -> Outcome {
        match serve(&self.0, request).await {
            // The modem calls a card "uninitialised" whether it is starting, locked or absent.
            Err(busy) if busy.code == Errno::SimBusy => {
                Err(Failure { code: card::obstacle(&self.0).await.unwrap_or(busy.code), ..busy })
            }
            outcome => outcome,
        }
    }

    fn stop(&self) {
        self.0.link.release_leases();
    }
}

/// Makes both the dispatch and the list of supported requests from one table. A row is
/// `Request(argument) => function`, with `-> reply` if the response carries one.
macro_rules! requests {
    ($( $domain:ident $module:ident {
        $( $kind:ident $(($argument:ident))? $(-> $reply:ident)? => $handler:path, )*
    } )*) => {
        const SUPPORTED: &[RequestKind] = &[$($( RequestKind::$kind, )*)*];

        async fn serve(modem: &Rc<Modem>, request: Request) -> Outcome {
            match request {
                $($( Request::$domain(wit::$module::Request::$kind $(($argument))?) => {
                    let outcome = $handler(modem $(, $argument)?).await;
                    outcome.map(requests!(@respond $module $kind $($reply)?))
                } )*)*
                _ => Err(Errno::RequestNotSupported.into()),
            }
        }
    };
    (@respond $module:ident $kind:ident) => { |()| Response::Done };
    (@respond $module:ident $kind:ident $reply:ident) => {
        |$reply| wit::$module::Response::$kind($reply).into()
    };
}

requests! {
    Modem modem {
        RadioPower(power) => device::set_power,
        GetImei -> imei => device::imei,
        GetImeisv -> version => device::imeisv,
        DeviceIdentity -> identity => device::identity,
        BasebandVersion -> version => device::baseband_version,
    }
    Sim sim {
        GetSimStatus -> status => card::status,
        EnterSimPin(entry) => card::codes::enter_pin,
        EnterSimPuk(entry) => card::codes::enter_puk,
        ChangeSimPin(change) => card::codes::change_pin,
        GetImsi(application) -> imsi => card::imsi,
    }
    Network network {
        VoiceRegistrationState -> registration => network::voice_registration,
        DataRegistrationState -> registration => network::data_registration,
        Operator -> operator => network::operator,
        QueryNetworkSelectionMode -> mode => network::selection_mode,
        SignalStrength -> signal => network::signal::strength,
    }
    Call call {
        GetCurrentCalls -> calls => calls::current,
        Dial(dial) => calls::dial,
        Answer => calls::answer,
        Hangup(call) => calls::hang_up,
        HangupWaitingOrBackground => calls::hang_up_waiting_or_background,
        HangupForegroundResumeBackground => calls::hang_up_foreground,
        SwitchWaitingOrHoldingAndActive => calls::switch,
        Udub => calls::refuse,
        LastCallFailCause -> end => calls::last_end,
    }
    Sms sms {
        SendSms(pdu) -> sent => sms::send,
        SendSmsExpectMore(pdu) -> sent => sms::send_expecting_more,
        SmsAcknowledge(verdict) => sms::acknowledge,
        GetSmscAddress -> centre => sms::centre,
        ReportSmsMemoryStatus(memory) => sms::report_memory,
    }
    Data data {
        SetupDataCall(setup) -> outcome => data::set_up,
        DeactivateDataCall(release) => data::deactivate,
        DataCallList -> calls => data::list,
    }
}
