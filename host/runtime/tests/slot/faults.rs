//! A plugin that fails is replaced.

use std::iter;
use std::time::Duration;

use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::print::Privacy;
use ril_wit::{Errno, RadioState, Response, call};
use rilhost_runtime::limits::{ABANDONED_REQUESTS, MEMENTO_BYTES, WAITING_NOTICES};
use rilhost_runtime::{Fault, Slot, StartError};
use tokio::time::sleep;

use crate::puppet::{Puppet, Wire, done, failed, write};

fn is_init(input: &Input) -> bool {
    matches!(input, Input::Init { .. })
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_crash_interrupts_requests_and_keeps_the_port_and_the_memento() {
    let puppet = Puppet::new(|input| match *input {
        Input::Request { token: 1, .. } => Ok(vec![Output::Remember { memento: vec![7] }]),
        Input::Request { token: 2, .. } => Err(Fault::GaveUp),
        Input::Request { token, .. } => Ok(vec![done(token)]),
        _ => Ok(vec![]),
    });
    let wire = Wire::default();
    let mut rig = puppet.start_on(wire.endpoint()).await;
    rig.until(RadioState::On).await;

    let lost = failed(Errno::Interrupted);
    assert_eq!(tokio::join!(rig.ask(), rig.ask()), (lost.clone(), lost));
    assert_eq!(rig.ask().await, failed(Errno::RadioNotAvailable));
    rig.until(RadioState::On).await;
    assert_eq!(rig.ask().await, Ok(Response::Done));

    assert!(puppet.saw(&Input::Init { settings: vec![], memento: vec![7] }));
    assert_eq!((rig.plugin().restarts, wire.ends.borrow().len()), (1, 1));
    let told =
        iter::from_fn(|| rig.notices.try_recv().ok()).map(|notice| notice.message.ril_name());
    let (greeting, state) = ("RIL_UNSOL_RIL_CONNECTED", "RIL_UNSOL_RESPONSE_RADIO_STATE_CHANGED");
    assert_eq!(told.collect::<Vec<_>>(), [greeting, state, state, greeting, state]);
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_crash_loop_backs_off() {
    let puppet = Puppet::new(|input| if is_init(input) { Err(Fault::GaveUp) } else { Ok(vec![]) });
    let rig = puppet.start_on(Wire::default().endpoint()).await;
    sleep(Duration::from_secs(80)).await;
    let starts = puppet.times(is_init);
    let waits: Vec<_> = starts.windows(2).map(|pair| (pair[1] - pair[0]).as_millis()).collect();
    assert_eq!(waits, [10, 40, 160, 640, 2560, 10_240, 30_000, 30_000]);
    assert_eq!((rig.plugin().running, rig.plugin().restarts), (false, 9));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_plugin_that_refuses_its_settings_does_not_start() {
    let refusal = Output::Return(Returned::Init(Err("no\x1b".into())));
    let puppet =
        Puppet::new(move |input| Ok(Vec::from_iter(is_init(input).then(|| refusal.clone()))));
    let backend = puppet.backend(Wire::default().endpoint()).await;
    let expected = Fault::Refused("no\\u{1b}".into());
    assert_eq!(backend.rehearse().await, Err(expected.clone()));
    let started = Slot::start(0, backend, Privacy::Masked).await;
    assert_eq!(started.err(), Some(StartError::Plugin(expected)));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn passing_a_limit_is_a_fault() {
    let timers = (0..100).map(|timer| Output::RequestTimedCallback { timer, delay: 1000 });
    for (outputs, reason) in [
        (timers.collect(), "64 timers"),
        (vec![write(""); 5000], "4096 outputs"),
        (vec![write(vec![0; 70_000])], "bytes in one output"),
        (vec![write(vec![0; 60_000]); 20], "bytes in one call"),
        (vec![Output::Remember { memento: vec![0; MEMENTO_BYTES + 1] }], "bytes to remember"),
        (
            vec![Output::Write { port: "gps".into(), data: vec![1] }],
            "`gps`, which it was not given",
        ),
    ] {
        let rig = Puppet::on_request(move |_| outputs.clone()).start().await;
        assert_eq!(rig.ask().await, failed(Errno::Interrupted));
        assert!(rig.plugin().last_fault.unwrap().contains(reason), "{reason}");
    }
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_plugin_cannot_outrun_its_owner_for_ever() {
    let ring = Output::Unsolicited { message: call::Unsolicited::CallRing(None).into() };
    let rig = Puppet::on_request(move |token| vec![ring.clone(), done(token)]).start().await;
    while rig.notices.len() < WAITING_NOTICES {
        assert_eq!(rig.ask().await, Ok(Response::Done));
    }
    assert_eq!(rig.ask().await, failed(Errno::Interrupted));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_plugin_may_poll_but_not_spin() {
    for (delay, restarted) in [(10, false), (1, true)] {
        let puppet = Puppet::new(move |input| match input {
            Input::Init { .. } | Input::TimedCallback { .. } => {
                Ok(vec![Output::RequestTimedCallback { timer: 0, delay }])
            }
            _ => Ok(vec![]),
        });
        let rig = puppet.start().await;
        sleep(Duration::from_secs(30)).await;
        assert_eq!(rig.plugin().restarts > 0, restarted, "every {delay} ms");
    }
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_plugin_that_hoards_tokens_is_restarted() {
    let rig = Puppet::deaf().start().await;
    for _ in 0..=ABANDONED_REQUESTS {
        assert_eq!((rig.plugin().restarts, rig.ask().await), (0, failed(Errno::TimedOut)));
    }
    assert_eq!(rig.plugin().restarts, 1);
}
