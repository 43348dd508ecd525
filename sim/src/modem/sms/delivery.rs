//! From the service centre to a face or a memory: one message at a time, and to one place only.

use std::time::Duration;

use super::{Kind, Location, Memory, Status, Stored};
use crate::modem::{Event, FaceId, Modem, Refusal, Uptime};

/// TS 24.011 10 puts TR2M between 12 and 20 seconds.
const ACK_TIMEOUT: Duration = Duration::from_secs(15);

/// What to do with something that arrives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disposal {
    Store,
    StoreAndNotify,
    HandOver,
}

/// One face's wishes. The latest to be set replaces any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Route {
    pub face: FaceId,
    pub messages: Disposal,
    pub reports: Disposal,
}

/// A face's answer to [`Event::SmsOffered`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Settlement {
    /// The host has it.
    Taken,
    /// The service centre should try again.
    Refused,
    /// No host is there to take it, so the modem should keep it.
    Store,
}

/// The message at the head of the service centre's queue is with a face.
pub struct Offer {
    face: FaceId,
    expires: Uptime,
}

impl Modem {
    pub fn set_sms_route(&mut self, route: Route) {
        self.sms.route = Some(route);
    }

    /// Forgets the route if it is this face's.
    pub fn drop_sms_route(&mut self, face: FaceId) {
        self.sms.route.take_if(|route| route.face == face);
    }

    pub fn receive_memory(&self) -> Memory {
        self.sms.receive_memory
    }

    pub fn set_receive_memory(&mut self, memory: Memory) {
        self.sms.receive_memory = memory;
        self.events.push_back(Event::StorageChanged);
    }

    pub fn is_receive_memory_full(&self) -> bool {
        self.sms.storage.free_slot(self.sms.receive_memory).is_none()
    }

    pub fn require_offer(&self, face: FaceId) -> Result<(), Refusal> {
        let offered = self.sms.offer.as_ref().is_some_and(|offer| offer.face == face);
        if offered { Ok(()) } else { Err(Refusal::NoAckExpected) }
    }

    pub fn settle_offer(&mut self, face: FaceId, settlement: Settlement) -> Result<(), Refusal> {
        self.require_offer(face)?;
        self.sms.offer = None;
        match settlement {
            Settlement::Taken => _ = self.sms.centre.take(),
            Settlement::Refused => self.sms.centre.retry_later(self.now),
            Settlement::Store => _ = self.store_next(),
        }
        Ok(())
    }

    /// Takes back what was offered to a face that can no longer answer, and delivers it afresh.
    pub fn withdraw_offer(&mut self, face: FaceId) {
        self.sms.offer.take_if(|offer| offer.face == face);
    }

    /// There is none while the phone is unreachable or full: a real centre waits for its alert too.
    pub(in crate::modem) fn delivery_deadline(&self) -> Option<Uptime> {
        if let Some(offer) = &self.sms.offer {
            return Some(offer.expires);
        }
        let &(kind, _) = self.sms.centre.next()?;
        let handed_over = matches!(self.route_for(kind), Some((_, Disposal::HandOver)));
        let possible =
            self.service().is_registered() && (handed_over || !self.is_receive_memory_full());
        possible.then(|| self.sms.centre.not_before())
    }

    pub(in crate::modem) fn advance_delivery(&mut self) {
        if let Some(Offer { face, .. }) = self.sms.offer.take() {
            self.sms.centre.retry_later(self.now);
            self.events.push_back(Event::SmsOfferExpired(face));
        } else if let Some((kind, pdu)) = self.sms.centre.next().cloned() {
            match self.route_for(kind) {
                Some((face, Disposal::HandOver)) => {
                    self.sms.offer = Some(Offer { face, expires: self.now + ACK_TIMEOUT });
                    self.events.push_back(Event::SmsOffered(face, kind, pdu));
                }
                Some((face, Disposal::StoreAndNotify)) => {
                    if let Some(location) = self.store_next() {
                        self.events.push_back(Event::SmsStored(face, kind, location));
                        self.sms.centre.pause(self.now);
                    }
                }
                Some((_, Disposal::Store)) | None => _ = self.store_next(),
            }
        }
    }

    fn route_for(&self, kind: Kind) -> Option<(FaceId, Disposal)> {
        self.sms.route.map(|route| match kind {
            Kind::Message => (route.face, route.messages),
            Kind::StatusReport => (route.face, route.reports),
        })
    }

    /// Moves the next message into memory, or leaves it with the service centre.
    fn store_next(&mut self) -> Option<Location> {
        let (_, pdu) = self.sms.centre.next()?.clone();
        let stored =
            self.write_sms(self.sms.receive_memory, Stored { status: Status::Unread, pdu });
        match stored {
            Ok(_) => _ = self.sms.centre.take(),
            Err(_) => self.sms.centre.retry_later(self.now),
        }
        stored.ok()
    }
}
