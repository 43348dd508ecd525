//! The card's state: +CPIN, clause 8.3.

use ril_sdk::at::{Error, cme};
use ril_sdk::wit::card::{
    Application, ApplicationKind, ApplicationState, CardState, CardStatus, PinState, PinStatus,
};
use ril_sdk::wit::sim::Unsolicited;

use crate::Plugin;

impl Plugin {
    pub(crate) async fn card_status(&self) -> Result<CardStatus, Error> {
        let card = self.read_card().await?;
        // The modem's own report of a change is lost if it crosses the query, as they look alike.
        if self.last_card.replace(Some(card.clone())).as_ref() != Some(&card) {
            self.env.unsolicited(Unsolicited::SimStatusChanged);
        }
        Ok(card)
    }

    /// A missing, broken or busy card is an answer, not a failure.
    async fn read_card(&self) -> Result<CardStatus, Error> {
        let (state, pin1) = match self.at.send("AT+CPIN?").await {
            Ok(reply) => match reply.line()?.fields().at(0).text() {
                "READY" | "SIM PIN2" | "SIM PUK2" => (ApplicationState::Ready, PinState::Unknown),
                "SIM PIN" => (ApplicationState::PinRequired, PinState::NotVerified),
                "SIM PUK" => (ApplicationState::PukRequired, PinState::Blocked),
                _ => (ApplicationState::Unknown, PinState::Unknown),
            },
            Err(Error::Cme(cme::SIM_BUSY)) => (ApplicationState::Detected, PinState::Unknown),
            Err(Error::Cme(cme::SIM_NOT_INSERTED)) => return Ok(card(CardState::Absent, None)),
            Err(Error::Cme(cme::SIM_FAILURE | cme::SIM_WRONG)) => {
                return Ok(card(CardState::Error, None));
            }
            Err(error) => return Err(error),
        };
        Ok(card(CardState::Present, Some(application(state, pin1))))
    }
}

fn card(state: CardState, application: Option<Application>) -> CardStatus {
    CardStatus {
        state,
        iccid: None,
        universal_pin: pin(PinState::Unknown),
        gsm_umts_application: application.is_some().then_some(0),
        applications: application.into_iter().collect(),
        cdma_application: None,
        ims_application: None,
    }
}

fn application(state: ApplicationState, pin1: PinState) -> Application {
    Application {
        kind: ApplicationKind::Unknown,
        state,
        personalization: None,
        aid: None,
        label: None,
        pin1_replaced: false,
        pin1: pin(pin1),
        pin2: pin(PinState::Unknown),
    }
}

fn pin(state: PinState) -> PinStatus {
    PinStatus { state, tries_left: None, puk_tries_left: None }
}
