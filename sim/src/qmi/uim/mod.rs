//! UIM: the card's status, its PIN and its files.

mod files;

use std::collections::BTreeSet;

use super::frame::ClientId;
use super::outcome::{Error, Outcome};
use super::pin;
use super::service::{Context, Request, Service};
use super::tlv::{Decode, List8, Tlvs};
use crate::modem::card::{CardState, CardStatus};
use crate::modem::{Event, Modem};

const READ_TRANSPARENT: u16 = 0x20;
const READ_RECORD: u16 = 0x21;
const GET_FILE_ATTRIBUTES: u16 = 0x24;
const SET_PIN_PROTECTION: u16 = 0x25;
const VERIFY_PIN: u16 = 0x26;
const UNBLOCK_PIN: u16 = 0x27;
const CHANGE_PIN: u16 = 0x28;
const REGISTER_EVENTS: u16 = 0x2E;
const GET_CARD_STATUS: u16 = 0x2F;
const CARD_STATUS: u16 = 0x32;

const CARD_STATUS_EVENT: u32 = 1;
/// 3GPP's provider id and the USIM's application code (ETSI TS 101 220 annex E).
const USIM_AID: [u8; 7] = [0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02];

#[derive(Default)]
pub struct Uim {
    watchers: BTreeSet<ClientId>,
}

impl Service for Uim {
    fn answer(&mut self, request: &Request, context: &mut Context) -> Outcome {
        let (tlvs, modem) = (&request.tlvs, &mut *context.modem);
        match request.message {
            GET_CARD_STATUS => Ok(card_status(modem.card_status())),
            REGISTER_EVENTS => {
                let events = tlvs.required::<u32>(0x01)? & CARD_STATUS_EVENT;
                self.watchers.remove(&request.client);
                self.watchers.extend((events != 0).then_some(request.client));
                Ok(Tlvs::one(0x10, events))
            }
            READ_TRANSPARENT => {
                files::read_transparent(modem, operand(tlvs)?, tlvs.required(0x03)?)
            }
            READ_RECORD => files::read_record(modem, operand(tlvs)?, tlvs.required(0x03)?),
            GET_FILE_ATTRIBUTES => files::attributes(modem, operand(tlvs)?),
            SET_PIN_PROTECTION => pin::set_protection(modem, operand(tlvs)?),
            VERIFY_PIN => pin::verify(modem, operand(tlvs)?),
            UNBLOCK_PIN => pin::unblock(modem, operand(tlvs)?),
            CHANGE_PIN => pin::change(modem, operand(tlvs)?),
            _ => Err(Error::UnknownCommand.into()),
        }
    }

    fn report(&mut self, event: &Event, context: &mut Context) {
        if let Event::CardChanged(_) = event {
            for client in &self.watchers {
                context.indicate(*client, CARD_STATUS, card_status(context.modem.card_status()));
            }
        }
    }

    fn release(&mut self, client: ClientId, _: &mut Modem) {
        self.watchers.remove(&client);
    }
}

/// The file or PIN of a request, whose session must lead to the one USIM.
fn operand<T: Decode>(tlvs: &Tlvs) -> Result<T, Error> {
    const PRIMARY_SUBSCRIPTION: u8 = 0;
    const APPLICATION_IN_SLOT_1: u8 = 4;
    const CARD_IN_SLOT_1: u8 = 6;
    match tlvs.required::<(u8, List8<u8>)>(0x01)? {
        (PRIMARY_SUBSCRIPTION | CARD_IN_SLOT_1, _) => tlvs.required(0x02),
        (APPLICATION_IN_SLOT_1, List8(aid)) if aid == USIM_AID => tlvs.required(0x02),
        _ => Err(Error::InvalidArgument),
    }
}

fn card_status(card: CardStatus) -> Tlvs {
    const NONE: u16 = 0xFFFF;
    const USIM: u8 = 2;
    const POWERED_DOWN: u8 = 1;
    /// Ready, with no feature and so no tries.
    const PERSONALISATION: [u8; 4] = [2, 11, 0, 0];

    let (presence, error, application_state): (u8, u8, Option<u8>) = match card.state {
        CardState::Absent => (0, 0, None),
        CardState::Unpowered => (2, POWERED_DOWN, None),
        CardState::PinRequired => (1, 0, Some(2)),
        CardState::PukRequired => (1, 0, Some(3)),
        CardState::Blocked => (1, 0, Some(5)),
        CardState::Ready => (1, 0, Some(7)),
    };
    let application = application_state.map(|state| {
        let uses_universal_pin = false;
        let pins = (uses_universal_pin, pin::status(card), pin::ABSENT);
        (USIM, state, PERSONALISATION, List8(USIM_AID.into()), pins)
    });
    // Where the primary and secondary subscriptions are, for 3GPP and for CDMA.
    let subscriptions = (if application.is_some() { 0 } else { NONE }, NONE, NONE, NONE);
    let slot = (presence, pin::ABSENT, error, List8(Vec::from_iter(application)));
    Tlvs::one(0x10, (subscriptions, List8(vec![slot])))
}
