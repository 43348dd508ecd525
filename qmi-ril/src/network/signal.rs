//! Signal strength, from Signal Info or the older Signal Strength.

use std::ops::RangeInclusive;

use ril_sdk::wit::Failure;
use ril_sdk::wit::network::Unsolicited;
use ril_sdk::wit::signal::{
    CdmaSignal, EvdoSignal, GsmSignal, LteSignal, NrSignal, SignalStrength, TdScdmaSignal,
    WcdmaSignal,
};

use crate::error::{Answer, Error, code};
use crate::messages::nas::{self, radio};
use crate::modem::Modem;

/// The change that is worth a report, in tenths of a dB.
const STEP: u16 = 30;
/// For modems that report only on crossing a level, in dBm. The oldest take five.
const THRESHOLDS: [i8; 5] = [-105, -95, -85, -75, -65];
/// Of the older message's extras: RSSI, Ec/Io, RSRQ, and LTE's SNR and RSRP.
const EXTRAS: u16 = 0b1110_0011;

/// Says when to indicate Signal Info; `false` if the modem has no such thing.
pub async fn configure(modem: &Modem) -> bool {
    let steps = nas::SetSignalSteps { gsm: STEP, wcdma: STEP, lte: STEP, nr: STEP };
    let thresholds = nas::SetSignalThresholds { rssi: THRESHOLDS.to_vec().into() };
    match modem.link.ask(steps).await.done() {
        Err(Error::Refused(_)) => modem.link.ask(thresholds).await.done().is_ok(),
        other => other.is_ok(),
    }
}

pub async fn subscribe_as_of_old(modem: &Modem) -> bool {
    let strength = nas::Thresholds { report: true, thresholds: THRESHOLDS.to_vec().into() };
    modem.link.ask(nas::SubscribeToStrength { strength }).await.done().is_ok()
}

/// A first report tells the host that it need not poll.
pub async fn report_first(modem: &Modem) {
    if modem.network.reports_signal.get()
        && let Ok(strength) = strength(modem).await
    {
        modem.env.unsolicited(Unsolicited::SignalStrength(strength));
    }
}

pub fn on_signal(modem: &Modem, signal: nas::Signal) {
    modem.env.unsolicited(Unsolicited::SignalStrength(from_signal(signal)));
}

pub fn on_strength(modem: &Modem, report: nas::StrengthChanged) {
    if let Some(serving) = report.serving {
        let strengths = nas::Strengths { serving, ecio: None, rsrq: None, snr: None, rsrp: None };
        on_signal(modem, modernise(strengths));
    }
}

pub async fn strength(modem: &Modem) -> Result<SignalStrength, Failure> {
    let signal = match modem.link.ask(nas::GetSignal {}).await {
        Err(error) if error.is_unsupported() => {
            modem.link.ask(nas::GetStrength { wanted: EXTRAS }).await.map(modernise)
        }
        newer => newer,
    };
    match signal {
        Err(Error::Refused(code::NO_INFORMATION | code::NO_NETWORK | code::NO_RADIO)) => {
            Ok(SignalStrength::default())
        }
        signal => Ok(from_signal(signal?)),
    }
}

/// The older message as the newer would have put it.
fn modernise(old: nas::Strengths) -> nas::Signal {
    let nas::Strength { strength: rssi, radio_interface: serving } = old.serving;
    let ecio =
        old.ecio.and_then(|list| list.0.into_iter().find(|it| it.radio_interface == serving));
    let ecio = ecio.map_or(i16::MIN, |it| it.ecio.into());
    nas::Signal {
        cdma: (serving == radio::CDMA).then_some(nas::SpreadSignal { rssi, ecio }),
        evdo: (serving == radio::EVDO).then_some(nas::EvdoSignal { rssi, ecio, sinr: 0xFF, io: 0 }),
        gsm: (serving == radio::GSM).then_some(rssi),
        wcdma: (serving == radio::UMTS).then_some(nas::SpreadSignal { rssi, ecio }),
        lte: (serving == radio::LTE).then_some(nas::LteSignal {
            rssi,
            rsrq: old.rsrq.map_or(i8::MIN, |it| it.rsrq),
            rsrp: old.rsrp.unwrap_or(i16::MIN),
            snr: old.snr.unwrap_or(i16::MIN),
        }),
        td_scdma: (serving == radio::TD_SCDMA).then_some(rssi),
        nr: None,
        nr_rsrq: None,
        wcdma_rscp: None,
    }
}

/// A modem has no way to say "unknown" but a value that cannot be, most often the type's least.
fn within(range: RangeInclusive<i16>, value: impl Into<i16>) -> Option<i16> {
    Some(value.into()).filter(|value| range.contains(value))
}

fn from_signal(signal: nas::Signal) -> SignalStrength {
    let rssi = |dbm: i8| within(-127..=-1, dbm);
    let rsrp = |dbm: i16| within(-156..=-31, dbm);
    let rsrq = |db: i16| within(-43..=20, db).map(|db| db * 10);
    let snr = |tenths: i16| within(-230..=400, tenths);
    let ecio = |steps: i16| within(0..=63, steps).map(|steps| steps * -5);

    let gsm = signal.gsm.map(|dbm| GsmSignal { rssi_dbm: rssi(dbm), ..GsmSignal::default() });
    let wcdma = signal.wcdma.map(|it| WcdmaSignal {
        rssi_dbm: rssi(it.rssi),
        rscp_dbm: signal.wcdma_rscp.and_then(|dbm| within(-121..=-24, dbm)),
        ecno_tenths_db: ecio(it.ecio),
        bit_error_class: None,
    });
    let lte = signal.lte.map(|it| LteSignal {
        rssi_dbm: rssi(it.rssi),
        rsrp_dbm: rsrp(it.rsrp),
        rsrq_tenths_db: rsrq(it.rsrq.into()),
        snr_tenths_db: snr(it.snr),
        ..LteSignal::default()
    });
    let nr = signal.nr.map(|it| NrSignal {
        rsrp_dbm: rsrp(it.rsrp),
        rsrq_tenths_db: signal.nr_rsrq.and_then(rsrq),
        snr_tenths_db: snr(it.snr),
    });
    let cdma =
        signal.cdma.map(|it| CdmaSignal { rssi_dbm: rssi(it.rssi), ecio_tenths_db: ecio(it.ecio) });
    let evdo = signal.evdo.map(|it| EvdoSignal {
        rssi_dbm: rssi(it.rssi),
        ecio_tenths_db: ecio(it.ecio),
        snr_level: Some(it.sinr).filter(|&level| level <= 8),
    });
    let levels = [
        lte.map(|it| it.rssi_dbm),
        wcdma.map(|it| it.rssi_dbm),
        gsm.map(|it| it.rssi_dbm),
        evdo.map(|it| it.rssi_dbm),
        cdma.map(|it| it.rssi_dbm),
    ];
    // A technology without a level is not in use, whatever else is said of it.
    SignalStrength {
        rssi_dbm: levels.into_iter().flatten().flatten().next(),
        gsm: gsm.filter(|it| it.rssi_dbm.is_some()),
        wcdma: wcdma.filter(|it| it.rssi_dbm.or(it.rscp_dbm).is_some()),
        td_scdma: signal.td_scdma.and_then(rssi).map(|dbm| TdScdmaSignal { rscp_dbm: Some(dbm) }),
        lte: lte.filter(|it| it.rssi_dbm.or(it.rsrp_dbm).is_some()),
        nr: nr.filter(|it| it.rsrp_dbm.is_some()),
        cdma: cdma.filter(|it| it.rssi_dbm.is_some()),
        evdo: evdo.filter(|it| it.rssi_dbm.is_some()),
    }
}
