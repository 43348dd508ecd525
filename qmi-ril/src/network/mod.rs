//! Registration, the operator and signal.
//!
//! An indication only says that something changed. Every answer comes from asking, since a modem
//! that was registered before the plugin started has nothing to indicate.

mod names;
pub mod signal;
mod standing;

use std::cell::Cell;

use ril_sdk::futures::future::join;
use ril_sdk::wit::cell::RadioTechnology;
use ril_sdk::wit::network::{SelectionMode, Unsolicited};
use ril_sdk::wit::registration::Registration;
use ril_sdk::wit::survey::Operator;
use ril_sdk::wit::{Errno, Failure};
use standing::{Domain, Place, Standing};

use crate::error::{Answer, Error};
use crate::messages::nas;
use crate::modem::Modem;

#[derive(Default)]
pub struct State {
    place: Cell<Place>,
    reports_signal: Cell<bool>,
}

impl State {
    fn update(&self, report: Place) -> Place {
        self.place.set(report.or(self.place.get()));
        self.place.get()
    }
}

pub async fn subscribe(modem: &Modem) {
    modem.network.place.take();
    let all = nas::Subscribe { serving_system: true, system_info: true, signal: true };
    let (subscribed, configured) = join(modem.link.ask(all), signal::configure(modem)).await;
    let reports =
        subscribed.done().is_ok() && configured || signal::subscribe_as_of_old(modem).await;
    modem.network.reports_signal.set(reports);
}

pub fn on_serving_system(modem: &Modem, report: nas::ServingSystemChanged) {
    let nas::ServingSystemChanged { serving, network, roaming_indicator, lac, tac, cell } = report;
    let place = Place { roaming_indicator, lac, tac, cell, ..Place::on(&serving, &network) };
    modem.network.update(place);
    on_change(modem);
}

pub fn on_change(modem: &Modem) {
    modem.env.unsolicited(Unsolicited::VoiceNetworkStateChanged);
}

/// Old modems lack System Info, and new ones may lack Serving System or leave NR out of it.
async fn standing(modem: &Modem) -> Result<Standing, Error> {
    let link = &modem.link;
    let (serving, systems) =
        join(link.ask(nas::GetServingSystem {}), link.ask(nas::GetSystems {})).await;
    let systems = systems.optional()?;
    let serving = if systems.is_some() { serving.optional()? } else { Some(serving?) };
    let place = serving.as_ref().map_or(Place::default(), |report| {
        let &nas::ServingSystem { roaming_indicator, lac, tac, cell, .. } = report;
        let on = Place::on(&report.serving, &report.network);
        modem.network.update(Place { roaming_indicator, lac, tac, cell, ..on })
    });
    Ok(Standing::new(serving, place, systems))
}

pub async fn voice_registration(modem: &Modem) -> Result<Registration, Failure> {
    Ok(registration(modem, Domain::Circuit).await?)
}

pub async fn data_registration(modem: &Modem) -> Result<Registration, Failure> {
    Ok(registration(modem, Domain::Packet).await?)
}

async fn registration(modem: &Modem, domain: Domain) -> Result<Registration, Error> {
    let mut registration = standing(modem).await?.registration(domain);
    // The other messages have only 32 of an NR cell's 36 bits.
    if registration.technology == Some(RadioTechnology::NrSa)
        && let Some(cell) = modem.link.ask(nas::GetCells {}).await.optional()?.and_then(|it| it.nr)
    {
        registration.cell = Some(cell.global_cell_id);
    }
    Ok(registration)
}

pub async fn operator(modem: &Modem) -> Result<Operator, Failure> {
    let standing = standing(modem).await?;
    let Some(plmn) = standing.plmn() else { return Ok(Operator::default()) };
    let number = |digits: &str| digits.parse().map_err(|_| Errno::InvalidResponse);
    let request = nas::GetNames {
        network: nas::NetworkId { mcc: number(&plmn.mcc)?, mnc: number(&plmn.mnc)? },
        three_digit_mnc: (plmn.mnc.len() == 3).then_some(true),
    };
    let names = modem.link.ask(request).await.optional()?.and_then(|reply| reply.names);
    let (long, short) = names.map_or((None, None), |it| {
        let long = names::decode(it.long_name_encoding, &it.long_name);
        (long, names::decode(it.short_name_encoding, &it.short_name))
    });
    let described = standing.description().and_then(names::guess);
    Ok(Operator {
        long_name: long.or(described.clone()).or(short.clone()),
        short_name: short.or(described),
        plmn: Some(plmn),
    })
}

pub async fn selection_mode(modem: &Modem) -> Result<SelectionMode, Failure> {
    let manual = modem.link.ask(nas::GetPreferences {}).await?.manual;
    let manual = manual.ok_or(Errno::RequestNotSupported)?;
    Ok(if manual { SelectionMode::Manual } else { SelectionMode::Automatic })
}
