//! Message memory on the SIM and in the modem.

use ril_codec::sms::{Incoming, Submit};

use super::Pdu;
use crate::modem::{Event, Modem, Refusal};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Memory {
    Sim,
    #[default]
    Modem,
}

impl Memory {
    pub fn capacity(self) -> usize {
        match self {
            Self::Sim => 10,
            Self::Modem => 50,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub memory: Memory,
    /// Counts from 0.
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Unread,
    Read,
    Unsent,
    Sent,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stored {
    pub status: Status,
    pub pdu: Pdu,
}

pub struct Storage([Vec<Option<Stored>>; 2]);

impl Default for Storage {
    fn default() -> Self {
        Self([Memory::Sim, Memory::Modem].map(|memory| vec![None; memory.capacity()]))
    }
}

impl Storage {
    pub fn total_used(&self) -> usize {
        self.0.iter().flatten().flatten().count()
    }

    pub fn free_slot(&self, memory: Memory) -> Option<Location> {
        let index = self.0[memory as usize].iter().position(Option::is_none)?;
        Some(Location { memory, index })
    }

    fn slot(
        &mut self,
        Location { memory, index }: Location,
    ) -> Result<&mut Option<Stored>, Refusal> {
        self.0[memory as usize].get_mut(index).ok_or(Refusal::NoSuchMessage)
    }
}

impl Modem {
    /// What `memory` holds, in order.
    pub fn stored_sms(&self, memory: Memory) -> impl Iterator<Item = (Location, &Stored)> {
        let slots = self.sms.storage.0[memory as usize].iter().enumerate();
        slots.filter_map(move |(index, slot)| Some((Location { memory, index }, slot.as_ref()?)))
    }

    /// Returns a message as it was, and marks it read.
    pub fn read_sms(&mut self, location: Location) -> Result<Stored, Refusal> {
        self.require_unlocked_card()?;
        let stored = self.sms.storage.slot(location)?.as_mut().ok_or(Refusal::NoSuchMessage)?;
        let found = stored.clone();
        if stored.status == Status::Unread {
            stored.status = Status::Read;
        }
        Ok(found)
    }

    pub fn mark_sms(&mut self, location: Location, status: Status) -> Result<(), Refusal> {
        self.require_unlocked_card()?;
        self.sms.storage.slot(location)?.as_mut().ok_or(Refusal::NoSuchMessage)?.status = status;
        Ok(())
    }

    pub fn write_sms(&mut self, memory: Memory, stored: Stored) -> Result<Location, Refusal> {
        self.require_unlocked_card()?;
        let valid = match stored.status {
            Status::Unread | Status::Read => Incoming::decode(&stored.pdu.tpdu).is_ok(),
            Status::Unsent | Status::Sent => Submit::decode_strict(&stored.pdu.tpdu).is_ok(),
        };
        if !valid {
            return Err(Refusal::InvalidPdu);
        }
        let location = self.sms.storage.free_slot(memory).ok_or(Refusal::MemoryFull)?;
        self.replace_sms(location, Some(stored))?;
        Ok(location)
    }

    /// Empties a slot, whether or not it holds anything.
    pub fn delete_sms(&mut self, location: Location) -> Result<(), Refusal> {
        self.require_unlocked_card()?;
        self.replace_sms(location, None)
    }

    fn replace_sms(&mut self, location: Location, stored: Option<Stored>) -> Result<(), Refusal> {
        *self.sms.storage.slot(location)? = stored;
        self.events.push_back(Event::StorageChanged);
        Ok(())
    }
}
