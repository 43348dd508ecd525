//! What a slot's owner holds.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use ril_wit::{Errno, Failure, Outcome, RadioState, Request, Token, TypedRequest, Unsolicited};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc, oneshot, watch};

use crate::limits::OPEN_REQUESTS;

/// One unbroken stretch of contact with the modem.
///
/// A restart, a swap or a lost port ends it. Call indexes and the message that awaits its
/// acknowledgement belong to one epoch, and may mean something else in the next.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Epoch(pub(crate) u64);

/// The radio's state, and since when. After any change, ask the modem again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Presence {
    /// Unavailable whenever the plugin or one of its ports is.
    pub state: RadioState,
    /// The current epoch.
    pub epoch: Epoch,
}

/// An unsolicited message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Notice {
    /// What the plugin, or the host on its behalf, said.
    pub message: Unsolicited,
    /// When.
    pub epoch: Epoch,
}

/// A slot's unsolicited messages, in order. Keep reading: a plugin that gets too far ahead of its
/// owner is taken for flooding, and restarted.
pub type Notices = mpsc::Receiver<Notice>;

/// Sends requests to one slot. Cheap to clone.
///
/// Every request ends exactly once: with the plugin's answer, at its [deadline](crate::deadline),
/// or when the plugin or its port is lost. Dropping the future cancels the request.
#[derive(Clone)]
pub struct Radio {
    orders: mpsc::UnboundedSender<Order>,
    /// What bounds `orders`: a request holds a permit from here until it ends.
    room: Arc<Semaphore>,
    last_token: Rc<Cell<Token>>,
    presence: watch::Receiver<Presence>,
    only_in: Option<Epoch>,
}

#[allow(clippy::large_enum_variant, reason = "nearly every order is a request")]
pub(crate) enum Order {
    Submit { token: Token, request: Request, only_in: Option<Epoch>, caller: Caller },
    Cancel(Token),
}

pub(crate) struct Caller {
    pub reply: oneshot::Sender<Outcome>,
    pub ack: Option<oneshot::Sender<()>>,
    _room: OwnedSemaphorePermit,
}

impl Radio {
    pub(crate) fn new(
        presence: watch::Receiver<Presence>,
    ) -> (Self, mpsc::UnboundedReceiver<Order>) {
        let (orders, receiver) = mpsc::unbounded_channel();
        let room = Arc::new(Semaphore::new(OPEN_REQUESTS));
        (Self { orders, room, last_token: Rc::default(), presence, only_in: None }, receiver)
    }

    /// The radio's state, to read or to wait on. The channel closes when the slot has stopped.
    pub fn presence(&self) -> watch::Receiver<Presence> {
        self.presence.clone()
    }

    /// A handle whose requests fail with `radio-not-available` once `epoch` is over.
    pub fn during(&self, epoch: Epoch) -> Self {
        Self { only_in: Some(epoch), ..self.clone() }
    }

    /// Sends one of [`ril_wit::requests`], and gives its own type of reply.
    pub async fn send<R: TypedRequest>(&self, request: R) -> Result<R::Reply, Failure> {
        R::reply(self.request(request.into()).await?).ok_or(Errno::InvalidResponse.into())
    }

    /// Sends any request.
    pub async fn request(&self, request: Request) -> Outcome {
        self.submit(request, None).await
    }

    /// Sends any request, and signals `ack` if the plugin acknowledges it ahead of the answer.
    pub async fn request_with_ack(&self, request: Request, ack: oneshot::Sender<()>) -> Outcome {
        self.submit(request, Some(ack)).await
    }

    async fn submit(&self, request: Request, ack: Option<oneshot::Sender<()>>) -> Outcome {
        let _room = Arc::clone(&self.room).try_acquire_owned().map_err(|_| Errno::NoResources)?;
        let token = self.last_token.get().wrapping_add(1);
        self.last_token.set(token);
        let (reply, outcome) = oneshot::channel();
        let caller = Caller { reply, ack, _room };
        let order = Order::Submit { token, request, only_in: self.only_in, caller };
        self.orders.send(order).map_err(|_| Errno::RadioNotAvailable)?;

        let cancel = CancelOnDrop { orders: &self.orders, token };
        let outcome = outcome.await;
        std::mem::forget(cancel);
        outcome.map_err(|_| Errno::RadioNotAvailable)?
    }
}

struct CancelOnDrop<'a> {
    orders: &'a mpsc::UnboundedSender<Order>,
    token: Token,
}

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        // A slot that has stopped has nothing left to cancel.
        let _ = self.orders.send(Order::Cancel(self.token));
    }
}
