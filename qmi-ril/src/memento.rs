//! What an instance leaves with the host for the one that follows a crash or an upgrade.

use std::cell::{Ref, RefCell};

use ril_sdk::Env;

use crate::messages::ctl::Lease;
use crate::messages::wms::HandedOver;
use crate::wire::{Client, List, Reading, Service, Text, Tlvs, records, tlvs};

// As TLVs, so that another version of the plugin can read what it knows and skip the rest.
tlvs!(Memento {
    0x01 "Whether every client on the modem is accounted for" settled: bool,
    0x02 "Clients other than those of connections" leases: List<Lease>,
    0x03 "Where transaction ids are to go on" marks: List<Mark>,
    0x04 "Connections" bearers: List<Bearer>,
    0x05 "What is in front of packets, or 0" framing: u8,
    0x06 "Texts that are in no storage" texts: List<Unstored>,
});

records! {
    /// A count that the service's transactions have not reached.
    Mark { service: u8, count: u32 }
    /// One IP family of a data call.
    #[derive(Copy, PartialEq)]
    Bearer { call: u8, family: u8, client: u8, handle: u32 }
    #[derive(PartialEq)]
    Unstored { message: HandedOver, centre: Text<u8>, over_ims: bool }
}

impl Memento {
    pub fn client(&self, service: Service) -> Option<Client> {
        let lease = self.leases.iter().find(|lease| lease.service == service.0)?;
        Some(Client { service, id: lease.cid })
    }

    pub fn remove(&mut self, client: Client) {
        self.leases.0.retain(|lease| (lease.service, lease.cid) != (client.service.0, client.id));
        self.bearers.0.retain(|bearer| bearer.client() != client);
    }

    pub fn holds(&self, client: Client) -> bool {
        self.client(client.service) == Some(client)
            || self.bearers.iter().any(|bearer| bearer.client() == client)
    }
}

impl Bearer {
    pub fn client(&self) -> Client {
        Client { service: Service::WDS, id: self.client }
    }
}

/// The memento, which the host gets again at every change.
pub struct Memory {
    env: Env,
    memento: RefCell<Memento>,
}

impl Memory {
    pub fn inherit(env: &Env) -> Self {
        let memento = Memento::read(&mut Reading::new(&env.memento())).unwrap_or(Memento {
            settled: false,
            leases: List::default(),
            marks: List::default(),
            bearers: List::default(),
            framing: 0,
            texts: List::default(),
        });
        Self { env: env.clone(), memento: memento.into() }
    }

    pub fn get(&self) -> Ref<'_, Memento> {
        self.memento.borrow()
    }

    pub fn change(&self, change: impl FnOnce(&mut Memento)) {
        change(&mut self.memento.borrow_mut());
        if let Ok(bytes) = self.get().write() {
            self.env.remember(bytes);
        }
    }
}
