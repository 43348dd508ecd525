//! The SIM's presence and its PIN (ETSI TS 102 221 11.1.9 to 11.1.13).

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Modem, Radio, Refusal, identity};

pub const PIN_ATTEMPTS: u8 = 3;
pub const PUK_ATTEMPTS: u8 = 10;

/// Four to eight digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pin(String);

/// The text is not a PIN.
#[derive(Debug, thiserror::Error)]
#[error("a PIN has 4 to 8 digits")]
pub struct InvalidPin;

impl FromStr for Pin {
    type Err = InvalidPin;

    fn from_str(text: &str) -> Result<Self, InvalidPin> {
        let valid = (4..=8).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_digit());
        valid.then(|| Self(text.to_owned())).ok_or(InvalidPin)
    }
}

/// How far the SIM can be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CardState {
    /// The slot is empty.
    Absent,
    /// The modem has switched the card off.
    Unpowered,
    /// It waits for the PIN.
    PinRequired,
    /// The PIN is blocked.
    PukRequired,
    /// The PUK is blocked too.
    Blocked,
    /// It can be used.
    Ready,
}

/// The SIM and its lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CardStatus {
    /// How far it can be used.
    pub state: CardState,
    /// Whether it asks for the PIN at power-on.
    pub pin_enabled: bool,
    /// Tries left for the PIN.
    pub pin_attempts: u8,
    /// Tries left for the PUK.
    pub puk_attempts: u8,
}

pub(super) struct Card {
    inserted: bool,
    pin: Pin,
    pin_enabled: bool,
    verified: bool,
    pin_attempts: u8,
    puk_attempts: u8,
}

impl Card {
    pub fn new(pin: Option<Pin>) -> Self {
        Self {
            inserted: true,
            pin_enabled: pin.is_some(),
            pin: pin.unwrap_or_else(|| Pin(identity::PIN.to_owned())),
            verified: false,
            pin_attempts: PIN_ATTEMPTS,
            puk_attempts: PUK_ATTEMPTS,
        }
    }

    pub fn lose_power(&mut self) {
        self.verified = false;
    }

    fn verify(&mut self, pin: &Pin) -> Result<(), Refusal> {
        if *pin != self.pin {
            self.pin_attempts -= 1;
            return Err(Refusal::WrongPassword);
        }
        self.pin_attempts = PIN_ATTEMPTS;
        self.verified = true;
        Ok(())
    }

    fn unblock(&mut self, puk: &str, new_pin: &Pin) -> Result<(), Refusal> {
        if puk != identity::PUK {
            self.puk_attempts -= 1;
            return Err(Refusal::WrongPassword);
        }
        self.puk_attempts = PUK_ATTEMPTS;
        self.pin = new_pin.clone();
        self.pin_enabled = true;
        self.verify(new_pin)
    }
}

impl Modem {
    pub fn card_state(&self) -> CardState {
        match self.card {
            Card { inserted: false, .. } => CardState::Absent,
            _ if self.radio == Radio::Minimum => CardState::Unpowered,
            Card { puk_attempts: 0, .. } => CardState::Blocked,
            Card { pin_attempts: 0, .. } => CardState::PukRequired,
            Card { pin_enabled: true, verified: false, .. } => CardState::PinRequired,
            Card { .. } => CardState::Ready,
        }
    }

    pub fn card_status(&self) -> CardStatus {
        let Card { pin_enabled, pin_attempts, puk_attempts, .. } = self.card;
        CardStatus { state: self.card_state(), pin_enabled, pin_attempts, puk_attempts }
    }

    /// Succeeds if a card answers, locked or not.
    pub fn require_card(&self) -> Result<(), Refusal> {
        match self.card_state() {
            CardState::Absent => Err(Refusal::NoCard),
            CardState::Unpowered => Err(Refusal::CardUnusable),
            _ => Ok(()),
        }
    }

    pub fn require_unlocked_card(&self) -> Result<(), Refusal> {
        match self.card_state() {
            CardState::Absent => Err(Refusal::NoCard),
            CardState::Unpowered | CardState::Blocked => Err(Refusal::CardUnusable),
            CardState::PinRequired => Err(Refusal::PinRequired),
            CardState::PukRequired => Err(Refusal::PukRequired),
            CardState::Ready => Ok(()),
        }
    }

    pub fn enter_pin(&mut self, pin: &Pin) -> Result<(), Refusal> {
        self.require_lock(Refusal::PinRequired)?;
        self.reconfigure(|modem| modem.card.verify(pin))
    }

    pub fn enter_puk(&mut self, puk: &str, new_pin: &Pin) -> Result<(), Refusal> {
        self.require_lock(Refusal::PukRequired)?;
        self.reconfigure(|modem| modem.card.unblock(puk, new_pin))
    }

    pub fn set_pin_enabled(&mut self, enabled: bool, pin: &Pin) -> Result<(), Refusal> {
        self.require_unlocked_card()?;
        if enabled == self.card.pin_enabled {
            return Err(Refusal::NotAllowed);
        }
        self.reconfigure(|modem| modem.card.verify(pin))?;
        self.card.pin_enabled = enabled;
        Ok(())
    }

    pub fn change_pin(&mut self, old: &Pin, new: Pin) -> Result<(), Refusal> {
        self.require_unlocked_card()?;
        if !self.card.pin_enabled {
            return Err(Refusal::NotAllowed);
        }
        self.reconfigure(|modem| modem.card.verify(old))?;
        self.card.pin = new;
        Ok(())
    }

    pub fn set_card_inserted(&mut self, inserted: bool) {
        self.reconfigure(|modem| {
            modem.card.inserted = inserted;
            if !inserted {
                modem.card.lose_power();
            }
        });
    }

    fn require_lock(&self, expected: Refusal) -> Result<(), Refusal> {
        match self.require_unlocked_card() {
            Ok(()) => Err(Refusal::NotAllowed),
            Err(lock) if lock == expected => Ok(()),
            Err(other) => Err(other),
        }
    }
}
