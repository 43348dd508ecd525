//! One backend replaces another.

use std::io;
use std::time::Duration;

use ril_wit::boundary::{Input, Output};
use ril_wit::{Errno, RadioState, Response, requests, sms};
use rilhost_runtime::{Endpoint, Fault, StartError};
use tokio::io::AsyncReadExt;

use crate::puppet::{Puppet, Wire, done, failed, radio, settle, write};

fn is_request(input: &Input) -> bool {
    matches!(input, Input::Request { .. })
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn open_requests_finish_on_the_old_and_new_ones_wait_for_the_new() {
    let old = Puppet::new(|input| match *input {
        Input::Request { token, .. } => {
            Ok(vec![Output::RequestTimedCallback { timer: token, delay: 500 }])
        }
        Input::TimedCallback { timer } => Ok(vec![done(timer)]),
        _ => Ok(vec![]),
    });
    let (mut rig, new) = (old.start().await, Puppet::obliging());
    while rig.notices.try_recv().is_ok() {}
    let backend = new.backend(Wire::default().endpoint()).await;

    let later = async {
        settle().await;
        tokio::join!(rig.slot.swap(backend), async {
            settle().await;
            rig.ask().await
        })
    };
    let outcomes = tokio::join!(rig.ask(), later);
    assert_eq!(outcomes, (Ok(Response::Done), (Ok(()), Ok(Response::Done))));
    assert_eq!((old.times(is_request).len(), new.times(is_request).len()), (1, 1));
    while let Ok(notice) = rig.notices.try_recv() {
        assert_ne!(Output::Unsolicited { message: notice.message }, radio(RadioState::Unavailable));
    }
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_request_that_never_finishes_does_not_hold_a_swap_up() {
    let rig = Puppet::deaf().start().await;
    let backend = Puppet::obliging().backend(Wire::default().endpoint()).await;
    let outcomes = tokio::join!(rig.ask(), async {
        settle().await;
        rig.slot.swap(backend).await
    });
    assert_eq!(outcomes, (failed(Errno::Interrupted), Ok(())));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_text_on_its_way_out_is_never_cut_off() {
    for (delay, swapped) in
        [(20_000, Ok(())), (40_000, Err(StartError::Busy(Duration::from_secs(30))))]
    {
        let old = Puppet::new(move |input| match *input {
            Input::Request { token, .. } => {
                Ok(vec![Output::RequestTimedCallback { timer: token, delay }])
            }
            Input::TimedCallback { timer } => {
                Ok(vec![Output::Complete { token: timer, outcome: failed(Errno::NetworkReject) }])
            }
            _ => Ok(vec![]),
        });
        let rig = old.start().await;
        let backend = Puppet::obliging().backend(Wire::default().endpoint()).await;
        let text = requests::SendSms(sms::SmsPdu { smsc: None, tpdu: vec![1] });
        let outcomes = tokio::join!(rig.radio.request(text.into()), async {
            settle().await;
            rig.slot.swap(backend).await
        });
        assert_eq!(outcomes, (failed(Errno::NetworkReject), swapped));
    }
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn an_upgrade_keeps_the_port_and_the_memento_and_a_move_keeps_neither() {
    let farewell = vec![write("bye"), Output::Remember { memento: vec![1] }];
    let puppet =
        Puppet::new(move |input| Ok(if *input == Input::Stop { farewell.clone() } else { vec![] }));
    let wire = Wire::default();
    let endpoint = wire.endpoint();
    let rig = puppet.start_on(endpoint.clone()).await;
    rig.until(RadioState::On).await;
    let starts_with = |wanted: &[u8]| {
        puppet
            .times(|input| matches!(input, Input::Init { memento, .. } if memento == wanted))
            .len()
    };

    rig.slot.swap(puppet.backend(endpoint).await).await.unwrap();
    assert_eq!((wire.ends.borrow().len(), starts_with(&[]), starts_with(&[1])), (1, 1, 1));

    rig.slot.swap(puppet.backend(Wire::default().endpoint()).await).await.unwrap();
    let mut said = String::new();
    wire.take().read_to_string(&mut said).await.unwrap();
    assert_eq!((said.as_str(), starts_with(&[])), ("byebye", 2));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn the_old_backend_returns_if_the_new_does_not_start() {
    let on_open = |result: Result<Vec<Output>, Fault>| {
        Puppet::new(move |input| match input {
            Input::PortOpened { .. } => result.clone(),
            _ => Ok(vec![]),
        })
    };
    let wire = || Wire::default().endpoint();
    let absent =
        Endpoint::in_process(|| Err::<tokio::io::Empty, _>(io::ErrorKind::NotFound.into()));
    let rig = Puppet::obliging().start().await;
    let refusal = async |puppet: Puppet, endpoint| {
        let error = rig.slot.swap(puppet.backend(endpoint).await).await.unwrap_err();
        assert_eq!((rig.ask().await, rig.plugin().restarts), (Ok(Response::Done), 0));
        error
    };

    assert_eq!(refusal(on_open(Err(Fault::GaveUp)), wire()).await, Fault::GaveUp.into());
    let silent = on_open(Ok(vec![radio(RadioState::Unavailable)]));
    assert_eq!(refusal(silent, wire()).await, StartError::Silent(Duration::from_secs(5)));
    assert!(matches!(refusal(Puppet::deaf(), absent).await, StartError::Port(_)));
}
