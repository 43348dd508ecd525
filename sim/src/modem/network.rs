//! Coverage, network selection, registration and signal.

use std::fmt;
use std::ops::RangeInclusive;
use std::time::Duration;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::card::CardState;
use super::{FarSideError, Modem, Radio, Refusal, Uptime};

const SEARCH_TIME: Duration = Duration::from_millis(200);
const SIGNAL_DBM: RangeInclusive<i16> = -113..=-51;

/// A mobile network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    pub plmn: &'static str,
    pub long_name: &'static str,
    pub short_name: &'static str,
}

pub const HOME: Operator =
    Operator { plmn: "00101", long_name: "Test Network", short_name: "Test" };
pub const VISITED: Operator =
    Operator { plmn: "00102", long_name: "Visited Network", short_name: "Visited" };

/// Whether the phone is on a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Service {
    /// Registered on the home network, 001-01.
    Home,
    /// Registered on a visited network, 001-02.
    Roaming,
    /// Looking for a network.
    Searching,
    /// Turned away by the network; emergency calls only.
    Denied,
    /// Not registered and not looking.
    None,
}

impl Service {
    /// Whether ordinary calls and texts work.
    pub fn is_registered(self) -> bool {
        matches!(self, Self::Home | Self::Roaming)
    }
}

/// A radio access technology.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Technology {
    /// 2G.
    Gsm,
    /// 3G.
    Umts,
    /// 4G.
    Lte,
    /// 5G, standalone.
    Nr,
}

impl fmt::Display for Technology {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gsm => "GSM",
            Self::Umts => "UMTS",
            Self::Lte => "LTE",
            Self::Nr => "NR",
        })
    }
}

/// What the network offers where the phone is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coverage {
    /// What a phone that tries to register gets.
    pub state: Service,
    /// The cell's technology.
    pub technology: Technology,
    /// Received signal strength (RSSI).
    pub signal_dbm: i16,
    /// The location or tracking area code.
    pub area: u32,
    /// The cell identity.
    pub cell: u64,
}

impl Default for Coverage {
    fn default() -> Self {
        Self {
            state: Service::Home,
            technology: Technology::Lte,
            signal_dbm: -67,
            area: 0x00C3,
            cell: 0xA13F,
        }
    }
}

impl Coverage {
    fn validate(&self) -> Result<(), FarSideError> {
        if !SIGNAL_DBM.contains(&self.signal_dbm) {
            return Err(FarSideError::InvalidSignal(self.signal_dbm));
        }
        let technology = self.technology;
        let (area_bits, cell_bits) = match technology {
            Technology::Gsm => (16, 16),
            Technology::Umts | Technology::Lte => (16, 28),
            Technology::Nr => (24, 36),
        };
        for (field, value, bits) in
            [("area", self.area.into(), area_bits), ("cell", self.cell, cell_bits)]
        {
            let highest = (1 << bits) - 1;
            if value > highest {
                return Err(FarSideError::InvalidLocation { technology, field, value, highest });
            }
        }
        Ok(())
    }

    pub(crate) fn operator(&self) -> Operator {
        if self.state == Service::Roaming { VISITED } else { HOME }
    }
}

/// Where the phone stands with the network.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Registration {
    /// Whether it is registered.
    pub state: Service,
    /// The MCC and MNC of the network, while it is.
    pub plmn: Option<String>,
    /// The cell that serves it, while it is.
    pub cell: Option<Cell>,
    /// Whether it is attached for packet data too.
    pub attached: bool,
}

/// A cell of the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    /// Its technology.
    pub technology: Technology,
    /// Its location or tracking area code.
    pub area: u32,
    /// Its identity.
    pub id: u64,
}

/// What the receiver measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal {
    pub technology: Technology,
    pub rssi_dbm: i16,
}

impl Signal {
    /// Ec/No on UMTS, RSRQ on LTE and NR.
    pub const QUALITY_DB: i16 = -10;
    pub const SINR_DB: i16 = 15;

    /// The pilot's share of the power (TS 25.215 5.1.5).
    pub fn rscp_dbm(self) -> i16 {
        self.rssi_dbm + Self::QUALITY_DB
    }

    /// RSRQ is N × RSRP / RSSI (TS 36.214 5.1.3), and 50 resource blocks make N 17 dB.
    pub fn rsrp_dbm(self) -> i16 {
        self.rssi_dbm + Self::QUALITY_DB - 17
    }
}

/// Which network the host wants.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Selection {
    #[default]
    Automatic,
    Manual {
        plmn: String,
    },
    Deregistered,
}

#[derive(Default)]
pub(super) struct Network {
    coverage: Coverage,
    selection: Selection,
    detached: bool,
    searching_until: Option<Uptime>,
}

impl Network {
    pub fn deadline(&self) -> Option<Uptime> {
        self.searching_until
    }

    pub fn start_search(&mut self, now: Uptime) {
        self.searching_until = Some(now + SEARCH_TIME);
    }

    pub fn restart(&mut self, now: Uptime) {
        *self = Self { coverage: self.coverage, ..Self::default() };
        self.start_search(now);
    }
}

impl Modem {
    pub fn coverage(&self) -> Coverage {
        self.network.coverage
    }

    pub fn set_coverage(&mut self, coverage: Coverage) -> Result<(), FarSideError> {
        coverage.validate()?;
        self.reconfigure(|modem| modem.network.coverage = coverage);
        Ok(())
    }

    /// The coverage, if the radio is on and hears a cell.
    pub fn audible_coverage(&self) -> Option<Coverage> {
        let coverage = self.network.coverage;
        let has_cell = !matches!(coverage.state, Service::Searching | Service::None);
        (self.radio == Radio::On && has_cell).then_some(coverage)
    }

    pub fn signal(&self) -> Option<Signal> {
        let Coverage { technology, signal_dbm, .. } = self.audible_coverage()?;
        Some(Signal { technology, rssi_dbm: signal_dbm })
    }

    pub fn service(&self) -> Service {
        let Network { coverage, selection, searching_until, .. } = &self.network;
        match selection {
            _ if !self.may_register() => Service::None,
            _ if searching_until.is_some() => Service::Searching,
            Selection::Manual { plmn } if plmn != coverage.operator().plmn => Service::None,
            _ => coverage.state,
        }
    }

    /// The network that the phone is registered on.
    pub fn operator(&self) -> Option<Operator> {
        self.service().is_registered().then(|| self.network.coverage.operator())
    }

    pub fn registration(&self) -> Registration {
        let state = self.service();
        let Coverage { technology, area, cell: id, .. } = self.network.coverage;
        Registration {
            state,
            plmn: self.operator().map(|operator| operator.plmn.to_owned()),
            cell: state.is_registered().then_some(Cell { technology, area, id }),
            attached: state.is_registered() && !self.network.detached,
        }
    }

    pub fn selection(&self) -> &Selection {
        &self.network.selection
    }

    /// A manual choice stays in force even when it fails (TS 23.122 4.4.3.1.2).
    pub fn select_network(&mut self, selection: Selection) -> Result<(), Refusal> {
        self.require_radio_and_card()?;
        let manual = matches!(selection, Selection::Manual { .. });
        self.reconfigure(|modem| modem.network.selection = selection);
        if manual {
            self.finish_search();
            self.require_service()?;
        }
        Ok(())
    }

    pub fn set_attached(&mut self, attached: bool) -> Result<(), Refusal> {
        self.require_unlocked_card()?;
        if attached {
            self.require_service()?;
        }
        self.reconfigure(|modem| modem.network.detached = !attached);
        Ok(())
    }

    pub fn require_radio_and_card(&self) -> Result<(), Refusal> {
        self.require_unlocked_card()?;
        if self.radio == Radio::On { Ok(()) } else { Err(Refusal::NoService) }
    }

    pub(super) fn require_service(&self) -> Result<(), Refusal> {
        self.require_unlocked_card()?;
        if self.service().is_registered() { Ok(()) } else { Err(Refusal::NoService) }
    }

    pub(super) fn may_register(&self) -> bool {
        self.radio == Radio::On
            && self.card_state() == CardState::Ready
            && self.network.selection != Selection::Deregistered
    }

    pub(super) fn finish_search(&mut self) {
        self.reconfigure(|modem| modem.network.searching_until = None);
    }
}
