//! WDS: data sessions, one for each client.

mod profiles;
mod settings;

use std::collections::BTreeMap;

use super::frame::ClientId;
use super::outcome::{Error, Outcome, done};
use super::service::{Context, Request, Service};
use super::tlv::Tlvs;
use crate::modem::data::{Family, Session, SessionError, SessionId};
use crate::modem::{Event, Modem};
use profiles::Profiles;

const EVENT_REPORT: u16 = 0x01;
const START_NETWORK: u16 = 0x20;
const STOP_NETWORK: u16 = 0x21;
const PACKET_STATUS: u16 = 0x22;
const CREATE_PROFILE: u16 = 0x27;
const MODIFY_PROFILE: u16 = 0x28;
const DELETE_PROFILE: u16 = 0x29;
const LIST_PROFILES: u16 = 0x2A;
const GET_PROFILE: u16 = 0x2B;
const GET_DEFAULT_PROFILE: u16 = 0x2C;
const GET_CURRENT_SETTINGS: u16 = 0x2D;
const SET_IP_FAMILY: u16 = 0x4D;

const DISCONNECTED: u8 = 1;
const CONNECTED: u8 = 2;
const ACTIVATED: u8 = 1;
const TERMINATED: u8 = 2;

/// Why there is no session: a reason, then a more exact one after the layer that gave it.
struct Ending(u16, (u16, u16));

impl Ending {
    const CALL_MANAGER: u16 = 3;
    const NETWORK: u16 = 6;

    const BY_CLIENT: Self = Self(2, (Self::CALL_MANAGER, 2000));
    const NO_SERVICE: Self = Self(3, (Self::CALL_MANAGER, 2001));
    /// Cause 27 of TS 24.008 10.5.6.6.
    const UNKNOWN_APN: Self = Self(1013, (Self::NETWORK, 27));

    fn tlvs(self) -> Tlvs {
        Tlvs::one(0x10, self.0).with(0x11, self.1)
    }
}

#[derive(Default)]
struct Client {
    family: Family,
    session: Option<SessionId>,
    /// Whether it wants an event report beside the packet status, which it always gets.
    reports_calls: bool,
}

impl Client {
    /// Says that the client's session has begun, or has had this `ending`.
    fn tell(&self, id: ClientId, session: &Session, ending: Option<Ending>, context: &mut Context) {
        let (status, call) =
            if ending.is_none() { (CONNECTED, ACTIVATED) } else { (DISCONNECTED, TERMINATED) };
        let (reasons, must_reconfigure) = (ending.map(Ending::tlvs).unwrap_or_default(), false);
        let status =
            reasons.with(0x01, (status, must_reconfigure)).with(0x12, family_code(session));
        context.indicate(id, PACKET_STATUS, status);
        if self.reports_calls {
            context.indicate(id, EVENT_REPORT, Tlvs::one(0x1F, call));
        }
    }
}

#[derive(Default)]
pub struct Wds {
    clients: BTreeMap<ClientId, Client>,
    profiles: Profiles,
}

impl Service for Wds {
    fn answer(&mut self, request: &Request, context: &mut Context) -> Outcome {
        let (tlvs, client) = (&request.tlvs, self.clients.entry(request.client).or_default());
        let session = client.session.and_then(|id| context.modem.session(id));
        match request.message {
            EVENT_REPORT => {
                tlvs.update(0x17, &mut client.reports_calls)?;
                done()
            }
            SET_IP_FAMILY => {
                client.family = family(tlvs.required(0x01)?)?;
                done()
            }
            START_NETWORK if session.is_some() => Err(Error::NoEffect.with(Tlvs::one(0x01, 0u32))),
            START_NETWORK => {
                let family = tlvs.optional(0x19)?.map_or(Ok(client.family), family)?;
                let started = context.modem.start_session(&self.profiles.apn_for(tlvs)?, family);
                let session = started.map_err(|error| match error {
                    SessionError::NoService => Error::CallFailed.with(Ending::NO_SERVICE.tlvs()),
                    SessionError::UnknownApn => Error::CallFailed.with(Ending::UNKNOWN_APN.tlvs()),
                })?;
                client.session = Some(session.id);
                client.tell(request.client, &session, None, context);
                Ok(Tlvs::one(0x01, session.id))
            }
            STOP_NETWORK => {
                let handle: SessionId = tlvs.required(0x01)?;
                let id = client.session.take_if(|id| *id == handle).ok_or(Error::InvalidHandle)?;
                let session = context.modem.stop_session(id).ok_or(Error::InvalidHandle)?;
                client.tell(request.client, &session, Some(Ending::BY_CLIENT), context);
                done()
            }
            PACKET_STATUS => Ok(Tlvs::one(0x01, session.map_or(DISCONNECTED, |_| CONNECTED))),
            GET_CURRENT_SETTINGS => {
                Ok(settings::current(session.ok_or(Error::OutOfCall)?, tlvs.optional(0x10)?))
            }
            CREATE_PROFILE => self.profiles.create(tlvs),
            MODIFY_PROFILE => self.profiles.modify(tlvs),
            DELETE_PROFILE => self.profiles.delete(tlvs),
            LIST_PROFILES => self.profiles.list(tlvs),
            GET_PROFILE => self.profiles.get(tlvs),
            GET_DEFAULT_PROFILE => self.profiles.get_default(tlvs),
            _ => Err(Error::UnknownCommand.into()),
        }
    }

    fn report(&mut self, event: &Event, context: &mut Context) {
        let Event::SessionLost(session) = event else { return };
        for (id, client) in &mut self.clients {
            if client.session.take_if(|own| *own == session.id).is_some() {
                client.tell(*id, session, Some(Ending::NO_SERVICE), context);
            }
        }
    }

    fn release(&mut self, client: ClientId, modem: &mut Modem) {
        if let Some(Client { session: Some(id), .. }) = self.clients.remove(&client) {
            modem.stop_session(id);
        }
    }
}

fn family(code: u8) -> Result<Family, Error> {
    const UNSPECIFIED: u8 = 8;
    match code {
        4 | UNSPECIFIED => Ok(Family::V4),
        6 => Ok(Family::V6),
        _ => Err(Error::InvalidArgument),
    }
}

fn family_code(session: &Session) -> u8 {
    if session.address.is_ipv4() { 4 } else { 6 }
}
