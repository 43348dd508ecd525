//! What Android's telephony framework does, over any vendor RIL.
//!
//! A [`Phone`] owns one slot's [`Radio`](rilhost_runtime::Radio). It has a tracker for each domain,
//! which asks the modem whenever something may have changed: the modem keeps the truth, so a
//! restart or swap of the plugin needs no special care. What they learn is published as a
//! [`PhoneState`] and as [`Event`]s. [`Telephony`] is what the phones share.
//!
//! Like the runtime, this runs on a [`tokio::runtime::LocalRuntime`].

mod calls;
mod error;
mod event;
mod modem;
mod number;
mod phone;
mod service;
mod signal;
mod sim;
mod sms;
mod store;
mod tracker;

use std::cell::Cell;
use std::rc::Rc;

pub use calls::{Call, CallId, CallState, EndReason};
pub use error::Error;
pub use event::{Change, Event};
pub use number::{Number, NumberError};
pub use phone::{Phone, PhoneState};
use serde::{Deserialize, Serialize};
pub use service::{Service, ServiceState};
pub use signal::Signal;
pub use sim::{Sim, SimState};
pub use sms::{Message, MessageId, MessageState};
pub use store::{Page, Store, StoreError};
use tokio::sync::broadcast;

/// How many events a subscriber may fall behind before it misses some, and is told so.
pub const EVENT_BACKLOG: usize = 256;

/// Which way a call or a message goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    /// To this phone.
    In,
    /// From it.
    Out,
}

/// What all phones share: the store, the events and the numbering of calls. Cheap to clone.
#[derive(Clone)]
pub struct Telephony {
    store: Store,
    events: broadcast::Sender<Event>,
    last_call: Rc<Cell<CallId>>,
}

impl Telephony {
    /// A framework with no phones yet; see [`Phone::start`].
    pub fn new(store: Store) -> Self {
        Self { store, events: broadcast::Sender::new(EVENT_BACKLOG), last_call: Rc::default() }
    }

    /// Every change from now on, on every slot. A subscriber never holds up a phone.
    pub fn subscribe(&self) -> broadcast::Receiver<Event> {
        self.events.subscribe()
    }

    /// Stored messages, oldest first.
    pub async fn messages(&self, page: Page) -> Result<Vec<Message>, Error> {
        Ok(self.store.messages(page).await?)
    }

    fn next_call_id(&self) -> CallId {
        self.last_call.update(|id| id + 1);
        self.last_call.get()
    }
}
