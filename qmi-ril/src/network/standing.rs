//! Derives registration from NAS's two reports, Serving System and System Info.

use ril_sdk::wit::cell::{Plmn, RadioTechnology};
use ril_sdk::wit::registration::{Registration, RegistrationState};

use crate::messages::nas::{self, radio, service};

/// What stands in the place of the LAC on LTE and NR.
const NO_LAC: u16 = 0xFFFE;

/// Each is its bit in a system's `domain`.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    Circuit = 1,
    Packet = 2,
}

/// The parts of Serving System that a modem leaves out once it has told them.
#[derive(Clone, Copy, Default)]
pub struct Place {
    /// The radio that the modem is registered on.
    pub radio: Option<u8>,
    pub network: Option<(u16, u16)>,
    /// 0 is roaming, and 1 home.
    pub roaming_indicator: Option<u8>,
    pub lac: Option<u16>,
    pub tac: Option<u16>,
    pub cell: Option<u32>,
}

impl Place {
    pub fn on(serving: &nas::Serving, network: &Option<nas::Network>) -> Self {
        let registered = serving.registration_state == nas::REGISTERED;
        Self {
            radio: main_radio(serving).filter(|_| registered),
            network: network.as_ref().map(|network| (network.mcc, network.mnc)),
            ..Self::default()
        }
    }

    /// This report, filled in from an earlier one as far as that still holds.
    pub fn or(mut self, earlier: Self) -> Self {
        self.network = self.network.or(earlier.network.filter(|_| self.radio.is_some()));
        if self.network.is_some() && self.network == earlier.network {
            self.roaming_indicator = self.roaming_indicator.or(earlier.roaming_indicator);
            if self.radio.is_some() && self.radio == earlier.radio {
                self.lac = self.lac.or(earlier.lac);
                self.tac = self.tac.or(earlier.tac);
                self.cell = self.cell.or(earlier.cell);
            }
        }
        self
    }
}

/// Beside LTE, NR is only a second carrier.
fn main_radio(serving: &nas::Serving) -> Option<u8> {
    let mut radios = serving.radio_interfaces.iter().copied();
    radios.clone().find(|&it| it == radio::LTE).or(radios.find(|&it| it != radio::NONE))
}

/// One technology's part of System Info.
#[derive(Default)]
struct System {
    radio: u8,
    status: u8,
    domains: Option<u8>,
    roaming: Option<bool>,
    area: Option<u32>,
    cell: Option<u32>,
    reject_cause: Option<u8>,
    plmn: Option<Plmn>,
}

impl System {
    fn serves(&self, domain: Domain) -> bool {
        self.status == service::FULL && self.domains.is_none_or(|bits| bits & domain as u8 != 0)
    }
}

/// The systems that the modem reports, in the order in which they count as serving.
fn systems(info: &nas::Systems) -> Vec<System> {
    macro_rules! system {
        ($radio:ident, $status:ident, $info:ident, $area_valid:ident, $area:ident) => {
            info.$status.as_ref().map(|status| {
                let detail = info.$info.as_ref().map(|it| System {
                    domains: it.domain_valid.then_some(it.domain),
                    // The opposite of Serving System: here 0 is home.
                    roaming: it.roaming_status_valid.then_some(it.roaming_status != 0),
                    area: it.$area_valid.then_some(it.$area.into()),
                    cell: it.cid_valid.then_some(it.cid),
                    reject_cause: it
                        .registration_reject_info_valid
                        .then_some(it.registration_reject_cause),
                    plmn: plmn(it.mcc.leading_digits(), it.mnc.leading_digits())
                        .filter(|_| it.network_id_valid),
                    ..System::default()
                });
                let (radio, status) = (radio::$radio, status.service_status);
                System { radio, status, ..detail.unwrap_or_default() }
            })
        };
    }
    let nr_area =
        info.nr_tac.as_ref().map(|tac| tac.iter().fold(0, |n, &it| n << 8 | u32::from(it)));
    let nr = system!(NR, nr_status, nr, tac_valid, tac);
    let systems = [
        system!(LTE, lte_status, lte, tac_valid, tac),
        nr.map(|nr| System { area: nr_area.or(nr.area), ..nr }),
        system!(UMTS, wcdma_status, wcdma, lac_valid, lac),
        system!(GSM, gsm_status, gsm, lac_valid, lac),
    ];
    systems.into_iter().flatten().collect()
}

fn plmn(mcc: String, mnc: String) -> Option<Plmn> {
    (mcc.len() == 3 && mcc != "000" && matches!(mnc.len(), 2 | 3)).then_some(Plmn { mcc, mnc })
}

/// All that the modem says of its registration.
pub struct Standing {
    serving: Option<nas::ServingSystem>,
    place: Place,
    info: Option<nas::Systems>,
    systems: Vec<System>,
}

impl Standing {
    pub fn new(
        serving: Option<nas::ServingSystem>,
        place: Place,
        info: Option<nas::Systems>,
    ) -> Self {
        Self { serving, place, systems: info.as_ref().map(systems).unwrap_or_default(), info }
    }

    fn in_service(&self) -> Option<&System> {
        self.systems.iter().find(|system| system.status == service::FULL)
    }

    pub fn registration(&self, domain: Domain) -> Registration {
        let system = self.systems.iter().find(|it| it.serves(domain)).or(self.in_service());
        let state = self.state(domain, system);
        let registered =
            matches!(state, RegistrationState::Registered | RegistrationState::SmsOnly);
        let detailed = self.serving.as_ref().and_then(|it| it.service.as_ref());
        let camped = (self.systems.iter().map(|system| system.status))
            .chain(detailed.map(|it| it.status))
            .any(|it| matches!(it, service::LIMITED | service::FULL | service::LIMITED_REGIONAL));
        let mut registration = Registration {
            state,
            emergency_available: state != RegistrationState::Registered && camped,
            roaming: false,
            technology: None,
            area: None,
            cell: None,
            reject_cause: self.reject_cause().filter(|_| !registered),
            detail: None,
        };
        if registered {
            let place = self.place;
            let radio = system.map(|system| system.radio).or(place.radio);
            let area = match radio {
                Some(radio::LTE | radio::NR) => place.tac,
                _ => place.lac.filter(|&lac| lac < NO_LAC),
            };
            let cell = system.and_then(|it| it.cell).or(place.cell);
            let roaming = system.and_then(|it| it.roaming);
            registration.roaming = roaming.unwrap_or(place.roaming_indicator == Some(0));
            registration.technology = radio.and_then(|radio| self.technology(radio, domain));
            registration.area = system.and_then(|it| it.area).or(area.map(u32::from));
            registration.cell = cell.filter(|&cell| cell != u32::MAX).map(u64::from);
        }
        registration
    }

    fn reject_cause(&self) -> Option<u16> {
        self.systems.iter().find_map(|it| it.reject_cause.filter(|&it| it != 0)).map(u16::from)
    }

    fn state(&self, domain: Domain, system: Option<&System>) -> RegistrationState {
        use RegistrationState::*;
        let serving = self.serving.as_ref().map(|it| &it.serving);
        let attached = match (system, serving) {
            (Some(system), _) => system.serves(domain),
            (None, Some(serving)) => match (serving.registration_state, domain) {
                (0, _) => return NotRegistered,
                (nas::REGISTERED, Domain::Circuit) => serving.cs_attach_state != nas::DETACHED,
                (nas::REGISTERED, Domain::Packet) => serving.ps_attach_state != nas::DETACHED,
                (2, _) => return Searching,
                (3, _) => return Denied,
                _ => return Unknown,
            },
            (None, None) if self.reject_cause().is_some() => return Denied,
            (None, None) if self.systems.iter().all(|it| it.status == service::POWER_SAVE) => {
                return NotRegistered;
            }
            (None, None) => return Searching,
        };
        let lte_voice = self.info.as_ref().map(|info| (info.lte_voice, info.ims_voice));
        let on_lte = system.is_some_and(|system| system.radio == radio::LTE);
        match lte_voice.filter(|_| on_lte && domain == Domain::Circuit) {
            Some((_, Some(true))) => Registered,
            Some((Some(false), Some(false))) if attached => SmsOnly,
            _ if attached => Registered,
            _ => NotRegistered,
        }
    }

    fn technology(&self, radio: u8, domain: Domain) -> Option<RadioTechnology> {
        use RadioTechnology::*;
        const GPRS: u8 = 1;
        const EDGE: u8 = 2;
        const HSDPA: u8 = 3;
        const HSUPA: u8 = 4;
        const HSDPA_PLUS: u8 = 12;
        const DUAL_HSDPA_PLUS: u8 = 13;

        let capabilities = self.serving.as_ref().and_then(|it| it.capabilities.as_deref());
        let can = |it| domain == Domain::Packet && capabilities.unwrap_or_default().contains(&it);
        Some(match radio {
            radio::GSM if can(EDGE) => Edge,
            radio::GSM if can(GPRS) => Gprs,
            radio::GSM => Gsm,
            radio::UMTS if can(HSDPA_PLUS) || can(DUAL_HSDPA_PLUS) => HspaPlus,
            radio::UMTS if can(HSDPA) && can(HSUPA) => Hspa,
            radio::UMTS if can(HSDPA) => Hsdpa,
            radio::UMTS if can(HSUPA) => Hsupa,
            radio::UMTS => Umts,
            radio::LTE if self.has_nr_beside_lte() => NrNsa,
            radio::LTE => Lte,
            radio::NR => NrSa,
            radio::TD_SCDMA => TdScdma,
            radio::CDMA => Cdma1x,
            radio::EVDO => Evdo0,
            _ => return None,
        })
    }

    fn has_nr_beside_lte(&self) -> bool {
        let offered =
            |it: &nas::Systems| it.nr_beside_lte == Some(true) && it.nr_restricted != Some(true);
        self.info.as_ref().is_some_and(offered)
            || self.systems.iter().any(|it| (it.radio, it.status) == (radio::NR, service::FULL))
            || self.serving.iter().any(|it| it.serving.radio_interfaces.contains(&radio::NR))
    }

    /// The network that the modem is registered on, not one that it only hears.
    pub fn plmn(&self) -> Option<Plmn> {
        if let Some(plmn) = self.in_service().and_then(|system| system.plmn.clone()) {
            return Some(plmn);
        }
        let (mcc, mnc) = self.place.radio.and(self.place.network)?;
        let length = self.serving.as_ref().and_then(|it| it.mnc_length.as_ref());
        let digits = if length.is_some_and(|it| it.includes_pcs_digit) { 3 } else { 2 };
        plmn(format!("{mcc:03}"), format!("{mnc:0digits$}"))
    }

    /// The network's name, in whatever encoding.
    pub fn description(&self) -> Option<&[u8]> {
        Some(&self.serving.as_ref()?.network.as_ref()?.description)
    }
}
