//! Which changes of signal a client wants to hear of.
//!
//! Quality and noise never change here, so only the settings for power are read.

use std::collections::BTreeMap;

use crate::modem::network::Signal;
use crate::modem::network::Technology::{self, Gsm, Lte, Nr, Umts};
use crate::qmi::outcome::Error;
use crate::qmi::tlv::{List8, Tlvs};

const MAX_EVENT_THRESHOLDS: usize = 5;

#[derive(Clone, Copy)]
enum Measure {
    Rssi,
    Rscp,
    Rsrp,
}

impl Measure {
    fn tenths_of_dbm(self, signal: Signal) -> i32 {
        10 * i32::from(match self {
            Self::Rssi => signal.rssi_dbm,
            Self::Rscp => signal.rscp_dbm(),
            Self::Rsrp => signal.rsrp_dbm(),
        })
    }
}

/// In tenths of a dB.
#[derive(Clone)]
enum Trigger {
    Thresholds(Vec<i32>),
    Delta(u32),
}

impl Trigger {
    /// From levels that count `tenths` each.
    fn thresholds(List8(levels): List8<impl Into<i32>>, tenths: i32) -> Result<Self, Error> {
        if levels.is_empty() {
            return Err(Error::NoThresholds);
        }
        Ok(Self::Thresholds(levels.into_iter().map(|level| level.into() * tenths).collect()))
    }

    fn fires(&self, old: i32, new: i32) -> bool {
        match self {
            Self::Thresholds(levels) => levels.iter().any(|level| (old < *level) != (new < *level)),
            Self::Delta(delta) => old != new && old.abs_diff(new) >= *delta,
        }
    }
}

#[derive(Clone)]
struct Watch {
    technologies: Vec<Technology>,
    measure: Measure,
    trigger: Trigger,
}

#[derive(Clone, Default)]
pub struct Monitor {
    /// By the TLV type that set each.
    watches: BTreeMap<u8, Watch>,
    /// The signal when it was last news.
    known: Option<Signal>,
}

impl Monitor {
    pub fn is_news(&mut self, signal: Option<Signal>) -> bool {
        let news = match (self.known, signal) {
            (Some(old), Some(new)) if old.technology == new.technology => {
                self.watches.values().any(|Watch { technologies, measure, trigger }| {
                    technologies.contains(&new.technology)
                        && trigger.fires(measure.tenths_of_dbm(old), measure.tenths_of_dbm(new))
                })
            }
            (old, new) => old != new && !self.watches.is_empty(),
        };
        if news {
            self.known = signal;
        }
        news
    }

    /// Set Event Report, where each setting starts with a switch.
    pub fn configure_events(&mut self, tlvs: &Tlvs, now: Option<Signal>) -> Result<(), Error> {
        self.known = now;
        if let Some((on, levels)) = tlvs.optional::<(bool, List8<i8>)>(0x10)? {
            if levels.0.len() > MAX_EVENT_THRESHOLDS {
                return Err(Error::TooLong);
            }
            // Modems want thresholds even to switch the reports off.
            self.watch(
                0x10,
                &[Gsm, Umts, Lte, Nr],
                Measure::Rssi,
                Trigger::thresholds(levels, 10)?,
            );
            self.watches.retain(|kind, _| on || *kind != 0x10);
        }
        for (kind, technologies, measure) in
            [(0x13, &[Gsm, Umts, Lte, Nr][..], Measure::Rssi), (0x1C, &[Lte], Measure::Rsrp)]
        {
            match tlvs.optional::<(bool, u8)>(kind)? {
                Some((true, db)) => {
                    self.watch(kind, technologies, measure, Trigger::Delta(10 * u32::from(db)));
                }
                Some((false, _)) => _ = self.watches.remove(&kind),
                None => {}
            }
        }
        Ok(())
    }

    /// Config Signal Info, in whole dB.
    pub fn configure(&mut self, tlvs: &Tlvs, now: Option<Signal>) -> Result<(), Error> {
        self.known = now;
        if let Some(levels) = tlvs.optional::<List8<i8>>(0x10)? {
            self.watch(0x10, &[Gsm, Umts, Lte], Measure::Rssi, Trigger::thresholds(levels, 10)?);
        }
        if let Some(levels) = tlvs.optional::<List8<i16>>(0x16)? {
            self.watch(0x16, &[Lte, Nr], Measure::Rsrp, Trigger::thresholds(levels, 10)?);
        }
        Ok(())
    }

    /// Its second version, in tenths. Each list's type is followed by that of a delta.
    pub fn configure_by_technology(
        &mut self,
        tlvs: &Tlvs,
        now: Option<Signal>,
    ) -> Result<(), Error> {
        self.known = now;
        for (kind, technology, measure) in [
            (0x1C, Gsm, Measure::Rssi),
            (0x1E, Umts, Measure::Rssi),
            (0x22, Lte, Measure::Rssi),
            (0x28, Lte, Measure::Rsrp),
            (0x35, Nr, Measure::Rsrp),
            (0x3A, Umts, Measure::Rscp),
        ] {
            let trigger =
                match (tlvs.optional::<List8<i16>>(kind)?, tlvs.optional::<u16>(kind + 1)?) {
                    (None, None) => continue,
                    (Some(levels), None) => Trigger::thresholds(levels, 1)?,
                    (None, Some(delta)) => Trigger::Delta(delta.into()),
                    (Some(_), Some(_)) => return Err(Error::InvalidArgument),
                };
            self.watch(kind, &[technology], measure, trigger);
        }
        Ok(())
    }

    fn watch(&mut self, kind: u8, technologies: &[Technology], measure: Measure, trigger: Trigger) {
        self.watches.insert(kind, Watch { technologies: technologies.into(), measure, trigger });
    }
}
