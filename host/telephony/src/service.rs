//! Service state: one consistent view of the modem's registrations and operator.

use std::fmt;

use ril_wit::cell::RadioTechnology;
use ril_wit::network::SelectionMode;
use ril_wit::registration::{Registration, RegistrationState};
use ril_wit::requests::{
    self, DataRegistrationState, QueryNetworkSelectionMode, VoiceRegistrationState,
};
use ril_wit::survey::Operator;
use ril_wit::{Failure, RadioState};
use serde::{Deserialize, Serialize};

use crate::tracker::{Again, optional};
use crate::{Change, Phone};

/// The phone's standing with the network, as Android's ServiceState.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Service {
    /// What the phone can do.
    pub state: ServiceState,
    /// Whether the network is not the card's own.
    pub roaming: bool,
    /// The network's MCC and MNC.
    pub plmn: Option<String>,
    /// Its name.
    pub operator: Option<String>,
    /// What carries data, or else calls.
    pub technology: Option<RadioTechnology>,
    /// The location or tracking area.
    pub area: Option<u32>,
    /// The serving cell.
    pub cell: Option<u64>,
    /// Registration for calls and texts.
    pub voice: Option<RegistrationState>,
    /// Registration for data.
    pub data: Option<RegistrationState>,
    /// Why the network refused, TS 24.008 annex G.
    pub reject_cause: Option<u16>,
    /// Who chooses the network.
    pub selection: Option<SelectionMode>,
}

/// What a phone can do.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum ServiceState {
    /// It is registered for calls, texts or data.
    InService,
    /// It has no network, or no modem.
    #[default]
    OutOfService,
    /// It is not registered, but a network would take an emergency call.
    EmergencyOnly,
    /// Its radio is off.
    PowerOff,
}

impl fmt::Display for ServiceState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// One round of answers. A modem may lack any of them.
#[derive(Default)]
struct Round {
    voice: Option<Registration>,
    data: Option<Registration>,
    operator: Option<Operator>,
    selection: Option<SelectionMode>,
}

impl From<Round> for Service {
    fn from(Round { voice, data, operator, selection }: Round) -> Self {
        let both = || data.iter().chain(&voice);
        let registered = || {
            both().filter(|registration| {
                matches!(
                    registration.state,
                    RegistrationState::Registered | RegistrationState::SmsOnly
                )
            })
        };
        let state = if registered().next().is_some() {
            ServiceState::InService
        } else if both().any(|registration| registration.emergency_available) {
            ServiceState::EmergencyOnly
        } else {
            ServiceState::OutOfService
        };
        // Modems go on naming the last network after they have lost it.
        let operator = operator.filter(|_| state == ServiceState::InService).unwrap_or_default();
        // An area and a cell belong together: on LTE, the voice registration's area is a stand-in.
        let located = registered().find(|registration| registration.cell.is_some());
        Self {
            state,
            roaming: registered().any(|registration| registration.roaming),
            plmn: operator.plmn.map(|plmn| plmn.mcc + &plmn.mnc),
            operator: operator.long_name.or(operator.short_name),
            technology: registered().find_map(|registration| registration.technology),
            area: located.or(registered().next()).and_then(|registration| registration.area),
            cell: located.and_then(|registration| registration.cell),
            voice: voice.as_ref().map(|registration| registration.state),
            data: data.as_ref().map(|registration| registration.state),
            reject_cause: both().find_map(|registration| registration.reject_cause),
            selection,
        }
    }
}

impl Phone {
    pub(crate) async fn track_service(&self) -> ! {
        self.0.service.track(async || self.refresh_service().await).await
    }

    async fn refresh_service(&self) -> Result<Again, Failure> {
        let service = match self.radio_state() {
            RadioState::Unavailable => Service::default(),
            RadioState::Off => Service { state: ServiceState::PowerOff, ..Service::default() },
            RadioState::On => self.ask_round().await?.into(),
        };
        // A round that news has overtaken may be half old and half new.
        if !self.0.service.is_marked()
            && self.publish(service, |state| &mut state.service, Change::Service)
        {
            self.0.signal.stale.mark();
        }
        Ok(None)
    }

    async fn ask_round(&self) -> Result<Round, Failure> {
        let radio = &self.0.radio;
        let (voice, data, operator, selection) = tokio::join!(
            radio.send(VoiceRegistrationState),
            radio.send(DataRegistrationState),
            radio.send(requests::Operator),
            radio.send(QueryNetworkSelectionMode),
        );
        Ok(Round {
            voice: optional(voice)?,
            data: optional(data)?,
            operator: optional(operator)?,
            selection: optional(selection)?,
        })
    }
}

#[cfg(test)]
mod tests {
    use ril_wit::cell::Plmn;

    use super::*;

    fn registration(
        state: RegistrationState,
        area: u32,
        cell: Option<u64>,
    ) -> Option<Registration> {
        Some(Registration {
            state,
            emergency_available: false,
            roaming: false,
            technology: Some(RadioTechnology::Lte),
            area: Some(area),
            cell,
            reject_cause: None,
            detail: None,
        })
    }

    fn operator() -> Option<Operator> {
        let plmn = Some(Plmn { mcc: "001".into(), mnc: "001".into() });
        Some(Operator { long_name: None, short_name: Some("Test".into()), plmn })
    }

    #[test]
    fn data_alone_is_service() {
        let voice = registration(RegistrationState::Denied, 1, Some(2));
        let data = registration(RegistrationState::Registered, 3, Some(1 << 35));
        let service = Service::from(Round { voice, data, operator: operator(), selection: None });
        assert_eq!(service.state, ServiceState::InService);
        assert_eq!((service.area, service.cell), (Some(3), Some(1 << 35)));
        assert_eq!(service.plmn.as_deref(), Some("001001"));
        assert_eq!(service.operator.as_deref(), Some("Test"));
    }

    #[test]
    fn area_and_cell_come_from_one_registration() {
        let voice = registration(RegistrationState::SmsOnly, 7, Some(8));
        let data = registration(RegistrationState::Registered, 9, None);
        let service = Service::from(Round { voice, data, ..Round::default() });
        assert_eq!((service.area, service.cell), (Some(7), Some(8)));
    }

    #[test]
    fn a_lost_network_leaves_no_name_or_place() {
        let mut voice = registration(RegistrationState::Searching, 1, Some(2));
        let round = |voice| Round { voice, operator: operator(), ..Round::default() };
        let lost = Service { voice: Some(RegistrationState::Searching), ..Service::default() };
        assert_eq!(Service::from(round(voice.clone())), lost);

        voice.as_mut().unwrap().emergency_available = true;
        assert_eq!(Service::from(round(voice)).state, ServiceState::EmergencyOnly);
    }
}
