//! +CSQ and +CESQ: TS 27.007 clauses 8.5 and 8.69.

use ril_sdk::at::{Field, Fields, Reply};
use ril_sdk::wit::Failure;
use ril_sdk::wit::signal::{GsmSignal, LteSignal, NrSignal, SignalStrength, WcdmaSignal};

use crate::modem::Modem;

/// How an index becomes a level. Each index stands for a range, and gives its lower end.
struct Scale {
    at_zero: i16,
    step: i16,
    /// Anything above means "not known".
    highest: u8,
}

const RSSI_DBM: Scale = Scale { at_zero: -113, step: 2, highest: 31 };
const RXLEV_DBM: Scale = Scale { at_zero: -111, step: 1, highest: 63 };
const RSCP_DBM: Scale = Scale { at_zero: -121, step: 1, highest: 96 };
const ECNO_TENTHS: Scale = Scale { at_zero: -245, step: 5, highest: 49 };
const RSRQ_TENTHS: Scale = Scale { at_zero: -200, step: 5, highest: 34 };
const RSRP_DBM: Scale = Scale { at_zero: -141, step: 1, highest: 97 };
const SS_RSRQ_TENTHS: Scale = Scale { at_zero: -435, step: 5, highest: 126 };
const SS_RSRP_DBM: Scale = Scale { at_zero: -157, step: 1, highest: 126 };
const SS_SINR_TENTHS: Scale = Scale { at_zero: -235, step: 5, highest: 127 };

impl Scale {
    fn read(&self, field: Field) -> Option<i16> {
        let index = field.number().filter(|&index: &u8| index <= self.highest)?;
        Some(self.at_zero + self.step * i16::from(index))
    }
}

pub async fn signal_strength(modem: &Modem) -> Result<SignalStrength, Failure> {
    let basic = modem.try_send("AT+CSQ").await?.unwrap_or_default();
    let extended = modem.try_send("AT+CESQ").await?.unwrap_or_default();
    Ok(parse(&fields(&basic), &fields(&extended)))
}

fn fields(reply: &Reply) -> Fields<'_> {
    Fields::new(reply.line().map_or("", |line| line.value()))
}

/// `<rssi>,<ber>`, and `<rxlev>,<ber>,<rscp>,<ecno>,<rsrq>,<rsrp>,<ss_rsrq>,<ss_rsrp>,<ss_sinr>`.
fn parse(basic: &Fields, extended: &Fields) -> SignalStrength {
    let gsm = GsmSignal {
        rssi_dbm: RXLEV_DBM.read(extended.at(0)),
        bit_error_class: extended.at(1).number().filter(|&class| class <= 7),
        timing_advance_bits: None,
    };
    let wcdma = WcdmaSignal {
        rssi_dbm: None,
        rscp_dbm: RSCP_DBM.read(extended.at(2)),
        ecno_tenths_db: ECNO_TENTHS.read(extended.at(3)),
        bit_error_class: None,
    };
    let lte = LteSignal {
        rssi_dbm: None,
        rsrq_tenths_db: RSRQ_TENTHS.read(extended.at(4)),
        rsrp_dbm: RSRP_DBM.read(extended.at(5)),
        snr_tenths_db: None,
        cqi: None,
        timing_advance: None,
    };
    let nr = NrSignal {
        rsrq_tenths_db: SS_RSRQ_TENTHS.read(extended.at(6)),
        rsrp_dbm: SS_RSRP_DBM.read(extended.at(7)),
        snr_tenths_db: SS_SINR_TENTHS.read(extended.at(8)),
    };
    SignalStrength {
        rssi_dbm: RSSI_DBM.read(basic.at(0)),
        gsm: gsm.rssi_dbm.map(|_| gsm),
        wcdma: wcdma.rscp_dbm.or(wcdma.ecno_tenths_db).map(|_| wcdma),
        lte: lte.rsrp_dbm.or(lte.rsrq_tenths_db).map(|_| lte),
        nr: nr.rsrp_dbm.or(nr.rsrq_tenths_db).map(|_| nr),
        td_scdma: None,
        cdma: None,
        evdo: None,
    }
}
