//! The modem's reports on its card, in the contract's terms.

use ril_sdk::wit::card::{
    Application, ApplicationKind, ApplicationState, CardState, CardStatus, PersonalizationCategory,
    PersonalizationLock, PinState, PinStatus,
};

use super::{Card, Slot};
use crate::error::{Error, code};
use crate::messages::{dms, uim};

const ABSENT: u8 = 0;
const PRESENT: u8 = 1;

const POWERED_DOWN: u8 = 1;
const NO_ANSWER_TO_RESET: u8 = 3;
const POSSIBLY_REMOVED: u8 = 6;

const UNKNOWN_PIN: PinStatus =
    PinStatus { state: PinState::Unknown, tries_left: None, puk_tries_left: None };

/// The card that holds the subscription, or else the first that is there.
pub fn from_uim(slots: &uim::Slots) -> Card {
    let [in_use, subscribed_slot] = slots.index_gw_primary.to_le_bytes();
    // Sessions can name two slots.
    let cards = || (0..2).zip(slots.cards.iter());
    let chosen = cards()
        .find(|&(index, _)| index == subscribed_slot)
        .or_else(|| cards().find(|(_, card)| card.card_state == PRESENT))
        .or_else(|| cards().next());
    let Some((index, card)) = chosen else { return bare(CardState::Absent) };
    match (card.card_state, card.error_code) {
        (PRESENT, _) => {}
        // A slot without a switch knows only that nothing answered.
        (ABSENT, _) | (_, NO_ANSWER_TO_RESET | POSSIBLY_REMOVED) => return bare(CardState::Absent),
        (_, POWERED_DOWN) => return starting(),
        _ => return bare(CardState::Error),
    }

    let applications: Vec<_> = card.applications.iter().take(8).map(application).collect();
    let first = |kind| (0..).zip(&applications).find(|(_, it)| it.kind == kind).map(|(at, _)| at);
    let provisioned = index == subscribed_slot && usize::from(in_use) < applications.len();
    let status = CardStatus {
        state: CardState::Present,
        iccid: None,
        universal_pin: pin(card.upin_state, card.upin_retries, card.upuk_retries),
        gsm_umts_application: provisioned
            .then_some(in_use)
            .or(first(ApplicationKind::Usim))
            .or(first(ApplicationKind::Sim)),
        cdma_application: first(ApplicationKind::Csim).or(first(ApplicationKind::Ruim)),
        ims_application: first(ApplicationKind::Isim),
        applications,
    };
    Card { status, slot: Some(Slot { index, provisioned }) }
}

fn application(application: &uim::Application) -> Application {
    use ApplicationKind::{Csim, Isim, Ruim, Sim, Unknown, Usim};
    const KINDS: [ApplicationKind; 6] = [Unknown, Sim, Usim, Ruim, Csim, Isim];

    let personalization = personalization(application).filter(|_| application.state == 4);
    let aid = &application.application_identifier_value;
    Application {
        kind: KINDS.get(usize::from(application.r#type)).copied().unwrap_or(Unknown),
        state: match application.state {
            4 if personalization.is_some() => ApplicationState::Personalization,
            // With no lock to name, the modem is still checking them.
            1 | 4 => ApplicationState::Detected,
            2 => ApplicationState::PinRequired,
            3 | 5 => ApplicationState::PukRequired,
            7 => ApplicationState::Ready,
            _ => ApplicationState::Unknown,
        },
        personalization,
        aid: (!aid.is_empty()).then(|| aid.to_vec()),
        label: None,
        pin1_replaced: application.upin_replaces_pin1,
        pin1: pin(application.pin1_state, application.pin1_retries, application.puk1_retries),
        pin2: pin(application.pin2_state, application.pin2_retries, application.puk2_retries),
    }
}

fn personalization(application: &uim::Application) -> Option<PersonalizationLock> {
    use PersonalizationCategory::*;
    #[rustfmt::skip]
    const CATEGORIES: [PersonalizationCategory; 11] = [
        Network, NetworkSubset, ServiceProvider, Corporate, Sim,
        RuimNetwork1, RuimNetwork2, RuimHrpd, RuimServiceProvider, RuimCorporate, Ruim,
    ];
    let (blocked, tries_left) = match application.personalization_state {
        3 => (false, application.personalization_retries),
        4 | 5 => (true, application.personalization_unblock_retries),
        _ => return None,
    };
    let category = CATEGORIES.get(usize::from(application.personalization_feature));
    let category = category.copied().unwrap_or(Network);
    Some(PersonalizationLock { category, blocked, tries_left: Some(tries_left) })
}

fn pin(state: u8, tries_left: u8, puk_tries_left: u8) -> PinStatus {
    let state = match state {
        1 => PinState::NotVerified,
        // DMS alone has 6 and 7: just unblocked, and just changed.
        2 | 6 | 7 => PinState::Verified,
        3 => PinState::Disabled,
        4 => PinState::Blocked,
        5 => PinState::PermanentlyBlocked,
        _ => return UNKNOWN_PIN,
    };
    PinStatus { state, tries_left: Some(tries_left), puk_tries_left: Some(puk_tries_left) }
}

/// DMS knows of one application, and not of which kind.
pub fn from_dms(state: Option<u8>, pins: Result<dms::Pins, Error>) -> Result<Card, Error> {
    use dms::card_state::{ABSENT, LOCKED_OR_FAILED, READY};
    let [pin1, pin2] = match (state, pins) {
        (Some(ABSENT), _) | (_, Err(Error::Refused(code::NO_SIM))) => {
            return Ok(bare(CardState::Absent));
        }
        (_, Ok(pins)) => [pins.pin1, pins.pin2].map(|status| {
            status.map_or(UNKNOWN_PIN, |it| {
                pin(it.current_status, it.verify_retries_left, it.unblock_retries_left)
            })
        }),
        (_, Err(Error::Refused(code::CARD_UNINITIALISED | code::DEVICE_NOT_READY))) => {
            return Ok(starting());
        }
        (Some(_), Err(Error::Refused(_))) => [UNKNOWN_PIN; 2],
        (_, Err(error)) => return Err(error),
    };
    let state = match (pin1.state, state) {
        (PinState::NotVerified, _) => ApplicationState::PinRequired,
        (PinState::Blocked | PinState::PermanentlyBlocked, _) => ApplicationState::PukRequired,
        (PinState::Unknown, Some(LOCKED_OR_FAILED)) => return Ok(bare(CardState::Error)),
        (_, Some(READY)) | (PinState::Verified | PinState::Disabled, None) => {
            ApplicationState::Ready
        }
        _ => ApplicationState::Detected,
    };
    Ok(with_one_application(state, [pin1, pin2]))
}

/// A card that is there but cannot be used yet.
pub fn starting() -> Card {
    with_one_application(ApplicationState::Detected, [UNKNOWN_PIN; 2])
}

fn with_one_application(state: ApplicationState, [pin1, pin2]: [PinStatus; 2]) -> Card {
    let mut card = bare(CardState::Present);
    card.status.gsm_umts_application = Some(0);
    card.status.applications.push(Application {
        kind: ApplicationKind::Unknown,
        state,
        personalization: None,
        aid: None,
        label: None,
        pin1_replaced: false,
        pin1,
        pin2,
    });
    card
}

fn bare(state: CardState) -> Card {
    let status = CardStatus {
        state,
        iccid: None,
        universal_pin: UNKNOWN_PIN,
        applications: Vec::new(),
        gsm_umts_application: None,
        cdma_application: None,
        ims_application: None,
    };
    Card { status, slot: None }
}
