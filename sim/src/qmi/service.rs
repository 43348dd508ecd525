//! What each QMI service provides, and what it works with.

use super::frame::ClientId;
use super::outcome::Outcome;
use super::tlv::Tlvs;
use crate::modem::{Event, Modem};

/// A request from a client that the service has admitted.
pub struct Request {
    pub client: ClientId,
    pub message: u16,
    pub tlvs: Tlvs,
}

pub struct Indication {
    pub client: ClientId,
    pub message: u16,
    pub tlvs: Tlvs,
}

pub struct Context<'a> {
    pub modem: &'a mut Modem,
    /// Whether an indication would reach a host now.
    pub has_reader: bool,
    /// These follow the response, if there is one.
    pub indications: Vec<Indication>,
}

impl Context<'_> {
    pub fn indicate(&mut self, client: ClientId, message: u16, tlvs: Tlvs) {
        self.indications.push(Indication { client, message, tlvs });
    }
}

pub trait Service: Send {
    fn answer(&mut self, request: &Request, context: &mut Context) -> Outcome;

    /// Tells the clients that have asked to know. A reboot has released them all beforehand.
    fn report(&mut self, _event: &Event, _context: &mut Context) {}

    /// A client has been allocated.
    fn admit(&mut self, _client: ClientId, _modem: &Modem) {}

    /// A client has been released, and its id may be given to another.
    fn release(&mut self, _client: ClientId, _modem: &mut Modem) {}
}
