//! Where the phone stands with the network: the serving system, and the newer system info.

use ril_codec::bcd::encode_plmn;

use super::{NO_RADIO_INTERFACE, network_id, radio_interface};
use crate::modem::Modem;
use crate::modem::network::Technology::{Gsm, Lte, Nr, Umts};
use crate::modem::network::{Coverage, Service, Signal};
use crate::qmi::tlv::{List8, Tlvs};

/// The TLV types that differ between a response and an indication.
pub struct Layout {
    location_area: u8,
    cell: u8,
    detailed_status: u8,
    tracking_area: u8,
    mnc_length: u8,
    nr_status: u8,
    nr_info: u8,
    nr_tracking_area: u8,
}

pub const IN_RESPONSE: Layout = Layout {
    location_area: 0x1C,
    cell: 0x1D,
    detailed_status: 0x21,
    tracking_area: 0x24,
    mnc_length: 0x27,
    nr_status: 0x4A,
    nr_info: 0x4B,
    nr_tracking_area: 0x50,
};

pub const IN_INDICATION: Layout = Layout {
    location_area: 0x1D,
    cell: 0x1E,
    detailed_status: 0x22,
    tracking_area: 0x25,
    mnc_length: 0x29,
    nr_status: 0x4C,
    nr_info: 0x4D,
    nr_tracking_area: 0x52,
};

const NO_SERVICE: u8 = 0;
const LIMITED_SERVICE: u8 = 1;
const FULL_SERVICE: u8 = 2;

const NO_DOMAIN: u8 = 0;
const CIRCUIT_DOMAIN: u8 = 1;
const BOTH_DOMAINS: u8 = 3;

/// What modems give as the location area on LTE.
const NO_LOCATION_AREA: u16 = 0xFFFE;
/// TS 24.008 10.5.3.6.
const PLMN_NOT_ALLOWED: u8 = 11;

/// How much service there is, and in which domains.
fn service_level(modem: &Modem) -> (u8, u8) {
    let registration = modem.registration();
    match modem.audible_coverage() {
        None => (NO_SERVICE, NO_DOMAIN),
        Some(_) if registration.attached => (FULL_SERVICE, BOTH_DOMAINS),
        Some(_) if registration.state.is_registered() => (FULL_SERVICE, CIRCUIT_DOMAIN),
        Some(_) => (LIMITED_SERVICE, NO_DOMAIN),
    }
}

pub fn serving(modem: &Modem, layout: &Layout) -> Tlvs {
    const NETWORK_3GPP: u8 = 2;
    let (registration, coverage) = (modem.registration(), modem.audible_coverage());
    let state: u8 = match registration.state {
        Service::None => 0,
        Service::Home | Service::Roaming => 1,
        Service::Searching => 2,
        Service::Denied => 3,
    };
    let attachment = |attached| if attached { 1u8 } else { 2 };
    let attachments = (attachment(registration.cell.is_some()), attachment(registration.attached));
    let network = if coverage.is_some() { NETWORK_3GPP } else { 0 };
    let radio = coverage.map_or(NO_RADIO_INTERFACE, |cell| radio_interface(cell.technology));
    let bearers: &[u8] = match registration.cell.map(|cell| cell.technology) {
        Some(Gsm) if registration.attached => &[1, 2],
        Some(Umts) if registration.attached => &[3, 4, 5],
        Some(Lte) if registration.attached => &[11],
        _ => &[],
    };
    let (cdma_status, forbidden) = ([0, 0], registration.state == Service::Denied);
    let tlvs = Tlvs::one(0x01, (state, attachments, network, List8(vec![radio])))
        .with(0x11, List8(bearers.into()))
        .with(layout.detailed_status, (service_level(modem), cdma_status, forbidden));

    // A phone in limited service names the network that it hears, too.
    let Some(operator) = coverage.map(|coverage| coverage.operator()) else { return tlvs };
    let tlvs = tlvs
        .with(0x12, (network_id(operator), List8::text(operator.short_name)))
        .with(layout.mnc_length, (network_id(operator), operator.plmn.len() == 6));

    let Some(cell) = registration.cell else { return tlvs };
    let tlvs = tlvs.with(0x10, registration.state == Service::Home);
    let (area, id) = (u16::try_from(cell.area).ok(), u32::try_from(cell.id).ok());
    match cell.technology {
        Gsm | Umts => tlvs.with_some(layout.location_area, area).with_some(layout.cell, id),
        Lte => tlvs
            .with(layout.location_area, NO_LOCATION_AREA)
            .with_some(layout.tracking_area, area)
            .with_some(layout.cell, id),
        // Its areas and cells are too wide for this message.
        Nr => tlvs,
    }
}

pub fn info(modem: &Modem, layout: &Layout) -> Tlvs {
    let (coverage, (level, domain)) = (modem.audible_coverage(), service_level(modem));
    let mut tlvs = Tlvs::new();
    for (technology, kind) in [(Gsm, 0x12), (Umts, 0x13), (Lte, 0x14), (Nr, layout.nr_status)] {
        let heard = coverage.is_some_and(|coverage| coverage.technology == technology);
        let (level, preferred_for_data) = (if heard { level } else { NO_SERVICE }, false);
        tlvs = tlvs.with(kind, (level, level, preferred_for_data));
    }
    let Some(coverage @ Coverage { technology, .. }) = coverage else { return tlvs };

    let (cell, denied) = (modem.registration().cell, modem.service() == Service::Denied);
    let roaming = coverage.state == Service::Roaming;
    let standing = ((true, domain), (true, BOTH_DOMAINS), (true, roaming), (true, denied));
    let area = cell.and_then(|cell| u16::try_from(cell.area).ok());
    let id = cell.and_then(|cell| u32::try_from(cell.id).ok());
    let rejection = flagged(denied.then_some((BOTH_DOMAINS, PLMN_NOT_ALLOWED)));
    let mut digits = [0xFF; 6];
    digits.iter_mut().zip(coverage.operator().plmn.bytes()).for_each(|(slot, digit)| *slot = digit);
    let common = |location_area: Option<u16>, id: Option<u32>| {
        (standing, flagged(location_area), flagged(id), rejection, (true, digits))
    };
    match technology {
        // EGPRS, and no dual transfer mode.
        Gsm => tlvs.with(0x17, (common(area, id), (true, true), (true, false))),
        // No word on the high-speed call, HSDPA and HSUPA on offer, and no scrambling code.
        Umts => tlvs.with(0x18, (common(area, id), (false, 0u8), (true, 3u8), (false, 0u16))),
        Lte => tlvs.with(0x19, (common(None, id), flagged(area))),
        Nr => {
            let area = cell.map(|cell| cell.area.to_be_bytes()).map(|[_, area @ ..]| area);
            tlvs.with(layout.nr_info, (common(None, None), flagged(None::<u16>)))
                .with_some(layout.nr_tracking_area, area)
        }
    }
}

/// The serving NR cell, whose 36-bit id fits no other message. Levels are in tenths.
pub fn nr_cell(modem: &Modem) -> Option<Tlvs> {
    const PHYSICAL_ID: u16 = 1;
    let (registration, signal) = (modem.registration(), modem.signal()?);
    let cell = registration.cell.filter(|cell| cell.technology == Nr)?;
    let (mcc, mnc) = registration.plmn.as_deref()?.split_at_checked(3)?;
    let [_, area @ ..] = cell.area.to_be_bytes();
    let levels = (Signal::QUALITY_DB * 10, signal.rsrp_dbm() * 10, Signal::SINR_DB * 10);
    Some(Tlvs::one(0x2F, (encode_plmn(mcc, mnc).ok()?, area, cell.id, PHYSICAL_ID, levels)))
}

/// A value after the flag that says whether it is valid.
fn flagged<T: Default>(value: Option<T>) -> (bool, T) {
    (value.is_some(), value.unwrap_or_default())
}
