//! Packet data sessions. They have addresses, but carry no packets.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use serde::{Deserialize, Serialize};

use super::{Event, Modem, identity};

const MTU: u32 = 1430;

/// Not used again until the simulation ends.
pub type SessionId = u32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Family {
    #[default]
    V4,
    V6,
}

/// What comes before each packet on the network interface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Framing {
    #[default]
    Ethernet,
    RawIp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SessionError {
    NoService,
    UnknownApn,
}

/// A data session, with addresses from the documentation ranges (RFC 5737 and RFC 3849).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Session {
    /// Counts the sessions from 1.
    pub id: u32,
    /// The access point that it goes to.
    pub apn: String,
    /// The phone's address.
    pub address: IpAddr,
    /// The length of the subnet's prefix.
    pub prefix_length: u8,
    /// The router on that subnet.
    pub gateway: IpAddr,
    /// The name servers.
    pub dns: [IpAddr; 2],
    /// The largest packet, in octets.
    pub mtu: u32,
}

impl Session {
    fn new(id: SessionId, family: Family, host: u8) -> Self {
        let address = |host: u8| match family {
            Family::V4 => IpAddr::from(Ipv4Addr::new(192, 0, 2, host)),
            Family::V6 => Ipv6Addr::new(0x2001, 0xDB8, 0, 0, 0, 0, 0, host.into()).into(),
        };
        Self {
            id,
            apn: identity::APN.to_owned(),
            address: address(host),
            prefix_length: if family == Family::V4 { 24 } else { 64 },
            gateway: address(1),
            dns: [address(253), address(254)],
            mtu: MTU,
        }
    }
}

#[derive(Default)]
pub(super) struct Data {
    sessions: Vec<Session>,
    last_id: SessionId,
    framing: Framing,
}

impl Data {
    pub fn restart(&mut self) {
        *self = Self { last_id: self.last_id, ..Self::default() };
    }
}

impl Modem {
    pub fn sessions(&self) -> &[Session] {
        &self.data.sessions
    }

    pub fn session(&self, id: SessionId) -> Option<&Session> {
        self.data.sessions.iter().find(|session| session.id == id)
    }

    /// An empty `apn` leaves the choice to the network (TS 23.060 annex A).
    pub fn start_session(&mut self, apn: &str, family: Family) -> Result<Session, SessionError> {
        if !self.registration().attached {
            return Err(SessionError::NoService);
        }
        if !apn.is_empty() && !apn.eq_ignore_ascii_case(identity::APN) {
            return Err(SessionError::UnknownApn);
        }
        let Data { sessions, last_id, .. } = &mut self.data;
        *last_id = last_id.wrapping_add(1);
        let session = (2..253)
            .map(|host| Session::new(*last_id, family, host))
            .find(|new| sessions.iter().all(|other| other.address != new.address))
            .ok_or(SessionError::NoService)?;
        sessions.push(session.clone());
        Ok(session)
    }

    pub fn stop_session(&mut self, id: SessionId) -> Option<Session> {
        self.data.sessions.extract_if(.., |session| session.id == id).next()
    }

    pub fn framing(&self) -> Framing {
        self.data.framing
    }

    pub fn set_framing(&mut self, framing: Framing) {
        self.data.framing = framing;
    }

    pub(super) fn drop_sessions_without_service(&mut self) {
        if !self.registration().attached {
            self.events.extend(self.data.sessions.drain(..).map(Event::SessionLost));
        }
    }
}
