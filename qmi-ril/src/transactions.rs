//! Pairs responses with requests, so that a late response is never taken for another's.

use std::collections::btree_map::{BTreeMap, Entry};
use std::time::Duration;

use ril_sdk::channel::oneshot;

use crate::error::Error;
use crate::memento::{Mark, Memory};
use crate::wire::{Client, Frame, Service};

/// An unanswered id stays out of use for this many times its request's time-out.
const QUARANTINE: u32 = 10;

#[derive(Default)]
pub struct Transactions {
    /// How many ids each service has used, predecessors included. A client id may be lent again
    /// while a response to its last holder is due, so the count does not start afresh with it.
    counts: BTreeMap<Service, u32>,
    open: BTreeMap<(Client, u16), Open>,
}

struct Open {
    message: u16,
    reusable_at: Duration,
    caller: Option<oneshot::Sender<Frame>>,
}

impl Transactions {
    /// An id for a request, and where its response will come.
    pub fn begin(
        &mut self,
        (client, message): (Client, u16),
        (now, timeout): (Duration, Duration),
        memory: &Memory,
    ) -> Result<(u16, oneshot::Receiver<Frame>), Error> {
        self.open.retain(|_, open| open.reusable_at > now);
        for _ in 0..=self.open.len() {
            let id = self.next_id(client.service, memory);
            if let Entry::Vacant(free) = self.open.entry((client, id)) {
                let (caller, response) = oneshot::channel();
                let reusable_at = now + timeout * QUARANTINE;
                free.insert(Open { message, reusable_at, caller: Some(caller) });
                return Ok((id, response));
            }
        }
        Err(Error::Busy)
    }

    fn next_id(&mut self, service: Service, memory: &Memory) -> u16 {
        // Ids are reserved in blocks, so that the host need not hear of each.
        let (ids, block) = if service == Service::CTL { (0xFF, 8) } else { (0xFFFF, 256) };
        let is_own = |mark: &Mark| mark.service == service.0;
        let mark = memory.get().marks.iter().find(|mark| is_own(mark)).map_or(0, |it| it.count);
        let count = self.counts.entry(service).or_insert(mark);
        if *count == mark {
            memory.change(|memento| {
                memento.marks.0.retain(|mark| !is_own(mark));
                memento.marks.0.push(Mark { service: service.0, count: mark.wrapping_add(block) });
            });
        }
        let id = *count % ids + 1;
        *count = count.wrapping_add(1);
        id.try_into().unwrap_or(u16::MAX)
    }

    /// Hands a response to its caller, or gives it back if nobody waits for it.
    pub fn finish(&mut self, response: Frame) -> Result<(), Frame> {
        let key = (response.client, response.transaction);
        if self.open.get(&key).is_none_or(|open| open.message != response.message) {
            return Err(response);
        }
        match self.open.remove(&key).and_then(|open| open.caller) {
            Some(caller) => caller.send(response),
            None => Err(response),
        }
    }

    /// Ends every caller's wait. The ids stay out of use, as the modem may yet answer.
    pub fn abandon(&mut self) {
        self.open.values_mut().for_each(|open| open.caller = None);
    }
}
