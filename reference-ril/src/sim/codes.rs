//! The PIN and the PUK. Each wrong try counts, so a code is sent once, and only where it fits.

use std::ops::RangeInclusive;
use std::time::Duration;

use ril_sdk::at::{Command, Error, Reply, cme};
use ril_sdk::wit::sim::{PinChange, PinEntry, PukEntry};
use ril_sdk::wit::{Errno, Failure, FailureDetail};

use super::{Card, failure, read};
use crate::modem::Modem;
use crate::text::is_decimal;

const PIN_DIGITS: RangeInclusive<usize> = 4..=8;
const PUK_DIGITS: RangeInclusive<usize> = 8..=8;

/// Some modems answer only when the unlocked card has started.
const TIMEOUT: Duration = Duration::from_secs(30);

/// The tries that remain, where the modem tells.
#[derive(Default)]
pub struct Tries {
    pub pin: Option<u8>,
    pub puk: Option<u8>,
}

pub async fn enter_pin(modem: &Modem, entry: PinEntry) -> Result<(), Failure> {
    let command = Command::new("AT+CPIN").string(code(&entry.pin, PIN_DIGITS)?);
    present(modem, command, Card::NeedsPin).await
}

pub async fn enter_puk(modem: &Modem, entry: PukEntry) -> Result<(), Failure> {
    let command = Command::new("AT+CPIN")
        .string(code(&entry.puk, PUK_DIGITS)?)
        .string(code(&entry.new_pin, PIN_DIGITS)?);
    present(modem, command, Card::NeedsPuk).await
}

pub async fn change_pin(modem: &Modem, change: PinChange) -> Result<(), Failure> {
    let command = Command::new("AT+CPWD")
        .string("SC")
        .string(code(&change.old_pin, PIN_DIGITS)?)
        .string(code(&change.new_pin, PIN_DIGITS)?);
    present(modem, command, Card::Ready).await
}

fn code(digits: &str, length: RangeInclusive<usize>) -> Result<&str, Errno> {
    let is_valid = length.contains(&digits.len()) && is_decimal(digits);
    if is_valid { Ok(digits) } else { Err(Errno::InvalidArguments) }
}

/// +CPIN spends a try of whichever code the modem is waiting for, hence the `needed` state.
async fn present(modem: &Modem, command: Command, needed: Card) -> Result<(), Failure> {
    let card = read(modem).await?;
    if card != needed {
        return Err(card.errno().into());
    }
    // The reading queues behind the code, and so happens even if this request is cancelled.
    modem.sim.check();
    let Err(error) = modem.send(command.timeout(TIMEOUT)).await else { return Ok(()) };
    let tries = match error {
        Error::Cme(cme::INCORRECT_PASSWORD) => {
            let tries = tries_left(modem).await.unwrap_or_default();
            if needed == Card::NeedsPuk { tries.puk } else { tries.pin }
        }
        // How some modems report the last wrong PIN.
        Error::Cme(cme::SIM_PUK_REQUIRED) if needed != Card::NeedsPuk => Some(0),
        Error::Cme(cme::NOT_ALLOWED) => return Err(error.reported_as(Errno::OperationNotAllowed)),
        _ => return Err(failure(error)),
    };
    Err(Failure { code: Errno::PasswordIncorrect, detail: tries.map(FailureDetail::TriesLeft) })
}

pub async fn tries_left(modem: &Modem) -> Result<Tries, Error> {
    if let Some(reply) = modem.try_send("AT+CPINR").await? {
        return Ok(Tries { pin: retries(&reply, "SIM PIN"), puk: retries(&reply, "SIM PUK") });
    }
    // Quectel's `+QPINC: "SC",<pin>,<puk>`.
    let reply = modem.try_send("AT+QPINC=\"SC\"").await?.unwrap_or_default();
    let counter = |index| reply.line().ok()?.fields().at(index).number();
    Ok(Tries { pin: counter(1), puk: counter(2) })
}

/// `+CPINR: <code>,<retries>[,<default retries>]`, TS 27.007 clause 8.65.
fn retries(reply: &Reply, code: &str) -> Option<u8> {
    let line = reply.lines().iter().find(|line| line.fields().at(0).text() == code)?;
    line.fields().at(1).number()
}
