//! NAS: registration, signal, network names and selection.

mod monitor;
mod names;
mod selection;
mod signal;
mod system;

use std::collections::BTreeMap;

use super::frame::ClientId;
use super::outcome::{Error, Outcome, done};
use super::service::{Context, Request, Service};
use super::tlv::Tlvs;
use crate::modem::network::{Operator, Technology};
use crate::modem::{Event, Modem};
use monitor::Monitor;
use selection::Preferences;

const EVENT_REPORT: u16 = 0x02;
const REGISTER_INDICATIONS: u16 = 0x03;
const GET_SIGNAL_STRENGTH: u16 = 0x20;
const SCAN: u16 = 0x21;
const REGISTER: u16 = 0x22;
const ATTACH: u16 = 0x23;
const SERVING_SYSTEM: u16 = 0x24;
const GET_HOME_NETWORK: u16 = 0x25;
const SET_PREFERENCES: u16 = 0x33;
const GET_PREFERENCES: u16 = 0x34;
const GET_OPERATOR_NAME: u16 = 0x39;
const GET_CELL_LOCATION: u16 = 0x43;
const GET_PLMN_NAME: u16 = 0x44;
const GET_SYSTEM_INFO: u16 = 0x4D;
const SYSTEM_INFO: u16 = 0x4E;
const GET_SIGNAL_INFO: u16 = 0x4F;
const CONFIGURE_SIGNAL_INFO: u16 = 0x50;
const SIGNAL_INFO: u16 = 0x51;
const CONFIGURE_SIGNAL_INFO_2: u16 = 0x6C;

const NO_RADIO_INTERFACE: u8 = 0;

fn radio_interface(technology: Technology) -> u8 {
    match technology {
        Technology::Gsm => 4,
        Technology::Umts => 5,
        Technology::Lte => 8,
        Technology::Nr => 12,
    }
}

/// The MCC and the MNC.
fn network_id(operator: Operator) -> (u16, u16) {
    let number = |digits: &str| digits.parse().expect("the networks are fixed and valid");
    (number(&operator.plmn[..3]), number(&operator.plmn[3..]))
}

#[derive(Clone)]
struct Client {
    serving_system: bool,
    system_info: bool,
    signal_info: bool,
    /// When to send signal info, and when the older event report.
    signal_monitor: Monitor,
    event_monitor: Monitor,
    /// What the two system indications last had to say, as only changes are reported.
    systems: [Tlvs; 2],
}

pub struct Nas {
    legacy: bool,
    clients: BTreeMap<ClientId, Client>,
    preferences: Preferences,
}

impl Nas {
    pub fn new(legacy: bool) -> Self {
        Self { legacy, clients: BTreeMap::new(), preferences: Preferences::default() }
    }

    /// Changes a client's wishes altogether or not at all.
    fn configure(
        &mut self,
        request: &Request,
        change: impl FnOnce(&mut Client, &Tlvs) -> Result<(), Error>,
    ) -> Outcome {
        let client = self.clients.get_mut(&request.client).ok_or(Error::InvalidClient)?;
        let mut changed = client.clone();
        change(&mut changed, &request.tlvs)?;
        *client = changed;
        done()
    }
}

impl Service for Nas {
    fn answer(&mut self, request: &Request, context: &mut Context) -> Outcome {
        let (tlvs, modem, legacy) = (&request.tlvs, &mut *context.modem, self.legacy);
        match request.message {
            GET_SYSTEM_INFO.. if legacy => Err(Error::UnknownCommand.into()),
            REGISTER_INDICATIONS => self.configure(request, |client, tlvs| {
                tlvs.update(0x13, &mut client.serving_system)?;
                if !legacy {
                    tlvs.update(0x18, &mut client.system_info)?;
                    tlvs.update(0x19, &mut client.signal_info)?;
                }
                Ok(())
            }),
            EVENT_REPORT => self.configure(request, |client, tlvs| {
                client.event_monitor.configure_events(tlvs, modem.signal())
            }),
            CONFIGURE_SIGNAL_INFO => self.configure(request, |client, tlvs| {
                client.signal_monitor.configure(tlvs, modem.signal())
            }),
            CONFIGURE_SIGNAL_INFO_2 => self.configure(request, |client, tlvs| {
                client.signal_monitor.configure_by_technology(tlvs, modem.signal())
            }),
            SERVING_SYSTEM => Ok(system::serving(modem, &system::IN_RESPONSE)),
            GET_SYSTEM_INFO => Ok(system::info(modem, &system::IN_RESPONSE)),
            GET_CELL_LOCATION => Ok(system::nr_cell(modem).ok_or(Error::NoInformation)?),
            GET_SIGNAL_STRENGTH => Ok(signal::strength(modem.signal(), tlvs.optional(0x10)?)),
            GET_SIGNAL_INFO => Ok(signal::info(modem.signal().ok_or(Error::NoInformation)?)),
            GET_HOME_NETWORK => names::home_network(modem),
            GET_OPERATOR_NAME => names::operator(modem),
            GET_PLMN_NAME => names::of_network(tlvs.required(0x01)?),
            SCAN => selection::scan(modem),
            REGISTER => selection::register(modem, tlvs),
            ATTACH => selection::attach(modem, tlvs.required(0x10)?),
            SET_PREFERENCES => self.preferences.set(modem, tlvs),
            GET_PREFERENCES => Ok(self.preferences.get(modem)),
            _ => Err(Error::UnknownCommand.into()),
        }
    }

    fn report(&mut self, event: &Event, context: &mut Context) {
        if *event != Event::NetworkChanged {
            return;
        }
        let (systems, signal) = (systems(context.modem), context.modem.signal());
        for (&id, client) in &mut self.clients {
            let [old_serving, old_info] = std::mem::replace(&mut client.systems, systems.clone());
            let [serving, info] = systems.clone();
            if client.serving_system && serving != old_serving {
                context.indicate(id, SERVING_SYSTEM, serving);
            }
            if client.system_info && info != old_info {
                context.indicate(id, SYSTEM_INFO, info);
            }
            if client.signal_monitor.is_news(signal)
                && let Some(signal) = signal.filter(|_| client.signal_info)
            {
                context.indicate(id, SIGNAL_INFO, signal::info(signal));
            }
            if client.event_monitor.is_news(signal) {
                context.indicate(id, EVENT_REPORT, signal::event(signal));
            }
        }
    }

    fn admit(&mut self, id: ClientId, modem: &Modem) {
        let client = Client {
            // It is older than the request that switches it, so it starts on.
            serving_system: true,
            system_info: false,
            signal_info: false,
            signal_monitor: Monitor::default(),
            event_monitor: Monitor::default(),
            systems: systems(modem),
        };
        self.clients.insert(id, client);
    }

    fn release(&mut self, id: ClientId, _: &mut Modem) {
        self.clients.remove(&id);
    }
}

fn systems(modem: &Modem) -> [Tlvs; 2] {
    [system::serving, system::info].map(|describe| describe(modem, &system::IN_INDICATION))
}
