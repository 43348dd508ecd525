//! The radio's state and power: +CFUN, clause 8.2.

use std::time::Duration;

use ril_sdk::at::{Command, Error, Loss};
use ril_sdk::wit::modem::{RestartNotice, Unsolicited};
use ril_sdk::wit::{Failure, RadioState};

use crate::Plugin;

const FULL: u8 = 1;
/// No radio, but the card keeps its power.
const FLIGHT_MODE: u8 = 4;

/// The modem leaves the network before it answers.
const POWER_TIMEOUT: Duration = Duration::from_secs(50);
const RETRY_PAUSE: Duration = Duration::from_secs(1);

impl Plugin {
    /// Makes the radio available, unless the modem is lost first. One that is still starting
    /// refuses commands for a while.
    pub(crate) async fn bring_up(&self) {
        while let Err(error) = self.greet().await
            && !matches!(error, Error::Interrupted | Error::Unavailable)
        {
            self.env.sleep(RETRY_PAUSE).await;
        }
    }

    /// Leaves the power as it is: an earlier instance may have left a call up.
    async fn greet(&self) -> Result<(), Error> {
        self.at.send("ATE0").await?;
        self.at.send("AT+CMEE=1").await?;
        self.report_radio_state().await
    }

    pub(crate) fn on_loss(&self, loss: Loss) {
        self.env.set_radio_state(RadioState::Unavailable);
        if loss == Loss::Restarted {
            self.env.unsolicited(Unsolicited::ModemRestart(RestartNotice { reason: None }));
        }
    }

    /// Is seen through, so that the change is reported even if the request is cancelled.
    pub(crate) async fn set_power(&self, on: bool) -> Result<(), Failure> {
        let (plugin, level) = (self.clone(), if on { FULL } else { FLIGHT_MODE });
        self.env.see_through(async move { Ok(plugin.switch(level).await?) }).await
    }

    async fn switch(&self, level: u8) -> Result<(), Error> {
        let command = Command::new("AT+CFUN").number(level).timeout(POWER_TIMEOUT);
        let switched = self.at.send(command).await;
        // A command that failed or timed out may have taken effect all the same.
        let reported = self.report_radio_state().await;
        switched.and(reported)
    }

    async fn report_radio_state(&self) -> Result<(), Error> {
        let reply = self.at.send("AT+CFUN?").await?;
        let level: u8 = reply.line()?.fields().at(0).number().ok_or(Error::InvalidResponse)?;
        self.env.set_radio_state(if level == FULL { RadioState::On } else { RadioState::Off });
        Ok(())
    }
}
