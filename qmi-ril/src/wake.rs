//! A flag that one task waits for.

use std::cell::Cell;
use std::future::poll_fn;
use std::task::Poll;

use ril_sdk::futures::task::AtomicWaker;

#[derive(Default)]
pub struct Wake {
    raised: Cell<bool>,
    waiter: AtomicWaker,
}

impl Wake {
    pub fn raise(&self) {
        self.raised.set(true);
        self.waiter.wake();
    }

    pub fn clear(&self) {
        self.raised.set(false);
    }

    /// Waits until the flag is up, and takes it down.
    pub async fn wait(&self) {
        poll_fn(|context| {
            self.waiter.register(context.waker());
            if self.raised.take() { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
    }
}
