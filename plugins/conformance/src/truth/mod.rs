//! What each answer must say, given the simulator's true state.

mod calls;
mod card;
mod data;
mod network;

pub use card::application_in_use;
pub use data::{call_agrees as data_call_agrees, list_agrees as data_list_agrees};
pub use network::signal_agrees;
use ril_wit::hardware::DeviceIdentity;
use ril_wit::{Response, call, modem, sim, sms};
use rilhost_sim::{Snapshot, identity};

use crate::Breach;
use crate::finding::{Check, same, same_if_given};

pub fn agrees(response: &Response, truth: &Snapshot) -> Check {
    use ril_wit::data::Response::DataCallList;
    use ril_wit::network::Response as Network;
    match response {
        Response::Modem(modem::Response::GetImei(imei)) => {
            same("the IMEI", &**imei, identity::IMEI)
        }
        Response::Modem(modem::Response::GetImeisv(version)) => {
            same("the software version", &**version, identity::SOFTWARE_VERSION)
        }
        Response::Modem(modem::Response::BasebandVersion(firmware)) => {
            same("the firmware", &**firmware, identity::REVISION)
        }
        Response::Modem(modem::Response::DeviceIdentity(device)) => device_agrees(device),
        Response::Sim(sim::Response::GetSimStatus(status)) => card::agrees(status, truth.sim),
        Response::Sim(sim::Response::GetImsi(imsi)) => same("the IMSI", &**imsi, identity::IMSI),
        Response::Sms(sms::Response::GetSmscAddress(centre)) => {
            same("the service centre", centre.as_deref(), Some(identity::SERVICE_CENTRE))
        }
        Response::Network(Network::VoiceRegistrationState(voice)) => {
            network::voice_agrees(voice, truth)
        }
        Response::Network(Network::DataRegistrationState(data)) => {
            network::registration_agrees(data, truth)
        }
        Response::Network(Network::Operator(operator)) => network::operator_agrees(operator, truth),
        Response::Network(Network::SignalStrength(signal)) => signal_agrees(signal, truth),
        Response::Call(call::Response::GetCurrentCalls(list)) => calls::agree(list, &truth.calls),
        Response::Data(DataCallList(list)) => data::list_agrees(list, &truth.sessions),
        other => {
            Err(Breach::new("the suite", "to know the true answer", format_args!("{other:?}")))
        }
    }
}

fn device_agrees(device: &DeviceIdentity) -> Check {
    same("the IMEI", device.imei.as_deref(), Some(identity::IMEI))?;
    same("the software version", device.imeisv.as_deref(), Some(identity::SOFTWARE_VERSION))?;
    same("the ESN and MEID of a modem without CDMA", [&device.esn, &device.meid], [&None; 2])?;
    same_if_given("the manufacturer", device.manufacturer.as_deref(), identity::MANUFACTURER)?;
    same_if_given("the model", device.model.as_deref(), identity::MODEL)
}
