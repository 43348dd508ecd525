//! The signal, in each of the three messages that carry it.

use super::{NO_RADIO_INTERFACE, radio_interface};
use crate::modem::network::{Signal, Technology};
use crate::qmi::tlv::{List16, Tlvs};

const NO_SIGNAL: (i8, u8) = (i8::MIN, NO_RADIO_INTERFACE);
const SNR_TENTHS: i16 = Signal::SINR_DB * 10;
/// Ec/Io counts steps of -0.5 dB.
const ECIO_STEPS: i16 = Signal::QUALITY_DB * -2;

fn byte(level: i16) -> i8 {
    i8::try_from(level).unwrap_or(i8::MIN)
}

pub fn info(signal: Signal) -> Tlvs {
    let (rssi, rsrp) = (byte(signal.rssi_dbm), signal.rsrp_dbm());
    match signal.technology {
        Technology::Gsm => Tlvs::one(0x12, rssi),
        Technology::Umts => Tlvs::one(0x13, (rssi, ECIO_STEPS)),
        Technology::Lte => Tlvs::one(0x14, (rssi, byte(Signal::QUALITY_DB), rsrp, SNR_TENTHS)),
        Technology::Nr => Tlvs::one(0x17, (rsrp, SNR_TENTHS)).with(0x18, Signal::QUALITY_DB),
    }
}

/// The older response, with the extra measures that the mask asks for.
pub fn strength(signal: Option<Signal>, mask: Option<u16>) -> Tlvs {
    let Some(signal) = signal else { return Tlvs::one(0x01, NO_SIGNAL) };
    let (rssi, radio) = (byte(signal.rssi_dbm), radio_interface(signal.technology));
    let asked = |bit: u8| mask.is_some_and(|mask| mask & (1 << bit) != 0);
    let tlvs = Tlvs::one(0x01, (rssi, radio))
        .with_some(0x11, asked(0).then(|| List16(vec![(rssi.unsigned_abs(), radio)])));
    match signal.technology {
        Technology::Umts => {
            tlvs.with_some(0x12, asked(1).then(|| List16(vec![(byte(ECIO_STEPS), radio)])))
        }
        Technology::Lte => tlvs
            .with_some(0x16, asked(5).then_some((byte(Signal::QUALITY_DB), radio)))
            .with_some(0x17, asked(6).then_some(SNR_TENTHS))
            .with_some(0x18, asked(7).then_some(signal.rsrp_dbm())),
        Technology::Gsm | Technology::Nr => tlvs,
    }
}

/// The older indication.
pub fn event(signal: Option<Signal>) -> Tlvs {
    let Some(signal) = signal else { return Tlvs::one(0x10, NO_SIGNAL) };
    let (rssi, radio) = (byte(signal.rssi_dbm), radio_interface(signal.technology));
    Tlvs::one(0x10, (rssi, radio))
        .with(0x13, (rssi.unsigned_abs(), radio))
        .with_some(0x1A, (signal.technology == Technology::Lte).then_some(signal.rsrp_dbm()))
}
