//! The signal: as the modem reports it, or by asking one that reports nothing.

use std::cell::Cell;
use std::time::Duration;

use ril_wit::signal::SignalStrength;
use ril_wit::{Failure, RadioState, requests};
use rilhost_runtime::Epoch;
use serde::{Deserialize, Serialize};

use crate::tracker::{Again, Stale};
use crate::{Change, Phone};

/// Android's own period.
const POLL_PERIOD: Duration = Duration::from_secs(20);

/// How well the serving cell is heard. `signal-strength` has every measurement.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Signal {
    /// All received power.
    pub rssi_dbm: Option<i16>,
    /// The power of the reference signal, on LTE and NR.
    pub rsrp_dbm: Option<i16>,
}

impl From<SignalStrength> for Signal {
    fn from(strength: SignalStrength) -> Self {
        let SignalStrength { rssi_dbm, gsm, wcdma, lte, nr, cdma, evdo, td_scdma: _ } = strength;
        Self {
            rssi_dbm: rssi_dbm
                .or_else(|| lte?.rssi_dbm)
                .or_else(|| wcdma?.rssi_dbm)
                .or_else(|| gsm?.rssi_dbm)
                .or_else(|| cdma?.rssi_dbm)
                .or_else(|| evdo?.rssi_dbm),
            rsrp_dbm: lte.and_then(|lte| lte.rsrp_dbm).or_else(|| nr?.rsrp_dbm),
        }
    }
}

#[derive(Default)]
pub struct SignalTracker {
    pub stale: Stale,
    reported_in: Cell<Option<Epoch>>,
}

impl Phone {
    pub(crate) fn on_signal(&self, strength: SignalStrength, epoch: Epoch) {
        self.0.signal.reported_in.set(Some(epoch));
        self.publish_signal(strength.into());
    }

    pub(crate) async fn track_signal(&self) -> ! {
        self.0.signal.stale.track(async || self.refresh_signal().await).await
    }

    async fn refresh_signal(&self) -> Result<Again, Failure> {
        if self.radio_state() != RadioState::On {
            self.publish_signal(Signal::default());
            return Ok(None);
        }
        self.publish_signal(self.0.radio.send(requests::SignalStrength).await?.into());
        let epoch = self.0.radio.presence().borrow().epoch;
        Ok((self.0.signal.reported_in.get() != Some(epoch)).then_some(POLL_PERIOD))
    }

    fn publish_signal(&self, signal: Signal) {
        self.publish(signal, |state| &mut state.signal, Change::Signal);
    }
}
