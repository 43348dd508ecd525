//! Any number of sleeps on one of the host's timers.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use ril_wit::common::Milliseconds;

/// A deadline, and a serial number that tells equal ones apart.
type Key = (Milliseconds, u64);

#[derive(Default)]
pub struct Clock {
    pub now: Cell<Milliseconds>,
    sleepers: RefCell<BTreeMap<Key, Waker>>,
    serial: Cell<u64>,
    armed_for: Cell<Option<Milliseconds>>,
}

impl Clock {
    pub fn sleep(self: &Rc<Self>, duration: Duration) -> Sleep {
        let delay = Milliseconds::try_from(duration.as_millis()).unwrap_or(Milliseconds::MAX);
        let serial = self.serial.replace(self.serial.get() + 1);
        Sleep { clock: Rc::clone(self), key: (self.now.get().saturating_add(delay), serial) }
    }

    /// The host's timer has fired.
    pub fn wake_due(&self) {
        self.armed_for.set(None);
        let mut sleepers = self.sleepers.borrow_mut();
        let due = sleepers.extract_if(..=(self.now.get(), u64::MAX), |_, _| true);
        due.for_each(|(_, waker)| waker.wake());
    }

    /// The delay to ask the host for, if its timer would otherwise be late. One that is early is
    /// left alone: most sleeps are time-outs that never pass, and moving it each time costs more.
    pub fn rearm(&self) -> Option<Milliseconds> {
        let (deadline, _) = *self.sleepers.borrow().keys().next()?;
        if self.armed_for.get().is_some_and(|armed_for| armed_for <= deadline) {
            return None;
        }
        self.armed_for.set(Some(deadline));
        Some(deadline.saturating_sub(self.now.get()))
    }
}

/// The future of [`Env::sleep`](crate::Env::sleep).
#[must_use = "a sleep does nothing unless awaited"]
pub struct Sleep {
    clock: Rc<Clock>,
    key: Key,
}

impl Future for Sleep {
    type Output = ();

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        let (deadline, _) = self.key;
        if self.clock.now.get() >= deadline {
            return Poll::Ready(());
        }
        self.clock.sleepers.borrow_mut().insert(self.key, context.waker().clone());
        Poll::Pending
    }
}

impl Drop for Sleep {
    fn drop(&mut self) {
        self.clock.sleepers.borrow_mut().remove(&self.key);
    }
}

/// The error of [`Env::timeout`](crate::Env::timeout).
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the time ran out")]
pub struct Elapsed;

impl From<Elapsed> for ril_wit::Failure {
    fn from(_: Elapsed) -> Self {
        ril_wit::Errno::TimedOut.into()
    }
}
