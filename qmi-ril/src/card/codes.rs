//! PINs and PUKs. Each is sent once, through whichever service reported the card.

use std::ops::RangeInclusive;

use ril_sdk::wit::card::{ApplicationState, PinState};
use ril_sdk::wit::sim::{PinChange, PinEntry, PukEntry};
use ril_sdk::wit::{Errno, Failure, FailureDetail};

use super::{SETTLING_TIME, failure, on_change, settled};
use crate::error::{Error, code};
use crate::messages::{Tries, dms, uim};
use crate::modem::Modem;
use crate::wire::{Request, Text};

const PIN1: u8 = 1;
const UNIVERSAL_PIN: u8 = 3;

const PIN_DIGITS: RangeInclusive<usize> = 4..=8;
const PUK_DIGITS: RangeInclusive<usize> = 8..=8;

/// Which code an attempt counts against.
#[derive(Clone, Copy, PartialEq)]
enum Code {
    Pin,
    Puk,
}

pub async fn enter_pin(modem: &Modem, entry: PinEntry) -> Result<(), Failure> {
    let pin = digits(entry.pin, PIN_DIGITS)?;
    let (attempt, session) = Attempt::prepare(modem, Code::Pin, entry.aid).await?;
    let pin_id = attempt.pin_id;
    match session {
        Some(session) => {
            let codes = uim::Pin { pin_id, pin_value: pin };
            attempt.make(uim::VerifyPin { session, codes }, |it| it.tries).await
        }
        None => {
            attempt.make(dms::VerifyPin { codes: dms::Pin { pin_id, pin } }, |it| it.tries).await
        }
    }
}

pub async fn enter_puk(modem: &Modem, entry: PukEntry) -> Result<(), Failure> {
    let (puk, new_pin) = (digits(entry.puk, PUK_DIGITS)?, digits(entry.new_pin, PIN_DIGITS)?);
    let (attempt, session) = Attempt::prepare(modem, Code::Puk, entry.aid).await?;
    let codes = dms::Unblocking { pin_id: attempt.pin_id, puk, new_pin };
    match session {
        Some(session) => attempt.make(uim::UnblockPin { session, codes }, |it| it.tries).await,
        None => attempt.make(dms::UnblockPin { codes }, |it| it.tries).await,
    }
}

pub async fn change_pin(modem: &Modem, change: PinChange) -> Result<(), Failure> {
    let old_pin = digits(change.old_pin, PIN_DIGITS)?;
    let new_pin = digits(change.new_pin, PIN_DIGITS)?;
    let (attempt, session) = Attempt::prepare(modem, Code::Pin, change.aid).await?;
    let codes = dms::PinChange { pin_id: attempt.pin_id, old_pin, new_pin };
    match session {
        Some(session) => attempt.make(uim::ChangePin { session, codes }, |it| it.tries).await,
        None => attempt.make(dms::ChangePin { codes }, |it| it.tries).await,
    }
}

/// A code that cannot be right must not cost an attempt.
fn digits(code: String, length: RangeInclusive<usize>) -> Result<Text<u8>, Errno> {
    let valid = length.contains(&code.len()) && code.bytes().all(|it| it.is_ascii_digit());
    valid.then(|| Text::new(code)).ok_or(Errno::InvalidArguments)
}

struct Attempt<'a> {
    modem: &'a Modem,
    code: Code,
    pin_id: u8,
    unlocks: bool,
}

impl<'a> Attempt<'a> {
    async fn prepare(
        modem: &'a Modem,
        code: Code,
        aid: Option<Vec<u8>>,
    ) -> Result<(Self, Option<uim::Session>), Failure> {
        let card = settled(modem).await?;
        let (application, session) = card.select(aid)?;
        let (pin_id, pin) = if application.pin1_replaced {
            (UNIVERSAL_PIN, card.status.universal_pin)
        } else {
            (PIN1, application.pin1)
        };
        // The modem's error would be the same as for a last wrong try.
        if let (PinState::PermanentlyBlocked, _) | (PinState::Blocked, Code::Pin) =
            (pin.state, code)
        {
            return Err(Errno::InvalidSimState.into());
        }
        let unlocks = application.state != ApplicationState::Ready;
        Ok((Self { modem, code, pin_id, unlocks }, session))
    }

    async fn make<R: Request>(
        self,
        request: R,
        tries: fn(R::Reply) -> Option<Tries>,
    ) -> Result<(), Failure> {
        let link = &self.modem.link;
        let response = link.exchange(link.client(R::SERVICE)?, request).await;
        self.conclude(response.verdict, response.reply.and_then(tries))
    }

    fn conclude(self, verdict: Result<(), Error>, tries: Option<Tries>) -> Result<(), Failure> {
        use code::*;
        if verdict.is_ok() && self.unlocks {
            self.modem.card.settling_until.set(self.modem.env.now() + SETTLING_TIME);
        }
        on_change(self.modem);
        let tries_left = tries.map(|tries| match self.code {
            Code::Pin => tries.verify_retries_left,
            Code::Puk => tries.unblock_retries_left,
        });
        verdict.map_err(|error| match error {
            Error::Refused(WRONG_PIN) => Failure {
                code: Errno::PasswordIncorrect,
                detail: tries_left.map(FailureDetail::TriesLeft),
            },
            Error::Refused(PIN_BLOCKED | PIN_BLOCKED_FOR_GOOD) => {
                Errno::PasswordIncorrect.with(FailureDetail::TriesLeft(0))
            }
            // The card wanted no such code, and did not judge it.
            Error::Refused(ACCESS_DENIED | NO_EFFECT | WRONG_STATE) => {
                error.named(Errno::OperationNotAllowed)
            }
            _ => failure(error),
        })
    }
}
