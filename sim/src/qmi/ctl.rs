//! CTL: which services there are, and who their clients are.

use std::collections::{BTreeMap, BTreeSet};

use super::frame::{CTL, ClientId};
use super::outcome::{Error, Outcome, done};
use super::service::{Request, Service};
use super::tlv::{List8, Tlvs};
use super::{dms, nas, uim, voice, wda, wds, wms};
use crate::modem::{FaceId, Modem};

const GET_VERSIONS: u16 = 0x21;
const ALLOCATE_CLIENT: u16 = 0x22;
const RELEASE_CLIENT: u16 = 0x23;
const SET_DATA_FORMAT: u16 = 0x26;
pub const SYNC: u16 = 0x27;

/// Few, so that a host that leaks them soon runs out.
const CLIENTS_PER_SERVICE: ClientId = 8;
const MAJOR_VERSION: u16 = 1;
const CTL_MINOR_VERSION: u16 = 5;

struct Entry {
    minor_version: u16,
    clients: BTreeSet<ClientId>,
    service: Box<dyn Service>,
}

/// The services by their ids.
pub struct Directory(BTreeMap<u8, Entry>);

impl Directory {
    pub fn new(face: FaceId, legacy: bool) -> Self {
        let mut directory = Self(BTreeMap::new());
        directory.add(1, 36, wds::Wds::default());
        directory.add(2, 14, dms::Dms::default());
        directory.add(3, if legacy { 4 } else { 25 }, nas::Nas::new(legacy));
        directory.add(5, 10, wms::Wms::new(face));
        directory.add(9, 1, voice::Voice::default());
        directory.add(26, 16, wda::Wda);
        if !legacy {
            directory.add(11, 46, uim::Uim::default());
        }
        directory
    }

    fn add(&mut self, id: u8, minor_version: u16, service: impl Service + 'static) {
        let service = Box::new(service);
        self.0.insert(id, Entry { minor_version, clients: BTreeSet::new(), service });
    }

    pub fn client_count(&self) -> usize {
        self.0.values().map(|entry| entry.clients.len()).sum()
    }

    pub fn services(&mut self) -> impl Iterator<Item = (u8, &mut Box<dyn Service>)> {
        self.0.iter_mut().map(|(id, entry)| (*id, &mut entry.service))
    }

    /// The service, if `client` is one of its own.
    pub fn serving(&mut self, id: u8, client: ClientId) -> Result<&mut dyn Service, Error> {
        match self.0.get_mut(&id) {
            Some(entry) if entry.clients.contains(&client) => Ok(&mut *entry.service),
            _ => Err(Error::InvalidClient),
        }
    }

    pub fn answer(&mut self, request: &Request, modem: &mut Modem) -> Outcome {
        match request.message {
            _ if request.client != 0 => Err(Error::InvalidClient.into()),
            GET_VERSIONS => Ok(self.versions()),
            ALLOCATE_CLIENT => self.allocate(request.tlvs.required(0x01)?, modem),
            RELEASE_CLIENT => self.release(request.tlvs.required(0x01)?, modem),
            SET_DATA_FORMAT => wda::set_old_data_format(&request.tlvs, modem),
            SYNC => {
                self.release_all(modem);
                done()
            }
            _ => Err(Error::UnknownCommand.into()),
        }
    }

    pub fn release_all(&mut self, modem: &mut Modem) {
        for Entry { clients, service, .. } in self.0.values_mut() {
            std::mem::take(clients).into_iter().for_each(|client| service.release(client, modem));
        }
    }

    fn versions(&self) -> Tlvs {
        let mut versions = vec![(CTL, MAJOR_VERSION, CTL_MINOR_VERSION)];
        versions.extend(self.0.iter().map(|(id, entry)| (*id, MAJOR_VERSION, entry.minor_version)));
        Tlvs::one(0x01, List8(versions))
    }

    fn allocate(&mut self, id: u8, modem: &Modem) -> Outcome {
        let entry = self.0.get_mut(&id).ok_or(Error::InvalidService)?;
        let free = (1..=CLIENTS_PER_SERVICE).find(|client| !entry.clients.contains(client));
        let client = free.ok_or(Error::NoClientsLeft)?;
        entry.clients.insert(client);
        entry.service.admit(client, modem);
        Ok(Tlvs::one(0x01, (id, client)))
    }

    fn release(&mut self, (id, client): (u8, ClientId), modem: &mut Modem) -> Outcome {
        let entry = self.0.get_mut(&id).ok_or(Error::InvalidService)?;
        entry.clients.take(&client).ok_or(Error::InvalidClient)?;
        entry.service.release(client, modem);
        Ok(Tlvs::one(0x01, (id, client)))
    }
}
