//! What each method does. They are thin: the framework decides.

use std::cell::Cell;
use std::rc::Rc;

use rilhost_runtime::Slot;
use rilhost_telephony::{Call, CallState, Error, Event, Page, Phone};
use serde_json::{Value, json};
use tokio::sync::{Mutex, broadcast};

use super::{Daemon, raw};
use crate::methods::*;
use crate::{ErrorKind, PAGE_MESSAGES, RpcError};

pub struct Session<D> {
    daemon: Rc<D>,
    role: Role,
    /// A page is large, and takes a thread and the store: a client has one made at a time.
    listing: Mutex<()>,
    /// Left by `subscribe` for the connection to take up.
    pub new_subscription: Cell<Option<Subscription>>,
}

pub struct Subscription {
    pub events: broadcast::Receiver<Event>,
    pub slot: Option<usize>,
}

impl<D: Daemon> Session<D> {
    pub fn new(daemon: Rc<D>, role: Role) -> Self {
        Self { daemon, role, listing: Mutex::default(), new_subscription: Cell::new(None) }
    }

    pub async fn call(&self, method: &str, params: Value) -> Result<Value, RpcError> {
        macro_rules! handlers {
            ($($method:ident $fields:tt => $body:expr,)*) => {
                match method {
                    $($method::NAME => {
                        let $method $fields = self.accept(params)?;
                        let result: <$method as Method>::Result = $body;
                        Ok(json!(result))
                    })*
                    _ => {
                        let why = format!("there is no method {method:?}; there are {}", NAMES.join(", "));
                        Err(RpcError::new(ErrorKind::MethodNotFound, why))
                    }
                }
            };
        }
        let parse = |number: String| number.parse().map_err(Error::Number);
        handlers! {
            Status { slot } => self.snapshot(slot)?,
            Subscribe { slot } => {
                let (snapshot, events) = (self.snapshot(slot)?, self.daemon.telephony().subscribe());
                self.new_subscription.set(Some(Subscription { events, slot }));
                snapshot
            },
            ListCalls { slot } => self.calls(slot)?,
            Dial { slot, number } => self.phone(slot)?.dial(parse(number)?).await?,
            Answer { slot } => {
                let ringing = |call: &Call| matches!(call.state, CallState::Incoming | CallState::Waiting);
                self.phone_with(slot, ringing)?.answer().await?
            },
            Hangup { slot, id } => {
                self.phone_with(slot, |call| id.is_none_or(|id| id == call.id))?.hang_up(id).await?
            },
            ListMessages { slot, before, limit } => {
                let _turn = self.listing.lock().await;
                let limit = limit.map_or(PAGE_MESSAGES, |limit| limit.min(PAGE_MESSAGES));
                self.daemon.telephony().messages(Page { slot, before, limit }).await?
            },
            SendText { slot, number, text } => self.phone(slot)?.send_text(parse(number)?, text).await?,
            Unlock { slot, pin } => self.phone(slot)?.unlock(pin).await?,
            Unblock { slot, puk, pin } => self.phone(slot)?.unblock(puk, pin).await?,
            RawRequest { slot, name, arguments } => {
                let outcome = self.phone(slot)?.request(raw::request(&name, arguments)?).await;
                raw::payload(&outcome.map_err(Error::Radio)?)
            },
            Reload {} => Rc::clone(&self.daemon).reload().await?,
        }
    }

    fn accept<M: Method>(&self, params: Value) -> Result<M, RpcError> {
        if self.role < M::ROLE {
            let why = format!("{} is not for read-only clients; see `access.full`", M::NAME);
            return Err(RpcError::new(ErrorKind::Forbidden, why));
        }
        if !params.is_object() {
            return Err(RpcError::new(ErrorKind::InvalidParams, "`params` must be an object"));
        }
        serde_json::from_value(params)
            .map_err(|error| RpcError::new(ErrorKind::InvalidParams, error))
    }

    fn slot(&self, number: usize) -> Result<(Slot, Phone), RpcError> {
        let missing = || RpcError::new(ErrorKind::NotFound, format!("there is no slot {number}"));
        self.daemon.slot(number).ok_or_else(missing)
    }

    fn phone(&self, slot: Option<usize>) -> Result<Phone, RpcError> {
        Ok(self.slot(slot.unwrap_or(0))?.1)
    }

    /// The slot that is named, or else the only one with such a call.
    fn phone_with(
        &self,
        slot: Option<usize>,
        wanted: impl Fn(&Call) -> bool,
    ) -> Result<Phone, RpcError> {
        let mut slots: Vec<_> =
            self.calls(slot)?.into_iter().filter(wanted).map(|call| call.slot).collect();
        slots.dedup();
        match slots[..] {
            [] => self.phone(slot),
            [only] => self.phone(Some(only)),
            _ => Err(RpcError::new(
                ErrorKind::InvalidParams,
                format!("slots {slots:?} have calls; name one"),
            )),
        }
    }

    fn calls(&self, slot: Option<usize>) -> Result<Vec<Call>, RpcError> {
        Ok(self.snapshot(slot)?.slots.into_iter().flat_map(|slot| slot.phone.calls).collect())
    }

    fn snapshot(&self, only: Option<usize>) -> Result<Snapshot, RpcError> {
        let status = |number| {
            let (slot, phone) = self.slot(number)?;
            let (phone, health) = (phone.state().borrow().clone(), slot.health().borrow().clone());
            Ok::<_, RpcError>(SlotStatus { slot: number, phone, health })
        };
        let slots = match only {
            Some(number) => vec![status(number)?],
            None => (0..).map_while(|number| status(number).ok()).collect(),
        };
        Ok(Snapshot { slots })
    }
}
