//! What the SDK does for any plugin: time, cancellation and the radio's state.

use std::time::Duration;

use ril_sdk::testing::Harness;
use ril_sdk::wit::manifest::Description;
use ril_sdk::wit::switches::Power;
use ril_sdk::wit::{Errno, Outcome, RadioState, Request, RequestKind, Response, modem, requests};
use ril_sdk::{Env, InitError, Ril, Settings, Ticket};

const SECOND: Duration = Duration::from_secs(1);

/// Switches its radio in 3 s whatever happens, and answers anything else after `delay` seconds.
struct Slow {
    env: Env,
    delay: u32,
}

impl Ril for Slow {
    const VERSION: &str = "1";

    fn describe() -> Description {
        Description { name: "slow".into(), vendor: "tests".into(), ports: vec![], settings: vec![] }
    }

    fn supports(_: RequestKind) -> bool {
        true
    }

    fn init(env: &Env, settings: &Settings) -> Result<Self, InitError> {
        env.set_radio_state(RadioState::On);
        Ok(Self { env: env.clone(), delay: settings.get("delay")?.unwrap_or(1) })
    }

    async fn on_request(&self, request: Request, _: Ticket) -> Outcome {
        let env = self.env.clone();
        if let Request::Modem(modem::Request::RadioPower(_)) = request {
            let switch = async move {
                env.sleep(3 * SECOND).await;
                env.set_radio_state(RadioState::Off);
                Ok(Response::Done)
            };
            return self.env.see_through(switch).await;
        }
        env.timeout(10 * SECOND, env.sleep(self.delay * SECOND)).await?;
        Ok(Response::Done)
    }
}

fn start(delay: &str) -> Harness<Slow> {
    Harness::start(&[("delay", delay)], &[]).expect("a plugin")
}

#[test]
fn a_short_sleep_is_not_held_up_by_a_longer_one_begun_earlier() {
    let mut host = start("1");
    let (long, short) =
        (host.request(requests::RadioPower(Power { on: false })), host.request(requests::Answer));
    host.advance(SECOND);
    assert_eq!((host.outcome(long), host.outcome(short)), (None, Some(Ok(Response::Done))));
    host.advance(2 * SECOND);
    assert!(host.outcome(long).is_some() && host.is_idle());
}

#[test]
fn a_time_out_ends_the_wait() {
    let mut host = start("11");
    let token = host.request(requests::Answer);
    host.advance(10 * SECOND);
    assert_eq!(host.outcome(token), Some(Err(Errno::TimedOut.into())));
}

#[test]
fn a_cancelled_request_completes_at_once_and_what_is_seen_through_goes_on() {
    let mut host = start("1");
    let token = host.request(requests::RadioPower(Power { on: false }));
    host.cancel(token);
    assert_eq!(
        (host.outcome(token), host.radio_state()),
        (Some(Err(Errno::Cancelled.into())), RadioState::On)
    );
    host.advance(3 * SECOND);
    assert_eq!(host.radio_state(), RadioState::Off);

    let (refused, served) = (host.request(requests::Answer), host.request(requests::GetImei));
    assert_eq!(
        (host.outcome(refused), host.outcome(served)),
        (Some(Err(Errno::RadioNotAvailable.into())), None)
    );
}

#[test]
fn a_wrong_setting_is_named() {
    let error = Harness::<Slow>::start(&[("delay", "soon")], &[]).err().unwrap();
    assert!(error.0.contains("`delay`"), "{error}");
}
