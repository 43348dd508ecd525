//! The modem as a device: power and identity.

use std::rc::Rc;
use std::time::Duration;

use ril_sdk::futures::future::join3;
use ril_sdk::wit::hardware::DeviceIdentity;
use ril_sdk::wit::switches::Power;
use ril_sdk::wit::{Errno, Failure, RadioState};

use crate::card;
use crate::error::{Answer, Error, code};
use crate::messages::dms::{self, mode};
use crate::modem::Modem;
use crate::wire::Text;

/// How often, and how many times, to look whether a new mode has taken effect.
const MODE_POLL: (Duration, u32) = (Duration::from_millis(200), 25);

pub async fn subscribe(modem: &Modem) {
    let _ = modem.link.ask(dms::Subscribe { mode: Some(true), pin: None, card: None }).await;
}

pub fn on_event(modem: &Modem, event: dms::Event) {
    // Until start-up is complete, the radio is not to be reported available.
    if let Some(mode) = event.mode
        && modem.env.radio_state() != RadioState::Unavailable
    {
        modem.env.set_radio_state(radio_state(mode));
    }
    if event.pin1.is_some() || event.card.is_some() {
        card::on_change(modem);
    }
}

/// Any other mode is off, even "shutting down": some modems boot in that, and go online from it.
fn radio_state(mode: u8) -> RadioState {
    if mode == mode::ONLINE { RadioState::On } else { RadioState::Off }
}

pub async fn refresh_radio_state(modem: &Modem) -> Result<RadioState, Error> {
    let state = radio_state(modem.link.ask(dms::GetMode {}).await?.mode);
    modem.env.set_radio_state(state);
    Ok(state)
}

pub async fn set_power(modem: &Rc<Modem>, Power { on }: Power) -> Result<(), Failure> {
    // Not persistent low power, which some modems accept and then ignore.
    let mode = if on { mode::ONLINE } else { mode::LOW_POWER };
    let work = async move |modem: &Rc<Modem>| {
        if refresh_radio_state(modem).await? == radio_state(mode) {
            return Ok(());
        }
        let mut switched = switch(modem, mode).await;
        // Modules sold for laptops stay in low power until the vendor's message releases them.
        let locked = matches!(switched, Err(Error::Refused(code::INTERNAL | code::BAD_TRANSITION)));
        if on && locked && modem.link.ask(dms::AllowRadio {}).await.done().is_ok() {
            switched = switch(modem, mode).await;
        }
        // Some modems power the card only while they are online, and do not say so.
        card::on_change(modem);
        switched.map_err(power_failure)
    };
    modem.see_through(work).await
}

async fn switch(modem: &Modem, mode: u8) -> Result<(), Error> {
    modem.link.ask(dms::SetMode { mode }).await.done()?;
    let (pause, looks) = MODE_POLL;
    for _ in 0..looks {
        if refresh_radio_state(modem).await? == radio_state(mode) {
            return Ok(());
        }
        modem.env.sleep(pause).await;
    }
    Err(Error::Refused(code::BAD_TRANSITION))
}

fn power_failure(error: Error) -> Failure {
    use code::*;
    error.named(match error {
        Error::Refused(HARDWARE_RESTRICTED) => Errno::OperationNotAllowed,
        Error::Refused(BAD_TRANSITION | WRONG_STATE | DEVICE_NOT_READY) => Errno::InvalidModemState,
        Error::Refused(DEVICE_IN_USE) => Errno::DeviceInUse,
        _ => return error.into(),
    })
}

pub async fn imei(modem: &Modem) -> Result<String, Failure> {
    Ok(ids(modem).await?.imei.ok_or(Errno::NotProvisioned)?)
}

pub async fn imeisv(modem: &Modem) -> Result<String, Failure> {
    Ok(ids(modem).await?.imeisv.ok_or(Errno::NotProvisioned)?)
}

pub async fn identity(modem: &Modem) -> Result<DeviceIdentity, Failure> {
    let link = &modem.link;
    let (ids, manufacturer, model) =
        join3(ids(modem), link.ask(dms::GetManufacturer {}), link.ask(dms::GetModel {})).await;
    Ok(DeviceIdentity {
        manufacturer: manufacturer.optional()?.and_then(|it| it.name.trimmed()),
        model: model.optional()?.and_then(|it| it.name.trimmed()),
        ..ids?
    })
}

pub async fn baseband_version(modem: &Modem) -> Result<String, Failure> {
    let revision = modem.link.ask(dms::GetRevision {}).await?;
    Ok(revision.name.trimmed().ok_or(Errno::InvalidResponse)?)
}

async fn ids(modem: &Modem) -> Result<DeviceIdentity, Failure> {
    let ids = modem.link.ask(dms::GetIds {}).await.map_err(|error| match error {
        Error::Refused(code::NOT_PROVISIONED) => error.named(Errno::NotProvisioned),
        _ => error.into(),
    })?;
    // Junk may follow the digits, and a modem without CDMA may give "0" for those identities.
    let imei = ids.imei.map(|imei| imei.leading_digits().chars().take(15).collect::<String>());
    let serial = |id: Option<Text>| id?.trimmed().filter(|id| id.bytes().any(|it| it != b'0'));
    let version = ids.software_version.and_then(|version| version.trimmed()?.parse::<u8>().ok());
    Ok(DeviceIdentity {
        imei: imei.filter(|imei| imei.len() >= 14),
        imeisv: version.filter(|&version| version < 100).map(|version| format!("{version:02}")),
        esn: serial(ids.esn),
        meid: serial(ids.meid),
        ..DeviceIdentity::default()
    })
}
