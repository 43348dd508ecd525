//! The radio log.

use std::fs;

use ril_wit::boundary::Output;
use ril_wit::common::LogLevel;
use ril_wit::{Errno, FailureDetail, call, requests, sim};

use crate::puppet::{Puppet, write};

#[tokio::test(flavor = "local", start_paused = true)]
async fn has_androids_form_and_nothing_private() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let log = tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE).without_time();
    let log = log.with_level(false).with_target(false).with_writer(file.reopen().unwrap());
    let puppet = Puppet::on_request(|token| {
        let outcome = Err(Errno::PasswordIncorrect.with(FailureDetail::TriesLeft(2)));
        vec![
            write("AT+CPIN=\"4711\"\r"),
            Output::Ack { token },
            Output::Unsolicited { message: call::Unsolicited::CallStateChanged.into() },
            Output::Log { level: LogLevel::Info, message: "one\n[0002]> FORGED".into() },
            Output::Complete { token, outcome },
        ]
    });
    // For all threads: `tracing` may remember that a call site had no listener on another one.
    let this_test = std::thread::current().id();
    let only_here = tracing_subscriber::filter::dynamic_filter_fn(move |_, _| {
        std::thread::current().id() == this_test
    });
    let rig = puppet.start().await;
    tracing::subscriber::set_global_default(tracing_subscriber::layer::SubscriberExt::with(
        log.finish(),
        only_here,
    ))
    .unwrap();
    let entry = sim::PinEntry { pin: "4711".into(), aid: None };
    rig.radio.send(requests::EnterSimPin(entry)).await.unwrap_err();

    assert_eq!(
        fs::read_to_string(file.path()).unwrap().replace(" slot=0", ""),
        "[0001]> ENTER_SIM_PIN {pin=***}\n\
         [0001] Ack < ENTER_SIM_PIN\n\
         [UNSL]< UNSOL_RESPONSE_CALL_STATE_CHANGED\n\
         puppet: one\\n[0002]> FORGED\n\
         [0001]< ENTER_SIM_PIN error: password-incorrect (tries left: 2)\n"
    );
}
