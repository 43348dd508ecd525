//! Every request ends exactly once.

use std::time::Duration;

use futures_util::future::join_all;
use ril_wit::boundary::{Input, Output};
use ril_wit::{Errno, RadioState, Response, modem, requests};
use rilhost_runtime::limits::OPEN_REQUESTS;
use tokio::sync::oneshot;
use tokio::time::{Instant, sleep, timeout};

use crate::puppet::{Puppet, done, failed, radio, settle};

#[tokio::test(flavor = "local", start_paused = true)]
async fn answers_may_come_in_any_order() {
    let answer = |token| {
        let outcome = Ok(modem::Response::GetImei(format!("imei {token}")).into());
        Output::Complete { token, outcome }
    };
    let puppet = Puppet::on_request(
        move |token| if token == 2 { vec![answer(2), answer(1)] } else { vec![] },
    );
    let rig = puppet.start().await;
    let answers =
        tokio::join!(biased; rig.radio.send(requests::GetImei), rig.radio.send(requests::GetImei));
    assert_eq!(answers, (Ok("imei 1".into()), Ok("imei 2".into())));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn repeated_and_forged_tokens_are_counted_and_ignored() {
    let puppet = Puppet::on_request(|token| {
        let again = Output::Complete { token, outcome: failed(Errno::ModemErr) };
        vec![done(token), again, done(token + 1), Output::Ack { token: 99 }]
    });
    let rig = puppet.start().await;
    assert_eq!(rig.ask().await, Ok(Response::Done));
    assert_eq!((rig.plugin().violations, rig.plugin().restarts), (3, 0));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn another_requests_response_is_invalid() {
    let rig = Puppet::obliging().start().await;
    assert_eq!(rig.radio.request(requests::GetImei.into()).await, failed(Errno::InvalidResponse));
    assert_eq!(rig.plugin().violations, 1);
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn an_unsupported_request_never_reaches_the_plugin() {
    let puppet = Puppet::obliging();
    let outcome = puppet.start().await.radio.request(requests::Conference.into()).await;
    assert_eq!(outcome, failed(Errno::RequestNotSupported));
    assert!(puppet.times(|input| matches!(input, Input::Request { .. })).is_empty());
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn each_kind_has_its_deadline_and_a_late_answer_is_no_violation() {
    let puppet = Puppet::new(|input| match input {
        Input::Cancel { token } => Ok(vec![done(*token)]),
        _ => Ok(vec![]),
    });
    let rig = puppet.start().await;
    let seconds = async |request| {
        let start = Instant::now();
        assert_eq!(rig.radio.request(request).await, failed(Errno::TimedOut));
        start.elapsed().as_secs()
    };
    let (scan, imei) = (requests::QueryAvailableNetworks.into(), requests::GetImei.into());
    assert_eq!(tokio::join!(seconds(scan), seconds(imei)), (300, 60));
    assert!(puppet.saw(&Input::Cancel { token: 1 }) && puppet.saw(&Input::Cancel { token: 2 }));
    assert_eq!(rig.plugin().violations, 0);
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn dropping_a_request_cancels_it() {
    let puppet = Puppet::deaf();
    let rig = puppet.start().await;
    assert!(timeout(Duration::from_secs(1), rig.ask()).await.is_err());
    settle().await;
    assert!(puppet.saw(&Input::Cancel { token: 1 }));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn an_acknowledgement_comes_ahead_of_the_answer() {
    let puppet = Puppet::new(|input| match *input {
        Input::Request { token, .. } => Ok(vec![
            Output::Ack { token },
            Output::RequestTimedCallback { timer: token, delay: 5000 },
        ]),
        Input::TimedCallback { timer } => Ok(vec![done(timer)]),
        _ => Ok(vec![]),
    });
    let rig = puppet.start().await;
    let (start, (ack, acked)) = (Instant::now(), oneshot::channel());
    let (outcome, acked_after) =
        tokio::join!(rig.radio.request_with_ack(requests::Answer.into(), ack), async {
            acked.await.map(|()| start.elapsed().as_secs())
        });
    assert_eq!((acked_after, outcome, start.elapsed().as_secs()), (Ok(0), Ok(Response::Done), 5));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn asking_again_for_a_timer_moves_it() {
    let timer = |timer, delay| Output::RequestTimedCallback { timer, delay };
    let puppet = Puppet::on_request(move |token| {
        vec![timer(7, 1000), timer(7, 3000), timer(8, u64::MAX), done(token)]
    });
    let (rig, start) = (puppet.start().await, Instant::now());
    rig.ask().await.unwrap();
    sleep(Duration::from_secs(3600)).await;
    let fired = puppet.times(|input| matches!(input, Input::TimedCallback { .. }));
    assert_eq!(fired, [start + Duration::from_secs(3)]);
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn the_queue_is_bounded_and_recovers() {
    let rig = Puppet::deaf().start().await;
    let outcomes = join_all((0..OPEN_REQUESTS + 3).map(|_| rig.ask())).await;
    let count = |errno| outcomes.iter().filter(|outcome| **outcome == failed(errno)).count();
    assert_eq!((count(Errno::TimedOut), count(Errno::NoResources)), (OPEN_REQUESTS, 3));
    assert_eq!(rig.ask().await, failed(Errno::TimedOut));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_request_meant_for_an_earlier_epoch_is_refused() {
    let reboot = |token| vec![done(token), radio(RadioState::Unavailable), radio(RadioState::On)];
    let rig = Puppet::on_request(reboot).start().await;
    let pinned = rig.radio.during(rig.radio.presence().borrow().epoch);
    assert_eq!(pinned.send(requests::Answer).await, Ok(()));
    assert_eq!(pinned.send(requests::Answer).await, Err(Errno::RadioNotAvailable.into()));
    assert_eq!(rig.ask().await, Ok(Response::Done));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn stopping_ends_what_is_open_and_what_comes_later() {
    let puppet = Puppet::deaf();
    let rig = puppet.start().await;
    let (open, ()) = tokio::join!(rig.ask(), async {
        settle().await;
        rig.slot.stop().await;
    });
    assert_eq!(
        (open, rig.ask().await),
        (failed(Errno::Interrupted), failed(Errno::RadioNotAvailable))
    );
    assert!(puppet.saw(&Input::Stop));
}
