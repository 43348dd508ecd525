//! Short messages: the service centre, the phone's memories, and the way between them.

mod centre;
mod delivery;
mod inbox;
mod storage;

use ril_codec::sms::{self, Address};

use super::{Modem, Number, Refusal, Uptime, identity};
use centre::Centre;
use delivery::Offer;
pub use delivery::{Disposal, Route, Settlement};
use inbox::Inbox;
pub use inbox::Text;
use storage::Storage;
pub use storage::{Location, Memory, Status, Stored};

/// What a TPDU from the network is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Message,
    StatusReport,
}

/// A TPDU and the service centre that it goes through.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pdu {
    pub centre: Option<Address>,
    pub tpdu: Vec<u8>,
}

impl Pdu {
    /// Reads the form that starts with the service centre's address.
    pub fn parse(octets: &[u8]) -> Result<Self, Refusal> {
        let (centre, tpdu) = sms::split_smsc(octets).map_err(|_| Refusal::InvalidPdu)?;
        Ok(Self { centre, tpdu: tpdu.to_vec() })
    }

    /// The reverse of [`Self::parse`].
    pub fn octets(&self) -> Vec<u8> {
        sms::join_smsc(self.centre.as_ref(), &self.tpdu)
    }
}

pub(super) struct Messaging {
    centre: Centre,
    inbox: Inbox,
    storage: Storage,
    /// The service centre's address on the SIM.
    centre_number: Number,
    last_reference: u8,
    route: Option<Route>,
    receive_memory: Memory,
    offer: Option<Offer>,
}

impl Default for Messaging {
    fn default() -> Self {
        Self {
            centre: Centre::default(),
            inbox: Inbox::default(),
            storage: Storage::default(),
            centre_number: Number::known(identity::SERVICE_CENTRE),
            last_reference: 0,
            route: None,
            receive_memory: Memory::default(),
            offer: None,
        }
    }
}

impl Messaging {
    pub fn restart(&mut self, now: Uptime) {
        self.route = None;
        self.receive_memory = Memory::default();
        if self.offer.take().is_some() {
            self.centre.retry_later(now);
        }
    }

    pub fn received(&self) -> impl Iterator<Item = &Text> {
        self.inbox.texts()
    }

    pub fn waiting(&self) -> usize {
        self.centre.waiting()
    }

    pub fn stored(&self) -> usize {
        self.storage.total_used()
    }
}

impl Modem {
    pub fn service_centre(&self) -> Result<&Number, Refusal> {
        self.require_unlocked_card()?;
        Ok(&self.sms.centre_number)
    }

    pub fn set_service_centre(&mut self, number: Number) -> Result<(), Refusal> {
        self.require_unlocked_card()?;
        self.sms.centre_number = number;
        Ok(())
    }

    /// Sends an SMS-SUBMIT under the modem's next message reference, which it returns.
    pub fn submit_sms(&mut self, pdu: &Pdu) -> Result<u8, Refusal> {
        self.require_service()?;
        let mut submit = sms::Submit::decode_strict(&pdu.tpdu).map_err(|_| Refusal::InvalidPdu)?;
        if submit.destination.value().is_empty() {
            return Err(Refusal::InvalidPdu);
        }
        let named = pdu.centre.as_ref().map(Address::to_string);
        if named.as_deref().unwrap_or(self.sms.centre_number.as_str()) != identity::SERVICE_CENTRE {
            return Err(Refusal::NoServiceCentre);
        }

        submit.reference = self.sms.last_reference.wrapping_add(1);
        if submit.report_requested {
            self.sms.centre.report_delivery(&submit, self.began + self.now)?;
        }
        self.sms.last_reference = submit.reference;
        self.sms.inbox.accept(submit);
        Ok(self.sms.last_reference)
    }
}
