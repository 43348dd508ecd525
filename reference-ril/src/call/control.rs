//! Placing, taking and ending calls: TS 27.007 clauses 6.2, 6.5 and 7.13.

use std::time::Duration;

use ril_sdk::at::{CallResult, Command, Error, cme};
use ril_sdk::wit::call::{Call, CallState, ClirOverride, Dial};
use ril_sdk::wit::{Errno, Failure};

use super::list::{is_ringing, list};
use super::on_change;
use crate::modem::Modem;

/// Some modems answer `ATD` only when the far end does.
const DIAL_TIMEOUT: Duration = Duration::from_secs(100);

/// Clearing a call waits up to 30 seconds for the network (T305, TS 24.008 table 11.3).
const TIMEOUT: Duration = Duration::from_secs(45);

pub async fn dial(modem: &Modem, dial: Dial) -> Result<(), Failure> {
    if dial.uus.is_some() {
        return Err(Errno::RequestNotSupported.into());
    }
    let modifiers = match dial.clir {
        None => ";",
        Some(ClirOverride::Hide) => "I;",
        Some(ClirOverride::Show) => "i;",
    };
    let command = Command::dial(&dial.number, modifiers).timeout(DIAL_TIMEOUT);
    let Err(error) = change(modem, command).await else { return Ok(()) };
    let errno = match error {
        // The call was placed and has ended; `last-call-fail-cause` says why.
        Error::Call(CallResult::Busy | CallResult::NoAnswer) => return Ok(()),
        Error::Call(CallResult::NoDialtone) | Error::Cme(cme::NO_NETWORK) => Errno::NoNetworkFound,
        Error::Cme(cme::NOT_ALLOWED | cme::EMERGENCY_ONLY) => Errno::OperationNotAllowed,
        Error::Cme(cme::DIAL_STRING_TOO_LONG | cme::INVALID_DIAL_STRING) => Errno::InvalidArguments,
        _ => return Err(error.into()),
    };
    Err(error.reported_as(errno))
}

pub async fn answer(modem: &Modem) -> Result<(), Failure> {
    change(modem, Command::new("ATA").timeout(TIMEOUT)).await.map_err(failure)
}

pub async fn switch(modem: &Modem) -> Result<(), Failure> {
    change(modem, hold_service(2)).await.map_err(failure)
}

pub async fn hang_up(modem: &Modem, index: u8) -> Result<(), Failure> {
    // `1x`: the digit 1 and then the index.
    let operation = format!("1{index}").parse().ok().filter(|_| index > 0);
    let operation = operation.ok_or(Errno::InvalidCallId)?;
    release(modem, operation, |call| call.index == index, Errno::InvalidCallId).await
}

pub async fn hang_up_waiting_or_held(modem: &Modem) -> Result<(), Failure> {
    let is_meant = |call: &Call| is_ringing(call) || call.state == CallState::Holding;
    release(modem, 0, is_meant, Errno::InvalidState).await
}

pub async fn hang_up_foreground(modem: &Modem) -> Result<(), Failure> {
    use CallState::{Active, Alerting, Dialing};
    release(modem, 1, |call| matches!(call.state, Active | Dialing | Alerting), Errno::InvalidState)
        .await
}

pub async fn refuse_as_busy(modem: &Modem) -> Result<(), Failure> {
    // With no call ringing, the same command would end the held ones.
    if !list(modem).await?.iter().any(is_ringing) {
        return Err(Errno::InvalidState.into());
    }
    release(modem, 0, is_ringing, Errno::InvalidState).await
}

/// Ends calls with +CHLD. Many modems refuse that for a call that is not yet connected, so +CHUP
/// follows, provided that it can end no call but those meant.
async fn release(
    modem: &Modem,
    operation: u32,
    is_meant: impl Fn(&Call) -> bool,
    if_none_is: Errno,
) -> Result<(), Failure> {
    let refusal = match change(modem, hold_service(operation)).await {
        Err(error) if error.is_refusal() => error,
        outcome => return Ok(outcome?),
    };
    let calls = list(modem).await?;
    let (meant, others): (Vec<_>, Vec<_>) =
        calls.iter().filter(|call| call.voice).partition(|call| is_meant(call));
    if meant.is_empty() {
        Err(refusal.reported_as(if_none_is))
    } else if others.is_empty() {
        hang_up_all(modem).await.map_err(failure)
    } else {
        Err(failure(refusal))
    }
}

async fn hang_up_all(modem: &Modem) -> Result<(), Error> {
    match change(modem, Command::new("AT+CHUP").timeout(TIMEOUT)).await {
        Err(error) if error.is_refusal() => {
            // Otherwise a modem may answer OK and leave a voice call up (TS 27.007 clause 6.20).
            modem.try_send("AT+CVHU=0").await?;
            change(modem, Command::new("ATH").timeout(TIMEOUT)).await
        }
        outcome => outcome,
    }
}

fn hold_service(operation: u32) -> Command {
    Command::new("AT+CHLD").number(operation).timeout(TIMEOUT)
}

/// A modem does not report what it was told to do, and even a failure may have ended a call.
async fn change(modem: &Modem, command: Command) -> Result<(), Error> {
    let outcome = modem.send(command).await;
    if outcome != Err(Error::InvalidArgument) {
        on_change(modem);
    }
    outcome.map(drop)
}

fn failure(error: Error) -> Failure {
    match error {
        Error::Call(_) | Error::Cme(cme::NOT_ALLOWED) => error.reported_as(Errno::InvalidState),
        _ => error.into(),
    }
}
