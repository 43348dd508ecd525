//! Start-up, clients and recovery.

use qmi_ril::QmiRil;
use ril_sdk::Ril;
use ril_sdk::testing::Harness;
use ril_sdk::wit::modem::{self, RestartNotice};
use ril_sdk::wit::switches::Power;
use ril_sdk::wit::{RequestKind, sim};

use crate::rig::*;

const SYNC: Message = (CTL, 0x27);
const ALLOCATE: Message = (CTL, 0x22);

fn assert_serving(rig: &mut Rig) {
    assert_eq!(rig.host.radio_state(), RadioState::On);
    assert_eq!(rig.ask(requests::BasebandVersion).as_deref(), Ok("Acme"));
    assert_eq!(rig.modem.clients.len(), 5);
}

#[test]
fn start_up_takes_no_time_changes_nothing_and_leaves_no_timer() {
    let mut rig = Rig::ready();
    assert_serving(&mut rig);
    let disturbs = |it: &Sent| matches!(it.message, (DMS, 0x2E) | (VOICE, 0x20..) | (WDS | WDA, _));
    assert!(!rig.sent.iter().any(disturbs));
    let requests = rig.sent.len();
    rig.wait(11);
    assert!(rig.host.is_idle());
    assert_eq!(rig.sent.len(), requests);
}

#[test]
fn what_is_not_supported_is_not_served() {
    assert!(QmiRil::supports(RequestKind::Dial));
    assert!(!QmiRil::supports(RequestKind::Conference));
    assert_eq!(Rig::ready().errno(requests::Conference), Some(Errno::RequestNotSupported));
}

#[test]
fn a_booting_modem_is_asked_until_it_lists_its_services() {
    let mut rig = Rig::after(|rig| rig.modem.silent = true);
    rig.wait(20);
    (rig.modem.silent, rig.modem.services) = (false, vec![CTL]);
    rig.wait(10);
    assert_eq!(rig.host.radio_state(), RadioState::Unavailable);

    rig.modem.services.extend([DMS, NAS]);
    rig.wait(4);
    assert_eq!(rig.host.radio_state(), RadioState::On);
    rig.host.take_unsolicited();

    rig.modem.services.extend([UIM, VOICE, WMS]);
    rig.wait(8);
    assert_serving(&mut rig);
    assert!(rig.raised(sim::Unsolicited::SimStatusChanged));
    assert!(!rig.all((WMS, 0x32)).is_empty());
}

#[test]
fn a_modem_without_voice_or_wms_serves_the_rest() {
    let mut rig = Rig::after(|rig| rig.modem.services.retain(|it| ![VOICE, WMS].contains(it)));
    assert!(rig.ask(requests::GetSimStatus).is_ok());
    assert_eq!(rig.ask(requests::GetCurrentCalls), Ok(vec![]));
    assert_eq!(rig.errno(crate::calls::dial(None)), Some(Errno::RequestNotSupported));
    assert_eq!(rig.errno(requests::GetSmscAddress), Some(Errno::RequestNotSupported));
    rig.wait(45);
    assert!(rig.host.is_idle());
}

#[test]
fn crashes_reuse_the_clients() {
    let mut rig = Rig::ready();
    (0..50).for_each(|_| rig.restart());
    assert_serving(&mut rig);
    assert_eq!((rig.all(ALLOCATE).len(), rig.all(SYNC).len()), (5, 1));
}

#[test]
fn stopping_gives_the_clients_back() {
    let mut rig = Rig::ready();
    for _ in 0..50 {
        rig.host.stop();
        rig.settle();
        assert_eq!(rig.modem.clients.len(), 0);
        rig.restart();
        assert_serving(&mut rig);
    }
    assert_eq!(rig.all(SYNC).len(), 1);
}

#[test]
fn a_killed_daemons_clients_are_dropped() {
    let mut rig = Rig::ready();
    for memento in [&b""[..], b"nonsense"].repeat(5) {
        rig.restart_with(memento);
        assert_serving(&mut rig);
    }
}

#[test]
fn a_client_granted_to_a_crashed_instance_is_released() {
    let mut rig = Rig::after(|rig| rig.ignore(ALLOCATE));
    let unanswered = rig.last(ALLOCATE);
    rig.modem.unscript(ALLOCATE);
    let granted = rig.modem.answer(&unanswered).unwrap();
    rig.restart();
    rig.feed(response(&unanswered, &granted));
    assert_serving(&mut rig);
}

#[test]
fn a_modem_out_of_clients_is_cleared() {
    let mut rig = Rig::ready();
    rig.host.stop();
    rig.settle();
    rig.modem.clients.extend((1..=4).map(|id| (NAS, id)));
    rig.restart();
    rig.wait(1);
    assert_serving(&mut rig);
}

#[test]
fn every_sign_of_a_restart_leads_to_recovery() {
    let signs: [fn(&mut Rig); 4] = [
        |rig| rig.indicate(SYNC, ""),
        |rig| assert_eq!(rig.errno(requests::SignalStrength), Some(Errno::Interrupted)),
        |rig| {
            rig.modem.silent = true;
            assert_eq!(rig.begin(requests::GetImei), 1);
            rig.wait(15);
            assert_eq!(rig.reply::<requests::GetImei>(1), Err(Errno::TimedOut.into()));
            rig.modem.silent = false;
            rig.wait(4);
        },
        |rig| {
            rig.host.close("qmi");
            rig.open();
        },
    ];
    for sign in signs {
        let mut rig = Rig::ready();
        rig.modem.clients.clear();
        sign(&mut rig);
        let expected = [
            modem::Unsolicited::RadioStateChanged(RadioState::Unavailable),
            modem::Unsolicited::ModemRestart(RestartNotice { reason: None }),
            modem::Unsolicited::RadioStateChanged(RadioState::On),
        ];
        let mut told = rig.host.take_unsolicited();
        assert_eq!(told.pop().map(|last| last.ril_name()), Some("RIL_UNSOL_SIGNAL_STRENGTH"));
        assert_eq!(told, expected.map(Unsolicited::from));
        assert_serving(&mut rig);
        assert_eq!(rig.all((NAS, 0x03)).len(), 2);
    }
}

#[test]
fn a_false_alarm_does_not_interrupt_service() {
    let mut rig = Rig::ready();
    rig.indicate(SYNC, "");
    rig.modem.clients.remove(&(NAS, 1));
    assert_eq!(rig.errno(requests::SignalStrength), Some(Errno::Interrupted));
    assert_eq!(rig.errno(requests::SignalStrength), None);
    assert!(!rig.raised(modem::Unsolicited::RadioStateChanged(RadioState::Unavailable)));
    assert_eq!((rig.all(ALLOCATE).len(), rig.all(SYNC).len()), (6, 1));
}

#[test]
fn closing_the_port_ends_open_requests() {
    let mut rig = Rig::ready();
    rig.ignore((DMS, 0x25));
    let token = rig.begin(requests::GetImei);
    rig.host.close("qmi");
    assert_eq!(rig.reply::<requests::GetImei>(token), Err(Errno::Interrupted.into()));
    assert_eq!(rig.host.radio_state(), RadioState::Unavailable);
}

#[test]
fn through_the_proxy_the_device_is_opened_first_and_sync_is_never_sent() {
    let mut rig = Rig::new(PROXY);
    rig.modem.clients.insert((DMS, 1));
    rig.open();
    assert_eq!(rig.sent[0].message, (CTL, 0xFF00));
    assert_eq!(rig.sent[0].tlvs[&1], b"/dev/cdc-wdm0");
    assert_eq!(rig.modem.clients.len(), 6);

    rig.restart();
    rig.modem.clients.clear();
    rig.indicate(SYNC, "");
    assert_serving(&mut rig);

    rig.modem.clients.extend((1..=4).map(|id| (DMS, id)));
    rig.restart_with(&[]);
    rig.wait(10);
    assert!(rig.logged("error 5"));
    assert_eq!(rig.all(SYNC).len(), 0);
}

#[test]
fn an_empty_proxy_device_is_refused() {
    let error = Harness::<QmiRil>::start(&[("proxy-device", "")], &[]).err().unwrap();
    assert!(error.0.contains("proxy-device"));
}

#[test]
fn radio_power_follows_requests_and_indications() {
    let mut rig = Rig::ready();
    assert_eq!(rig.ask(requests::RadioPower(Power { on: true })), Ok(()));
    assert_eq!(rig.all((DMS, 0x2E)).len(), 0);

    let token = rig.host.request(requests::RadioPower(Power { on: false }));
    rig.host.cancel(token);
    rig.settle();
    assert_eq!((rig.host.radio_state(), rig.modem.mode), (RadioState::Off, 1));

    rig.indicate((DMS, 0x01), "14=00");
    assert_eq!(rig.host.radio_state(), RadioState::On);
}
