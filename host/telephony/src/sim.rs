//! The card: its state, its subscriber, and unlocking it.

use std::fmt;
use std::ops::RangeInclusive;

use ril_wit::card::{ApplicationState, CardState, CardStatus, PinState};
use ril_wit::requests::{EnterSimPin, EnterSimPuk, GetImsi, GetSimStatus};
use ril_wit::sim::{ApplicationSelector, PinEntry, PukEntry};
use ril_wit::{Failure, RadioState};
use serde::{Deserialize, Serialize};

use crate::tracker::Again;
use crate::{Change, Error, Phone};

/// What is known of the card.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sim {
    /// Whether it can be used.
    pub state: SimState,
    /// The card's own number.
    pub iccid: Option<String>,
    /// The subscriber's identity, once the card is ready.
    pub imsi: Option<String>,
    /// Attempts that remain at the code that it is waiting for.
    pub tries_left: Option<u8>,
}

/// Android's IccCardConstants.State.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum SimState {
    /// The modem has not said.
    #[default]
    Unknown,
    /// There is no card.
    Absent,
    /// The card is starting.
    NotReady,
    /// It wants its PIN.
    PinRequired,
    /// Its PIN is blocked.
    PukRequired,
    /// Its PUK is blocked too, which is for good.
    Blocked,
    /// The modem is locked to other cards.
    NetworkLocked,
    /// Carrier restrictions forbid it.
    Restricted,
    /// It does not work.
    Error,
    /// It can be used.
    Ready,
}

impl fmt::Display for SimState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl From<CardStatus> for Sim {
    fn from(card: CardStatus) -> Self {
        let in_use = card.gsm_umts_application.or(card.cdma_application);
        let application = in_use.and_then(|index| card.applications.get(usize::from(index)));
        let (state, tries_left) = match (card.state, application) {
            (CardState::Absent, _) => (SimState::Absent, None),
            (CardState::Error, _) => (SimState::Error, None),
            (CardState::Restricted, _) => (SimState::Restricted, None),
            (CardState::Present, None) => (SimState::NotReady, None),
            (CardState::Present, Some(application)) => {
                let pin =
                    if application.pin1_replaced { card.universal_pin } else { application.pin1 };
                match application.state {
                    _ if pin.state == PinState::PermanentlyBlocked => (SimState::Blocked, None),
                    ApplicationState::PinRequired => (SimState::PinRequired, pin.tries_left),
                    ApplicationState::PukRequired => (SimState::PukRequired, pin.puk_tries_left),
                    ApplicationState::Personalization => {
                        let lock = application.personalization;
                        (SimState::NetworkLocked, lock.and_then(|lock| lock.tries_left))
                    }
                    ApplicationState::Unknown | ApplicationState::Detected => {
                        (SimState::NotReady, None)
                    }
                    ApplicationState::Ready => (SimState::Ready, None),
                }
            }
        };
        Self { state, iccid: card.iccid, imsi: None, tries_left }
    }
}

impl Phone {
    /// Enters the PIN, once. A wrong one uses up a try.
    pub async fn unlock(&self, pin: String) -> Result<(), Error> {
        check_code(&pin, 4..=8, "a PIN has 4 to 8 digits")?;
        self.expect_sim(SimState::PinRequired).await?;
        self.request(EnterSimPin(PinEntry { pin, aid: None }).into()).await?;
        Ok(())
    }

    /// Enters the PUK, once, and sets a new PIN.
    pub async fn unblock(&self, puk: String, new_pin: String) -> Result<(), Error> {
        check_code(&puk, 8..=8, "a PUK has 8 digits")?;
        check_code(&new_pin, 4..=8, "a PIN has 4 to 8 digits")?;
        self.expect_sim(SimState::PukRequired).await?;
        self.request(EnterSimPuk(PukEntry { puk, new_pin, aid: None }).into()).await?;
        Ok(())
    }

    /// `AT+CPIN` takes whichever code the card wants, so a PIN sent late could cost a PUK's try.
    async fn expect_sim(&self, expected: SimState) -> Result<(), Error> {
        let Sim { state, .. } = self.0.radio.send(GetSimStatus).await?.into();
        if state == expected { Ok(()) } else { Err(Error::Sim(state)) }
    }

    pub(crate) async fn track_sim(&self) -> ! {
        self.0.sim.track(async || self.refresh_sim().await).await
    }

    async fn refresh_sim(&self) -> Result<Again, Failure> {
        let publish = |sim| self.publish(sim, |state| &mut state.sim, Change::Sim);
        if self.radio_state() == RadioState::Unavailable {
            publish(Sim::default());
            return Ok(None);
        }
        let mut sim = Sim::from(self.0.radio.send(GetSimStatus).await?);
        let mut result = Ok(None);
        if sim.state == SimState::Ready {
            match self.0.radio.send(GetImsi(ApplicationSelector::default())).await {
                Ok(imsi) => sim.imsi = Some(imsi),
                Err(failure) => result = Err(failure),
            }
        }
        if !self.0.sim.is_marked() {
            publish(sim);
        }
        result
    }
}

fn check_code(code: &str, length: RangeInclusive<usize>, rule: &'static str) -> Result<(), Error> {
    let valid = length.contains(&code.len()) && code.bytes().all(|byte| byte.is_ascii_digit());
    valid.then_some(()).ok_or(Error::BadCode(rule))
}
