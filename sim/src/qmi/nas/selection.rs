//! Finding and choosing a network.

use super::{network_id, radio_interface};
use crate::modem::network::{HOME, Selection, Service};
use crate::modem::{Modem, Radio, Refusal};
use crate::qmi::outcome::{Error, Outcome, done};
use crate::qmi::tlv::{List8, List16, Tlvs};

/// GSM, UMTS, LTE and NR.
const ALL_MODES: u16 = 0x04 | 0x08 | 0x10 | 0x40;

/// The system selection preference. Its modes do not decide which cell is heard.
pub struct Preferences {
    modes: u16,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { modes: ALL_MODES }
    }
}

impl Preferences {
    pub fn get(&self, modem: &Modem) -> Tlvs {
        let manual = matches!(modem.selection(), Selection::Manual { .. });
        Tlvs::one(0x11, self.modes).with(0x16, manual)
    }

    pub fn set(&mut self, modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
        let modes = tlvs.optional(0x11)?.unwrap_or(self.modes) & ALL_MODES;
        if modes == 0 {
            return Err(Error::Unsupported.into());
        }
        match tlvs.optional::<(u8, (u16, u16))>(0x16)? {
            None => {}
            Some((0, _)) => select(modem, Selection::Automatic)?,
            Some((1, network)) => select(modem, manual(network, tlvs.optional(0x1A)?)?)?,
            Some(_) => return Err(Error::InvalidArgument.into()),
        }
        self.modes = modes;
        done()
    }
}

pub fn register(modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
    let selection = match tlvs.required::<u8>(0x01)? {
        1 => Selection::Automatic,
        2 => {
            let (network, _radio): (_, u8) = tlvs.required(0x10)?;
            manual(network, tlvs.optional(0x12)?)?
        }
        _ => return Err(Error::InvalidArgument.into()),
    };
    select(modem, selection)?;
    done()
}

pub fn attach(modem: &mut Modem, action: u8) -> Outcome {
    match action {
        1 => modem.set_attached(true)?,
        2 => modem.set_attached(false)?,
        _ => return Err(Error::InvalidArgument.into()),
    }
    done()
}

pub fn scan(modem: &Modem) -> Outcome {
    require_radio(modem)?;
    let (mut networks, mut radios) = (Vec::new(), Vec::new());
    if let Some(coverage) = modem.audible_coverage() {
        let operator = coverage.operator();
        let serving_or_available: u8 = if modem.operator().is_some() { 0x01 } else { 0x02 };
        let home_or_roaming = if operator == HOME { 0x04 } else { 0x08 };
        let forbidden_or_allowed = if coverage.state == Service::Denied { 0x10 } else { 0x20 };
        let status = serving_or_available | home_or_roaming | forbidden_or_allowed;
        networks.push((network_id(operator), status, List8::text(operator.short_name)));
        radios.push((network_id(operator), radio_interface(coverage.technology)));
    }
    Ok(Tlvs::one(0x10, List16(networks)).with(0x11, List16(radios)))
}

fn manual((mcc, mnc): (u16, u16), three_digits: Option<bool>) -> Result<Selection, Error> {
    if mcc > 999 || mnc > 999 {
        return Err(Error::InvalidArgument);
    }
    let width = if three_digits == Some(true) { 3 } else { 2 };
    Ok(Selection::Manual { plmn: format!("{mcc:03}{mnc:0width$}") })
}

/// Success means that the choice stands. Indications tell what came of it.
fn select(modem: &mut Modem, selection: Selection) -> Result<(), Error> {
    if selection == *modem.selection() {
        return Ok(());
    }
    require_radio(modem)?;
    match modem.select_network(selection) {
        Ok(()) | Err(Refusal::NoService) => Ok(()),
        Err(refusal) => Err(refusal.into()),
    }
}

fn require_radio(modem: &Modem) -> Result<(), Error> {
    if modem.radio() == Radio::On { Ok(()) } else { Err(Error::NoRadio) }
}
