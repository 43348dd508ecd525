//! The loop that every tracker shares: ask the modem when something may have changed.

use std::cell::Cell;
use std::time::Duration;

use ril_wit::{Errno, Failure};
use tokio::sync::Notify;
use tokio::time::{Instant, sleep_until, timeout};

const FIRST_RETRY: Duration = Duration::from_millis(250);
const LONGEST_RETRY: Duration = Duration::from_secs(30);
/// So many refreshes at most in this time, or a plugin that calls each answer out of date would
/// keep the daemon busy for ever.
const PACE: (u32, Duration) = (10, Duration::from_millis(250));

/// When to ask again, if no news comes first.
pub type Again = Option<Duration>;

/// Whether what a tracker knows may be out of date. Any number of marks make one refresh.
#[derive(Default)]
pub struct Stale {
    marked: Cell<bool>,
    wake: Notify,
}

impl Stale {
    pub fn mark(&self) {
        self.marked.set(true);
        self.wake.notify_waiters();
    }

    /// During a refresh: whether news has overtaken it.
    pub fn is_marked(&self) -> bool {
        self.marked.get()
    }

    /// Runs `refresh` now, after each mark, when it asks to be run, and after a passing failure.
    pub async fn track(&self, mut refresh: impl AsyncFnMut() -> Result<Again, Failure>) -> ! {
        let mut retry = FIRST_RETRY;
        let (mut refreshes, mut period_end) = (0, Instant::now());
        loop {
            if refreshes == PACE.0 {
                sleep_until(period_end).await;
            }
            if Instant::now() >= period_end {
                (refreshes, period_end) = (0, Instant::now() + PACE.1);
            }
            refreshes += 1;
            self.marked.set(false);
            let result = refresh().await;
            let again = match result {
                Ok(again) => again,
                Err(Failure { code: Errno::RequestNotSupported, .. }) => None,
                Err(_) => Some(retry),
            };
            retry = if result.is_ok() { FIRST_RETRY } else { LONGEST_RETRY.min(retry * 2) };
            match again {
                _ if self.marked.get() => {}
                Some(delay) => drop(timeout(delay, self.wake.notified()).await),
                None => self.wake.notified().await,
            }
        }
    }
}

/// The answer to a request that a modem need not have, or may refuse in some states.
///
/// Only a failure that says nothing about the modem stays one.
pub fn optional<T>(result: Result<T, Failure>) -> Result<Option<T>, Failure> {
    use Errno::{Interrupted, NoResources, RadioNotAvailable, SimBusy, TimedOut};
    match result {
        Ok(value) => Ok(Some(value)),
        Err(failure) => match failure.code {
            RadioNotAvailable | Interrupted | TimedOut | NoResources | SimBusy => Err(failure),
            _ => Ok(None),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn a_refresh_that_is_always_overtaken_is_paced() {
        let (stale, mut refreshes) = (Stale::default(), 0);
        let tracking = stale.track(async || {
            refreshes += 1;
            assert!(refreshes < 1000);
            stale.mark();
            Ok(None)
        });
        timeout(Duration::from_millis(900), tracking).await.unwrap_err();
        assert_eq!(refreshes, 40);
    }
}
