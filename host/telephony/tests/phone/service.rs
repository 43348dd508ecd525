//! The radio, the SIM and the network.

use ril_wit::cell::RadioTechnology;
use ril_wit::switches::Power;
use ril_wit::{Errno, FailureDetail, RadioState, requests};
use rilhost_sim::{Options, Port, Radio, Service, Simulator, Technology, identity};
use rilhost_telephony::{Error, ServiceState, SimState};

use crate::on_both_plugins;
use crate::rig::{FRIEND, Rig, number, seconds};

on_both_plugins!(
    follows_coverage,
    follows_the_signal,
    follows_the_card,
    pin_then_puk,
    the_radio_stays_as_it_was_asked_to,
    a_refused_shutdown_is_forgotten,
    a_rebooted_modem_is_set_up_again,
    an_idle_phone_asks_nothing,
);

async fn follows_coverage(face: Port) {
    let rig = Rig::start(face).await;
    for (technology, expected, cell) in [
        (
            Technology::Gsm,
            &[RadioTechnology::Gsm, RadioTechnology::Gprs, RadioTechnology::Edge][..],
            0xfffe,
        ),
        (Technology::Umts, &[RadioTechnology::Umts, RadioTechnology::Hspa], 0xfff_fffe),
        (Technology::Nr, &[RadioTechnology::NrSa], 0xf_ffff_fffe),
        (Technology::Lte, &[RadioTechnology::Lte], 0xfff_fffd),
    ] {
        let moved = rig
            .sim
            .change_coverage(|now| (now.technology, now.area, now.cell) = (technology, 77, cell));
        moved.expect("a valid cell");
        let service = rig.until(|now| now.service.cell == Some(cell)).await.service;
        assert!(service.technology.is_some_and(|found| expected.contains(&found)), "{service:?}");
        assert_eq!((service.area, service.plmn.as_deref()), (Some(77), Some("00101")));
    }
    rig.sim.change_coverage(|now| now.state = Service::None).expect("no coverage");
    let lost = rig.until(|now| now.service.state == ServiceState::OutOfService).await.service;
    assert_eq!((lost.plmn, lost.cell), (None, None));
    assert!(matches!(
        rig.phone.send_text(number(FRIEND), "hi".into()).await,
        Err(Error::NoService)
    ));

    rig.sim.change_coverage(|now| now.state = Service::Roaming).expect("roaming");
    assert!(rig.in_service().await.service.roaming);
}

async fn follows_the_signal(face: Port) {
    let rig = Rig::start(face).await;
    for dbm in [-105, -55] {
        rig.sim.change_coverage(|now| now.signal_dbm = dbm).expect("a valid level");
        rig.until(|now| now.signal.rssi_dbm == Some(dbm)).await;
    }
}

async fn follows_the_card(face: Port) {
    let rig = Rig::start(face).await;
    rig.sim.remove_card();
    let now = rig
        .until(|now| {
            now.sim.state == SimState::Absent && now.service.state != ServiceState::InService
        })
        .await;
    assert_eq!((now.sim.imsi, now.sim.iccid), (None, None));
    assert!(matches!(rig.phone.dial(number(FRIEND)).await, Err(Error::Sim(SimState::Absent))));
    rig.phone.dial(number("112")).await.expect("an emergency call");
    rig.phone.hang_up(None).await.expect("its end");

    rig.sim.insert_card();
    assert_eq!(rig.in_service().await.sim.imsi.as_deref(), Some(identity::IMSI));
    rig.sim.send_sms(FRIEND, "back").expect("a text");
    assert_eq!(rig.all_messages().await.len(), 1);
}

async fn pin_then_puk(face: Port) {
    let options = Options { pin: "4711".parse().ok(), ..Options::default() };
    let rig = Rig::start_on(Simulator::new(options), face).await;
    assert_eq!(
        rig.until(|now| now.sim.state == SimState::PinRequired).await.sim.tries_left,
        Some(3)
    );
    assert!(matches!(rig.phone.unlock("47\"11".into()).await, Err(Error::BadCode(_))));
    for left in [2, 1] {
        let wrong = Errno::PasswordIncorrect.with(FailureDetail::TriesLeft(left));
        assert!(
            matches!(rig.phone.unlock("0000".into()).await, Err(Error::Radio(got)) if got == wrong)
        );
        rig.until(|now| now.sim.tries_left == Some(left)).await;
    }
    rig.phone.unlock("0000".into()).await.expect_err("the last try");
    assert!(matches!(
        rig.phone.unlock("4711".into()).await,
        Err(Error::Sim(SimState::PukRequired))
    ));
    assert_eq!(
        rig.until(|now| now.sim.state == SimState::PukRequired).await.sim.tries_left,
        Some(10)
    );
    rig.phone.unblock(identity::PUK.into(), "1234".into()).await.expect("the right PUK");
    rig.in_service().await;
}

async fn the_radio_stays_as_it_was_asked_to(face: Port) {
    let rig = Rig::start(face).await;
    rig.phone.request(requests::RadioPower(Power { on: false }).into()).await.expect("off");
    let off = rig.until(|now| now.service.state == ServiceState::PowerOff).await;
    assert_eq!((off.radio, off.sim.state), (RadioState::Off, SimState::Ready));
    assert!(matches!(rig.phone.dial(number(FRIEND)).await, Err(Error::RadioOff)));
    rig.sim.reboot();
    seconds(60).await;
    assert_ne!(rig.sim.snapshot().radio, Radio::On);

    // A new daemon has had no such wish.
    rig.slot.stop().await;
    Rig::start_on(rig.sim, face).await.in_service().await;
}

async fn a_refused_shutdown_is_forgotten(face: Port) {
    let rig = Rig::start(face).await;
    rig.phone.request(requests::Shutdown.into()).await.expect_err("no plugin has it");
    rig.crash().await;
    seconds(60).await;
    assert_eq!(rig.sim.snapshot().radio, Radio::On);
}

async fn a_rebooted_modem_is_set_up_again(face: Port) {
    let rig = Rig::start(face).await;
    rig.talk().await;
    rig.sim.reboot();
    rig.calls_are(&[]).await;
    seconds(10).await;
    rig.in_service().await;
    rig.sim.send_sms(FRIEND, "after").expect("a text");
    assert_eq!(rig.all_messages().await.len(), 1);
    rig.sim.ring(FRIEND).expect("a call");
    rig.until(|now| now.calls.len() == 1).await;
}

async fn an_idle_phone_asks_nothing(face: Port) {
    let rig = Rig::start(face).await;
    rig.talk().await;
    seconds(5).await;
    let before = rig.sim.commands_served();
    seconds(3600).await;
    assert_eq!(rig.sim.commands_served(), before);
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn an_older_qmi_modem_is_served_by_the_older_messages() {
    let options = Options { pin: "4711".parse().ok(), legacy_qmi: true };
    let rig = Rig::start_on(Simulator::new(options), Port::Qmi).await;
    rig.until(|now| now.sim.state == SimState::PinRequired).await;
    rig.phone.unlock("4711".into()).await.unwrap();
    let now = rig.in_service().await;
    assert_eq!(
        (now.sim.imsi.unwrap(), now.sim.iccid.unwrap()),
        (identity::IMSI.into(), identity::ICCID.into())
    );

    rig.sim.change_coverage(|now| (now.cell, now.signal_dbm) = (9, -101)).unwrap();
    rig.until(|now| now.service.cell == Some(9) && now.signal.rssi_dbm == Some(-101)).await;
    rig.talk().await;
    rig.sim.send_sms(FRIEND, "hello").unwrap();
    assert_eq!(rig.all_messages().await.len(), 1);
}
