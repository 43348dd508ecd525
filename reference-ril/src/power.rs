//! The radio's power: +CFUN, TS 27.007 clause 8.2.

use std::rc::Rc;
use std::time::Duration;

use ril_sdk::at::{Command, Error, Line, cme};
use ril_sdk::wit::{Errno, Failure, RadioState};

use crate::modem::Modem;

const MINIMUM: u8 = 0;
const FULL: u8 = 1;
/// No radio, but unlike `MINIMUM` it keeps the card powered.
const FLIGHT_MODE: u8 = 4;

/// The modem leaves the network first.
const TIMEOUT: Duration = Duration::from_secs(50);

pub async fn read(modem: &Modem) -> Result<RadioState, Error> {
    parse(modem.send("AT+CFUN?").await?.line()?).ok_or(Error::InvalidResponse)
}

pub async fn set(modem: Rc<Modem>, on: bool) -> Result<(), Failure> {
    let wanted = if on { RadioState::On } else { RadioState::Off };
    let present = match read(&modem).await {
        Err(error) if error.is_refusal() => modem.env.radio_state(),
        present => present?,
    };
    note(&modem, present);
    if present == wanted {
        return Ok(());
    }
    let outcome = switch(&modem, on).await;
    // A change that timed out, or even one that was refused, may have happened all the same.
    note(&modem, if outcome.is_ok() { wanted } else { read(&modem).await.unwrap_or(present) });
    outcome.map_err(|error| match error {
        Error::Cme(cme::NOT_ALLOWED) => error.reported_as(Errno::OperationNotAllowed),
        _ => error.into(),
    })
}

async fn switch(modem: &Modem, on: bool) -> Result<(), Error> {
    let command = |level: u8| Command::new("AT+CFUN").number(level).timeout(TIMEOUT);
    if on {
        modem.send(command(FULL)).await?;
    } else if modem.try_send(command(FLIGHT_MODE)).await?.is_none() {
        modem.send(command(MINIMUM)).await?;
    }
    Ok(())
}

pub fn on_unsolicited(modem: &Modem, line: &Line) {
    if line.name() == Some("+CFUN")
        && let Some(state) = parse(line)
    {
        note(modem, state);
    }
}

pub fn note(modem: &Modem, state: RadioState) {
    // Only a new session makes the radio available.
    if [RadioState::Unavailable, state].contains(&modem.env.radio_state()) {
        return;
    }
    modem.env.set_radio_state(state);
    // The card may have lost or gained power with the radio, and settings go with the card.
    modem.sim.check();
    if state == RadioState::On {
        modem.reports.renew();
        modem.sms.renew();
    }
}

fn parse(line: &Line) -> Option<RadioState> {
    let level: u8 = line.fields().at(0).number()?;
    Some(if level == FULL { RadioState::On } else { RadioState::Off })
}
