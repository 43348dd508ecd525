//! Signal quality and indicators (TS 27.007 8.5, 8.69, 8.9 and 8.10).

use super::Context;
use crate::at::outcome::{Code, Failure, Outcome, Reply, reply};
use crate::at::settings::IndicatorSettings;
use crate::at::syntax::Form;
use crate::modem::Modem;
use crate::modem::calls::{Call, CallState};
use crate::modem::network::{Service, Signal, Technology};

/// Names and highest values. The last two are from the Bluetooth hands-free profile.
const INDICATORS: [(&str, u8); 7] = [
    ("signal", 5),
    ("service", 1),
    ("call", 1),
    ("roam", 1),
    ("smsfull", 1),
    ("callsetup", 3),
    ("callheld", 2),
];

/// The value of each of [`INDICATORS`].
pub type Levels = [i16; INDICATORS.len()];

pub fn levels(modem: &Modem) -> Levels {
    let calls = modem.calls();
    let has = |state| calls.iter().any(|call| call.state == state);
    let setup = calls.iter().find_map(|call| match call.state {
        CallState::Incoming | CallState::Waiting => Some(1),
        CallState::Dialing => Some(2),
        CallState::Alerting => Some(3),
        CallState::Active | CallState::Held => None,
    });
    let held = match (has(CallState::Held), has(CallState::Active)) {
        (false, _) => 0,
        (true, true) => 1,
        (true, false) => 2,
    };
    [
        modem.signal().map_or(0, |signal| (rssi(signal) + 4) / 6),
        modem.service().is_registered().into(),
        calls.iter().any(Call::is_established).into(),
        (modem.service() == Service::Roaming).into(),
        modem.is_receive_memory_full().into(),
        setup.unwrap_or(0),
        held,
    ]
}

/// `+CIEV` for each indicator that differs.
pub fn changes(old: &Levels, new: &Levels) -> Vec<Code> {
    let changed = (1..).zip(old.iter().zip(new)).filter(|(_, (old, new))| old != new);
    changed.map(|(index, (_, new))| format!("+CIEV: {index},{new}").into()).collect()
}

/// `<rssi>` of `+CSQ`.
fn rssi(signal: Signal) -> i16 {
    (signal.rssi_dbm + 113) / 2
}

/// `+CSQ`.
pub fn signal_quality(context: &Context, form: Form) -> Outcome {
    match form {
        Form::Run => reply!("+CSQ: {},99", context.modem.signal().map_or(99, rssi)),
        Form::Test => reply!("+CSQ: (0-31,99),(0-7,99)"),
        Form::Read | Form::Set(_) => Err(Failure::Syntax),
    }
}

/// `+CESQ`. Each scale counts steps up from the floor that the standard gives it.
pub fn extended_signal_quality(context: &Context, form: Form) -> Outcome {
    let signal = match (form, context.modem.signal()) {
        (Form::Run, Some(signal)) => signal,
        (Form::Run, None) => return reply!("+CESQ: 99,99,255,255,255,255,255,255,255"),
        (Form::Test, _) => {
            return reply!(
                "+CESQ: (0-63,99),(0-7,99),(0-96,255),(0-49,255),(0-34,255),(0-97,255),\
                 (0-126,255),(0-126,255),(0-127,255)"
            );
        }
        (Form::Read | Form::Set(_), _) => return Err(Failure::Syntax),
    };
    let (quality, rsrp) = (Signal::QUALITY_DB, signal.rsrp_dbm());
    match signal.technology {
        Technology::Gsm => {
            let rxlev = (signal.rssi_dbm + 111).max(0);
            reply!("+CESQ: {rxlev},99,255,255,255,255,255,255,255")
        }
        Technology::Umts => {
            let (rscp, ecno) = ((signal.rscp_dbm() + 121).max(0), 2 * quality + 49);
            reply!("+CESQ: 99,99,{rscp},{ecno},255,255,255,255,255")
        }
        Technology::Lte => {
            reply!("+CESQ: 99,99,255,255,{},{},255,255,255", 2 * quality + 40, rsrp + 141)
        }
        Technology::Nr => {
            let (rsrq, sinr) = (2 * quality + 87, 2 * Signal::SINR_DB + 47);
            reply!("+CESQ: 99,99,255,255,255,255,{rsrq},{},{sinr}", rsrp + 157)
        }
    }
}

/// `+CIND`. The host can set none of the indicators.
pub fn control(context: &Context, form: Form) -> Outcome {
    match form {
        Form::Read => {
            reply!("+CIND: {}", levels(context.modem).map(|level| level.to_string()).join(","))
        }
        Form::Test => {
            let ranges = INDICATORS.map(|(name, highest)| format!("(\"{name}\",(0-{highest}))"));
            reply!("+CIND: {}", ranges.join(","))
        }
        Form::Set(_) => Err(Failure::NOT_SUPPORTED),
        Form::Run => Err(Failure::Syntax),
    }
}

/// `+CMER`. There is no keypad and no display.
pub fn event_reporting(context: &mut Context, form: Form) -> Outcome {
    let settings = &mut context.settings.indicators;
    match form {
        Form::Set(values) => {
            let [mode, keypad, display, indicators, buffer] = values.take()?;
            for fixed in [keypad, display, buffer] {
                fixed.number_or(0, 0..=0)?;
            }
            *settings = IndicatorSettings {
                mode: mode.number_or(0, 0..=3)?,
                indicators: indicators.number_or(0, 0..=1)?,
            };
            Ok(Reply::Done)
        }
        Form::Read => reply!("+CMER: {},0,0,{},0", settings.mode, settings.indicators),
        Form::Test => reply!("+CMER: (0-3),(0),(0),(0,1),(0)"),
        Form::Run => Err(Failure::Syntax),
    }
}
