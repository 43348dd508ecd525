//! The modem's identity, and keeping its radio on.

use std::cell::Cell;

use ril_wit::requests::{BasebandVersion, GetImei, RadioPower};
use ril_wit::switches::Power;
use ril_wit::{Failure, RadioState, Request, modem};

use crate::Phone;
use crate::tracker::{Again, Stale, optional};

#[derive(Default)]
pub struct ModemTracker {
    pub stale: Stale,
    pub wanted_off: Cell<bool>,
}

impl ModemTracker {
    /// A client that switches the radio off means it to stay so, through a reboot of the modem too.
    /// Gives what was wished before, if `request` is a new wish.
    pub fn note_wish(&self, request: &Request) -> Option<bool> {
        match request {
            Request::Modem(modem::Request::RadioPower(power)) => {
                Some(self.wanted_off.replace(!power.on))
            }
            Request::Modem(modem::Request::Shutdown) => Some(self.wanted_off.replace(true)),
            _ => None,
        }
    }
}

impl Phone {
    pub(crate) async fn track_modem(&self) -> ! {
        self.0.modem.stale.track(async || self.refresh_modem().await).await
    }

    async fn refresh_modem(&self) -> Result<Again, Failure> {
        if self.radio_state() == RadioState::Unavailable {
            return Ok(None);
        }
        let radio = &self.0.radio;
        let (imei, baseband) = tokio::join!(radio.send(GetImei), radio.send(BasebandVersion));
        let identity = (optional(imei)?, optional(baseband)?);
        self.0.state.send_modify(|state| (state.imei, state.baseband) = identity);

        let on = !self.0.modem.wanted_off.get();
        if self.radio_state() == if on { RadioState::Off } else { RadioState::On } {
            radio.send(RadioPower(Power { on })).await?;
        }
        Ok(None)
    }
}
