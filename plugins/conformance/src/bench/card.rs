//! The steps that cases about the card share.

use ril_wit::sim::Unsolicited::SimStatusChanged;
use ril_wit::sim::{ApplicationSelector, PinChange, PinEntry, PukEntry};
use ril_wit::{Errno, FailureDetail, Request, requests};
use rilhost_sim::{CardState, Simulator};

use super::Bench;
use crate::finding::{Check, same};

pub fn get_imsi() -> requests::GetImsi {
    requests::GetImsi(ApplicationSelector { aid: None })
}

pub fn enter_pin(pin: &str) -> requests::EnterSimPin {
    requests::EnterSimPin(PinEntry { pin: pin.into(), aid: None })
}

pub fn enter_puk(puk: &str, new_pin: &str) -> requests::EnterSimPuk {
    requests::EnterSimPuk(PukEntry { puk: puk.into(), new_pin: new_pin.into(), aid: None })
}

pub fn change_pin(old: &str, new: &str) -> requests::ChangeSimPin {
    requests::ChangeSimPin(PinChange { old_pin: old.into(), new_pin: new.into(), aid: None })
}

impl Bench {
    pub async fn learns_of_card(&self) -> Check {
        self.learns(SimStatusChanged, requests::GetSimStatus).await
    }

    /// Waits until the card is in this state, and the plugin has told of that.
    pub async fn card_becomes(&self, state: CardState) -> Check {
        self.comes_true("the card", |now| now.sim.state, state).await?;
        self.learns_of_card().await
    }

    pub async fn unlock(&self, pin: &str) -> Check {
        self.forget_hints();
        self.send(enter_pin(pin)).await?;
        self.card_becomes(CardState::Ready).await
    }

    /// The simulated modem always tells how many tries are left.
    pub async fn is_wrong_code(&self, request: impl Into<Request>, tries_left: u8) -> Check {
        let failure = self.fails_with(request, &[Errno::PasswordIncorrect]).await?;
        same("the failure's detail", failure.detail, Some(FailureDetail::TriesLeft(tries_left)))
    }

    /// Makes the card ask for its PIN again.
    pub async fn reseat_card(&self) {
        self.act("the card is pulled out", Simulator::remove_card);
        self.settle().await;
        self.act("the card is put back", Simulator::insert_card);
        self.settle().await;
    }
}
