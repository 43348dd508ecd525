//! One timer for all of a slot's deadlines.

use std::pin::Pin;
use std::time::Duration;

use tokio::time::{Instant, Sleep, sleep};

/// It is moved only to an earlier time: most deadlines never pass, and one
/// needless wake-up is cheaper than moving it for each request.
pub struct Alarm {
    sleep: Pin<Box<Sleep>>,
    armed: bool,
}

impl Alarm {
    pub fn new() -> Self {
        Self { sleep: Box::pin(sleep(Duration::ZERO)), armed: false }
    }

    pub async fn no_later_than(&mut self, due: Option<Instant>) {
        if let Some(due) = due.filter(|&due| !self.armed || due < self.sleep.deadline()) {
            self.sleep.as_mut().reset(due);
            self.armed = true;
        }
        if !self.armed {
            return std::future::pending().await;
        }
        self.sleep.as_mut().await;
        self.armed = false;
    }
}
