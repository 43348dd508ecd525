//! VOICE: making, taking and managing calls.

mod status;

use std::collections::BTreeSet;

use super::frame::ClientId;
use super::outcome::{Error, Outcome, done};
use super::service::{Context, Request, Service};
use super::tlv::{List8, Tlvs};
use crate::modem::calls::{Call, CallId, CallState};
use crate::modem::{Event, Modem, Radio, Refusal};
use status::Reporter;

const REGISTER_INDICATIONS: u16 = 0x03;
const DIAL: u16 = 0x20;
const END: u16 = 0x21;
const ANSWER: u16 = 0x22;
const BURST_TONES: u16 = 0x28;
const START_TONE: u16 = 0x29;
const STOP_TONE: u16 = 0x2A;
const ALL_CALL_STATUS: u16 = 0x2E;
const GET_ALL_CALL_INFO: u16 = 0x2F;
const MANAGE_CALLS: u16 = 0x31;

const VOICE_CALL: u8 = 0;
const IP_VOICE_CALL: u8 = 2;
const EMERGENCY_CALL: u8 = 9;
/// In place of an id, for tones.
const CURRENT_CALL: CallId = 0xFF;

#[derive(Default)]
pub struct Voice {
    /// The clients that hear of calls, as each does until it asks not to.
    watchers: BTreeSet<ClientId>,
    reporter: Reporter,
}

impl Service for Voice {
    fn answer(&mut self, request: &Request, context: &mut Context) -> Outcome {
        let (tlvs, modem) = (&request.tlvs, &mut *context.modem);
        let call = match request.message {
            REGISTER_INDICATIONS => {
                match tlvs.optional(0x13)? {
                    Some(true) => _ = self.watchers.insert(request.client),
                    Some(false) => _ = self.watchers.remove(&request.client),
                    None => {}
                }
                return done();
            }
            GET_ALL_CALL_INFO => return Ok(status::all_calls(modem)),
            MANAGE_CALLS => return manage(modem, tlvs),
            DIAL => dial(modem, tlvs),
            END => end(modem, tlvs.required(0x01)?),
            ANSWER => answer(modem, tlvs.required(0x01)?),
            BURST_TONES => {
                tlvs.required(0x01).and_then(|(id, List8(tones))| play(modem, id, &tones))
            }
            START_TONE => tlvs.required(0x01).and_then(|(id, tone)| play(modem, id, &[tone])),
            STOP_TONE => play(modem, tlvs.required(0x01)?, &[]),
            _ => Err(Error::UnknownCommand),
        };
        Ok(Tlvs::one(0x10, call?))
    }

    fn report(&mut self, event: &Event, context: &mut Context) {
        for status in self.reporter.follow(event, context.modem) {
            for client in &self.watchers {
                context.indicate(*client, ALL_CALL_STATUS, status.clone());
            }
        }
    }

    fn admit(&mut self, client: ClientId, _: &Modem) {
        self.watchers.insert(client);
    }

    fn release(&mut self, client: ClientId, _: &mut Modem) {
        self.watchers.remove(&client);
    }
}

fn dial(modem: &mut Modem, tlvs: &Tlvs) -> Result<CallId, Error> {
    let number = tlvs.required::<String>(0x01)?.parse().map_err(|_| Error::InvalidArgument)?;
    // CLIR is suppressed or invoked, but the far side never looks at who calls.
    if !matches!(tlvs.optional::<u8>(0x11)?, None | Some(1 | 2)) {
        return Err(Error::InvalidArgument);
    }
    let dialled = match tlvs.optional(0x10)?.unwrap_or(VOICE_CALL) {
        VOICE_CALL | IP_VOICE_CALL => modem.dial(number),
        EMERGENCY_CALL => modem.dial_emergency(number),
        _ => return Err(Error::Unsupported),
    };
    dialled.map_err(|refusal| match refusal {
        Refusal::NoService if modem.radio() != Radio::On => Error::NoRadio,
        other => other.into(),
    })
}

fn find(modem: &Modem, id: CallId) -> Result<&Call, Error> {
    modem.calls().iter().find(|call| call.id == id).ok_or(Error::InvalidId)
}

fn end(modem: &mut Modem, id: CallId) -> Result<CallId, Error> {
    find(modem, id)?;
    modem.release(id)?;
    Ok(id)
}

fn answer(modem: &mut Modem, id: CallId) -> Result<CallId, Error> {
    if find(modem, id)?.state != CallState::Incoming {
        return Err(Error::WrongState);
    }
    modem.answer()?;
    Ok(id)
}

fn play(modem: &mut Modem, id: CallId, tones: &[u8]) -> Result<CallId, Error> {
    if !tones.iter().all(|tone| matches!(tone, b'0'..=b'9' | b'A'..=b'D' | b'*' | b'#')) {
        return Err(Error::InvalidArgument);
    }
    let is_active = |call: &&Call| call.state == CallState::Active;
    let call = match id {
        CURRENT_CALL => modem.calls().iter().find(is_active),
        id => Some(find(modem, id)?).filter(is_active),
    };
    let id = call.ok_or(Error::WrongState)?.id;
    tones.iter().try_for_each(|tone| modem.send_tone(char::from(*tone)))?;
    Ok(id)
}

fn manage(modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
    match tlvs.required::<u8>(0x01)? {
        1 => modem.release_waiting_or_held()?,
        2 => modem.release_and_accept()?,
        3 => modem.hold_and_accept()?,
        4 => modem.split(find(modem, tlvs.required(0x10)?)?.id)?,
        5 => modem.conference()?,
        6 => modem.transfer()?,
        8 => modem.release_all(),
        9 => _ = end(modem, tlvs.required(0x10)?)?,
        // Call completion, and holding without telling the network.
        7 | 10 | 11 => return Err(Error::Unsupported.into()),
        _ => return Err(Error::InvalidArgument.into()),
    }
    done()
}
