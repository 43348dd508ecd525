//! The PIN operations, which DMS and UIM offer in the same layouts.

use super::outcome::{Error, Outcome, done};
use super::tlv::{List8, Tlvs};
use crate::modem::card::{CardState, CardStatus, Pin};
use crate::modem::{Modem, Refusal};

/// The [`status`] of a PIN that the card does not have.
pub const ABSENT: (u8, u8, u8) = (0, 0, 0);

const PIN1: u8 = 1;
const PUK_DIGITS: usize = 8;

type Digits = List8<u8>;

/// The PIN's state, and the tries left for it and for the PUK.
pub fn status(card: CardStatus) -> (u8, u8, u8) {
    let state = match card.state {
        CardState::Absent | CardState::Unpowered => 0,
        CardState::PinRequired => 1,
        CardState::Ready if card.pin_enabled => 2,
        CardState::Ready => 3,
        CardState::PukRequired => 4,
        CardState::Blocked => 5,
    };
    (state, card.pin_attempts, card.puk_attempts)
}

pub fn set_protection(modem: &mut Modem, (id, on, pin): (u8, bool, Digits)) -> Outcome {
    let pin = parse(&pin)?;
    attempt(modem, id, Error::NoEffect, |modem| modem.set_pin_enabled(on, &pin))
}

pub fn verify(modem: &mut Modem, (id, pin): (u8, Digits)) -> Outcome {
    let pin = parse(&pin)?;
    let needless =
        if modem.card_status().pin_enabled { Error::NoEffect } else { Error::AccessDenied };
    attempt(modem, id, needless, |modem| modem.enter_pin(&pin))
}

pub fn unblock(modem: &mut Modem, (id, puk, new): (u8, Digits, Digits)) -> Outcome {
    let (List8(puk), new) = (puk, parse(&new)?);
    if puk.len() != PUK_DIGITS || !puk.iter().all(u8::is_ascii_digit) {
        return Err(Error::InvalidArgument.into());
    }
    let puk = String::from_utf8_lossy(&puk);
    attempt(modem, id, Error::AccessDenied, |modem| modem.enter_puk(&puk, &new))
}

pub fn change(modem: &mut Modem, (id, old, new): (u8, Digits, Digits)) -> Outcome {
    let (old, new) = (parse(&old)?, parse(&new)?);
    attempt(modem, id, Error::AccessDenied, |modem| modem.change_pin(&old, new))
}

fn parse(List8(digits): &Digits) -> Result<Pin, Error> {
    String::from_utf8_lossy(digits).parse().map_err(|_| Error::InvalidArgument)
}

/// Runs `operation`. `needless` is the error if the lock's state gives it no meaning.
fn attempt(
    modem: &mut Modem,
    id: u8,
    needless: Error,
    operation: impl FnOnce(&mut Modem) -> Result<(), Refusal>,
) -> Outcome {
    if id != PIN1 {
        return Err(Error::InvalidPinId.into());
    }
    modem.require_card()?;
    let before = modem.card_state();
    let Err(refusal) = operation(modem) else { return done() };
    let card = modem.card_status();
    let error = match (refusal, card.state) {
        (_, CardState::Blocked) => Error::PinBlockedForGood,
        (Refusal::WrongPassword, after) if after == before => Error::WrongPin,
        (_, CardState::PukRequired) => Error::PinBlocked,
        (Refusal::NotAllowed, _) => needless,
        _ => Error::AccessDenied,
    };
    Err(error.with(Tlvs::one(0x10, (card.pin_attempts, card.puk_attempts))))
}
