//! How long a failed plugin waits to be restarted.

use std::time::Duration;

const FIRST: Duration = Duration::from_millis(10);
const LONGEST: Duration = Duration::from_secs(30);
/// An instance that lived this long was not part of a crash loop.
const FORGIVEN_AFTER: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Backoff {
    last: Option<Duration>,
}

impl Backoff {
    pub fn after_life_of(&mut self, life: Duration) -> Duration {
        let wait = match self.last {
            Some(last) if life < FORGIVEN_AFTER => LONGEST.min(last * 4),
            _ => FIRST,
        };
        *self.last.insert(wait)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grows_to_a_limit_and_forgives_a_long_life() {
        let mut backoff = Backoff::default();
        let waits = [0, 0, 59, 0, 0, 0, 0, 0, 60, 0]
            .map(|life| backoff.after_life_of(Duration::from_secs(life)).as_millis());
        assert_eq!(waits, [10, 40, 160, 640, 2560, 10_240, 30_000, 30_000, 10, 40]);
    }
}
