//! Where arriving messages go, and their acknowledgement.

use std::collections::BTreeSet;

use super::{EVENT_REPORT, MODE_3GPP, POINT_TO_POINT, storage};
use crate::modem::sms::{Disposal, Kind, Memory, Pdu, Route, Settlement};
use crate::modem::{Event, FaceId, Modem};
use crate::qmi::frame::ClientId;
use crate::qmi::outcome::{Error, Outcome, done};
use crate::qmi::service::Context;
use crate::qmi::tlv::{List16, Tlvs};

/// The route after those of classes 0 to 3, and the only one that the far side's messages take.
const CLASSLESS: usize = 4;
const CDMA_CLASS: u8 = 5;
const NO_STORAGE: u8 = 0xFF;

#[derive(Clone, Copy, PartialEq)]
enum Action {
    Discard,
    StoreAndNotify,
    HostAcknowledges,
    ModemAcknowledges,
}

/// A message that has been handed over, and is not yet acknowledged.
struct Transfer {
    id: u32,
    holders: BTreeSet<ClientId>,
}

pub struct Incoming {
    face: FaceId,
    listeners: BTreeSet<ClientId>,
    /// By message class. The routes belong to the modem, and outlive the client that set them.
    routes: [(Option<Memory>, Action); CLASSLESS + 1],
    transfer_reports: bool,
    host_has_room: bool,
    last_transfer: Transfer,
}

impl Incoming {
    pub fn new(face: FaceId) -> Self {
        Self {
            face,
            listeners: BTreeSet::new(),
            routes: [(Some(Memory::Modem), Action::StoreAndNotify); _],
            transfer_reports: false,
            host_has_room: true,
            last_transfer: Transfer { id: 0, holders: BTreeSet::new() },
        }
    }

    pub fn set_reports(&mut self, modem: &mut Modem, client: ClientId, on: bool) -> Outcome {
        if on {
            self.listeners.insert(client);
            self.claim_messages(modem);
        } else {
            self.listeners.remove(&client);
        }
        done()
    }

    pub fn forget(&mut self, modem: &mut Modem, client: ClientId) {
        self.listeners.remove(&client);
        let holders = &mut self.last_transfer.holders;
        if holders.remove(&client) && holders.is_empty() {
            modem.withdraw_offer(self.face);
        }
    }

    pub fn routes(&self) -> Tlvs {
        let routes = (0u8..).zip(self.routes).map(|(class, (memory, action))| {
            [0, class, memory.map_or(NO_STORAGE, storage::memory_code), action as u8]
        });
        Tlvs::one(0x01, List16(routes.collect())).with(0x10, self.transfer_reports)
    }

    pub fn set_routes(&mut self, modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
        let List16(wanted) = tlvs.required::<List16<(u8, u8, u8, u8)>>(0x01)?;
        let mut routes = self.routes;
        for (message_type, class, storage, action) in wanted {
            let memory = (storage != NO_STORAGE).then(|| storage::memory(storage)).transpose()?;
            let action = match (message_type, action) {
                (0, 0) => Action::Discard,
                (0, 1) if memory.is_some() => Action::StoreAndNotify,
                (0, 2) => Action::HostAcknowledges,
                (0, 3) => Action::ModemAcknowledges,
                _ => return Err(Error::InvalidArgument.into()),
            };
            if class != CDMA_CLASS {
                *routes.get_mut(usize::from(class)).ok_or(Error::InvalidArgument)? =
                    (memory, action);
            }
        }
        tlvs.update(0x10, &mut self.transfer_reports)?;
        self.routes = routes;
        self.claim_messages(modem);
        done()
    }

    pub fn set_host_has_room(&mut self, has_room: bool) -> Outcome {
        self.host_has_room = has_room;
        done()
    }

    pub fn acknowledge(&mut self, modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
        let (id, protocol, taken): (u32, u8, bool) = tlvs.required(0x01)?;
        if protocol != MODE_3GPP {
            return Err(Error::InvalidArgument.into());
        }
        if !taken {
            let (_rp_cause, _tp_cause): (u8, u8) = tlvs.required(0x11)?;
        }
        if id != self.last_transfer.id {
            return Err(Error::AckNotSent.into());
        }
        modem
            .settle_offer(self.face, if taken { Settlement::Taken } else { Settlement::Refused })?;
        done()
    }

    pub fn report(&mut self, event: &Event, context: &mut Context) {
        match event {
            Event::Rebooted => *self = Self::new(self.face),
            Event::SmsOffered(face, kind, pdu) if *face == self.face => {
                if let Some(settlement) = self.hand_over(*kind, pdu, context) {
                    _ = context.modem.settle_offer(self.face, settlement);
                }
            }
            Event::SmsStored(face, _, location) if *face == self.face => {
                let place = (storage::memory_code(location.memory), storage::index(*location));
                self.tell_listeners(Tlvs::one(0x10, place), context);
            }
            _ => {}
        }
    }

    /// Takes the modem's messages from whichever face had them.
    fn claim_messages(&self, modem: &mut Modem) {
        let (memory, action) = self.routes[CLASSLESS];
        let disposal = |stored| if stored { Disposal::StoreAndNotify } else { Disposal::HandOver };
        modem.set_receive_memory(memory.unwrap_or_default());
        modem.set_sms_route(Route {
            face: self.face,
            messages: disposal(action == Action::StoreAndNotify),
            reports: disposal(!self.transfer_reports),
        });
    }

    /// Returns the settlement, unless that is left to the host.
    fn hand_over(&mut self, kind: Kind, pdu: &Pdu, context: &mut Context) -> Option<Settlement> {
        let (_, action) = self.routes[CLASSLESS];
        if action == Action::Discard && kind == Kind::Message {
            return Some(Settlement::Taken);
        } else if !context.has_reader || self.listeners.is_empty() {
            return Some(Settlement::Store);
        } else if !self.host_has_room {
            return Some(Settlement::Refused);
        }
        let id = self.last_transfer.id.wrapping_add(1);
        self.last_transfer = Transfer { id, holders: self.listeners.clone() };
        let acknowledged = action != Action::HostAcknowledges;
        // Unlike a stored message, it comes without the service centre's address.
        let message = (acknowledged, id, POINT_TO_POINT, List16(pdu.tpdu.clone()));
        self.tell_listeners(Tlvs::one(0x11, message), context);
        acknowledged.then_some(Settlement::Taken)
    }

    fn tell_listeners(&self, news: Tlvs, context: &mut Context) {
        let over_ims = false;
        let news = news.with(0x12, MODE_3GPP).with(0x16, over_ims);
        for client in &self.listeners {
            context.indicate(*client, EVENT_REPORT, news.clone());
        }
    }
}
