//! Ways for a task to wait: for another task, or before trying again.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::time::Duration;

use ril_sdk::Flag;

/// A queue for one task. Unlike a channel, it outlives each task that reads it.
pub struct Mailbox<T> {
    items: RefCell<VecDeque<T>>,
    arrived: Flag,
}

impl<T> Default for Mailbox<T> {
    fn default() -> Self {
        Self { items: RefCell::default(), arrived: Flag::default() }
    }
}

impl<T> Mailbox<T> {
    pub fn post(&self, item: T) {
        self.items.borrow_mut().push_back(item);
        self.arrived.raise();
    }

    pub fn len(&self) -> usize {
        self.items.borrow().len()
    }

    pub fn any(&self, is_wanted: impl Fn(&T) -> bool) -> bool {
        self.items.borrow().iter().any(is_wanted)
    }

    pub fn clear(&self) {
        self.items.take();
    }

    pub fn try_next(&self) -> Option<T> {
        self.items.borrow_mut().pop_front()
    }

    pub async fn next(&self) -> T {
        loop {
            match self.try_next() {
                Some(item) => return item,
                None => self.arrived.wait().await,
            }
        }
    }
}

/// Pauses that double from a quarter of a second to 16 seconds.
#[derive(Default)]
pub struct Backoff {
    tries: u32,
}

impl Backoff {
    const FIRST: Duration = Duration::from_millis(250);
    const DOUBLINGS: u32 = 6;

    pub fn pause(&mut self) -> Duration {
        let pause = Self::FIRST * (1 << self.tries);
        self.tries = Self::DOUBLINGS.min(self.tries + 1);
        pause
    }

    /// Whether the pauses so far, 16 seconds in all, gave a starting modem time enough.
    pub fn is_spent(&self) -> bool {
        self.tries == Self::DOUBLINGS
    }
}
