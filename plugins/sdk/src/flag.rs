//! A flag that one task waits for.

use std::cell::Cell;
use std::future::poll_fn;
use std::task::Poll;

use futures_util::task::AtomicWaker;

/// Wakes one task, once however often it is raised in the meantime.
#[derive(Default)]
pub struct Flag {
    raised: Cell<bool>,
    waiter: AtomicWaker,
}

impl Flag {
    /// Wakes the task, now or when it next waits.
    pub fn raise(&self) {
        self.raised.set(true);
        self.waiter.wake();
    }

    /// Forgets that it was raised.
    pub fn lower(&self) {
        self.raised.set(false);
    }

    /// Waits until the flag is raised, and lowers it.
    pub async fn wait(&self) {
        poll_fn(|context| {
            self.waiter.register(context.waker());
            if self.raised.take() { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
    }
}
