//! A named byte stream to the modem.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::future::poll_fn;
use std::rc::Rc;
use std::task::Poll;

use futures_util::task::AtomicWaker;
use ril_wit::boundary::Output;

use crate::env::Sink;

/// What happens on a [`Port`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum PortEvent {
    /// It can be written to, for the first time or again. The modem may be in any state.
    Opened,
    /// Bytes from the modem, split anywhere.
    Data(Vec<u8>),
    /// The device is gone. The host reopens it when it can.
    Closed,
}

/// A port that the host has granted. Any clone may write; one task should read.
#[derive(Clone)]
pub struct Port(Rc<Shared>);

struct Shared {
    name: String,
    host: Sink,
    open: Cell<bool>,
    events: RefCell<VecDeque<PortEvent>>,
    reader: AtomicWaker,
}

impl Port {
    pub(crate) fn new(name: &str, host: Sink) -> Self {
        let (open, events, reader) = Default::default();
        Self(Rc::new(Shared { name: name.into(), host, open, events, reader }))
    }

    pub(crate) fn deliver(&self, event: PortEvent) {
        self.0.open.set(event != PortEvent::Closed);
        self.0.events.borrow_mut().push_back(event);
        self.0.reader.wake();
    }

    /// Whether a write would reach the modem.
    pub fn is_open(&self) -> bool {
        self.0.open.get()
    }

    /// Sends `data` as one write to the device, or drops it if the port is closed.
    pub fn write(&self, data: impl Into<Vec<u8>>) {
        (self.0.host)(Output::Write { port: self.0.name.clone(), data: data.into() });
    }

    /// The next event. Dropping the future loses none.
    pub async fn next(&self) -> PortEvent {
        poll_fn(|context| {
            self.0.reader.register(context.waker());
            self.0.events.borrow_mut().pop_front().map_or(Poll::Pending, Poll::Ready)
        })
        .await
    }
}
