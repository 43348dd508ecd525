//! The truth about registration, the operator and the signal.

use ril_wit::cell::RadioTechnology;
use ril_wit::registration::{Registration, RegistrationState};
use ril_wit::signal::SignalStrength;
use ril_wit::survey::Operator;
use rilhost_sim::{Radio, Service, Snapshot, Technology};

use crate::finding::{Check, ensure, given, one_of, same, same_if_given};

/// The simulator's cells all have this Ec/No or RSRQ, and this SINR.
const QUALITY_DB: i16 = -10;
const SINR_DB: i16 = 15;
/// RSRQ is N × RSRP / RSSI (TS 36.214 5.1.3), and its 50 resource blocks make N 17 dB.
const RESOURCE_BLOCKS_DB: i16 = 17;

pub fn voice_agrees(voice: &Registration, truth: &Snapshot) -> Check {
    // The contract asks only for what +CREG tells, and that has no room for a cell of NR.
    let nr_or_untold = voice.technology.is_none_or(|it| it == RadioTechnology::NrSa);
    let untold = nr_or_untold && voice.area.is_none() && voice.cell.is_none();
    if truth.coverage.technology == Technology::Nr && untold {
        return standing_agrees(voice, truth);
    }
    registration_agrees(voice, truth)
}

pub fn registration_agrees(said: &Registration, truth: &Snapshot) -> Check {
    standing_agrees(said, truth)?;
    let Some(cell) = truth.registration.cell else { return Ok(()) };
    one_of("the technology", given("the technology", said.technology)?, names(cell.technology))?;
    same("the area", said.area, Some(cell.area))?;
    same("the cell", said.cell, Some(cell.id))
}

fn standing_agrees(said: &Registration, truth: &Snapshot) -> Check {
    let state = match truth.registration.state {
        Service::Home | Service::Roaming => RegistrationState::Registered,
        Service::Searching => RegistrationState::Searching,
        Service::Denied => RegistrationState::Denied,
        Service::None => RegistrationState::NotRegistered,
    };
    same("the registration's state", said.state, state)?;
    same("`roaming`", said.roaming, truth.registration.state == Service::Roaming)
}

fn names(technology: Technology) -> &'static [RadioTechnology] {
    use RadioTechnology::*;
    match technology {
        Technology::Gsm => &[Gsm, Gprs, Edge],
        Technology::Umts => &[Umts, Hsdpa, Hsupa, Hspa, HspaPlus],
        Technology::Lte => &[Lte],
        Technology::Nr => &[NrSa],
    }
}

pub fn operator_agrees(operator: &Operator, truth: &Snapshot) -> Check {
    let Some(plmn) = &truth.registration.plmn else {
        return same("the operator, when there is none", operator, &Operator::default());
    };
    let (long, short) = match truth.registration.state {
        Service::Roaming => ("Visited Network", "Visited"),
        _ => ("Test Network", "Test"),
    };
    let codes = operator.plmn.as_ref().map(|it| (&*it.mcc, &*it.mnc));
    same("the MCC and MNC", codes, Some(plmn.split_at(3)))?;
    given("either name", operator.long_name.as_ref().or(operator.short_name.as_ref()))?;
    same_if_given("the long name", operator.long_name.as_deref(), long)?;
    same_if_given("the short name", operator.short_name.as_deref(), short)
}

pub fn signal_agrees(signal: &SignalStrength, truth: &Snapshot) -> Check {
    let coverage = truth.coverage;
    if truth.radio != Radio::On || matches!(coverage.state, Service::None | Service::Searching) {
        return same("the signal, with no coverage", signal, &SignalStrength::default());
    }
    let mut own = SignalStrength { rssi_dbm: signal.rssi_dbm, ..SignalStrength::default() };
    match coverage.technology {
        Technology::Gsm => own.gsm = signal.gsm,
        Technology::Umts => own.wcdma = signal.wcdma,
        Technology::Lte => own.lte = signal.lte,
        Technology::Nr => own.nr = signal.nr,
    }
    let only_own = format_args!("only {}", coverage.technology);
    ensure("the technologies in the signal", signal, only_own, *signal == own)?;

    let (gsm, wcdma) = (own.gsm.unwrap_or_default(), own.wcdma.unwrap_or_default());
    let (lte, nr) = (own.lte.unwrap_or_default(), own.nr.unwrap_or_default());
    let rssi = coverage.signal_dbm;
    let levels = [
        ("the RSSI in dBm", own.rssi_dbm, rssi),
        ("the cell's RSSI in dBm", gsm.rssi_dbm.or(wcdma.rssi_dbm).or(lte.rssi_dbm), rssi),
        ("the RSCP in dBm", wcdma.rscp_dbm, rssi + QUALITY_DB),
        ("the RSRP in dBm", lte.rsrp_dbm.or(nr.rsrp_dbm), rssi + QUALITY_DB - RESOURCE_BLOCKS_DB),
    ];
    let ratios = [
        ("Ec/No in tenths of a dB", wcdma.ecno_tenths_db, QUALITY_DB),
        ("the RSRQ in tenths of a dB", lte.rsrq_tenths_db.or(nr.rsrq_tenths_db), QUALITY_DB),
        ("the SNR in tenths of a dB", lte.snr_tenths_db.or(nr.snr_tenths_db), SINR_DB),
    ];
    given("any level of the signal", levels.iter().find_map(|(_, level, _)| *level))?;
    levels.into_iter().try_for_each(|(what, level, dbm)| near(what, level, dbm, 1))?;
    ratios.into_iter().try_for_each(|(what, ratio, db)| near(what, ratio, 10 * db, 5))
}

/// A modem reports a measurement as one of a row of steps.
fn near(what: &str, actual: Option<i16>, expected: i16, step: u16) -> Check {
    let Some(actual) = actual else { return Ok(()) };
    ensure(what, actual, format_args!("{expected} ± {step}"), actual.abs_diff(expected) <= step)
}
