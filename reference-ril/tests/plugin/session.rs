use proptest::prelude::*;
use reference_ril::ReferenceRil;
use ril_sdk::Ril;
use ril_sdk::testing::Harness;
use ril_sdk::wit::modem::{RestartNotice, Unsolicited};
use ril_sdk::wit::switches::Power;
use ril_sdk::wit::{Errno, RadioState, Request, RequestKind, requests as ask};

use crate::rig::{DIRECT, Rig, SILENCE};

fn states(rig: &mut Rig) -> Vec<Unsolicited> {
    let of_modem = |message| match message {
        ril_sdk::wit::Unsolicited::Modem(message) => Some(message),
        _ => None,
    };
    rig.unsolicited().into_iter().filter_map(of_modem).collect()
}

const GONE: Unsolicited = Unsolicited::RadioStateChanged(RadioState::Unavailable);
const BACK: Unsolicited = Unsolicited::RadioStateChanged(RadioState::On);

#[test]
fn the_radio_is_available_after_five_round_trips_and_no_pause() {
    let mut rig = Rig::new(&[], &[]);
    rig.host.open("at");
    while rig.host.radio_state() == RadioState::Unavailable {
        assert!(rig.answer_writes());
    }
    assert_eq!(rig.commands(), ["AT+CMEE?", "AT+CMEE=?", "ATE0", "AT+CMEE=1", "AT+CFUN?"]);

    let calls = rig.host.request(ask::GetCurrentCalls);
    while rig.host.outcome(calls).is_none() {
        assert!(rig.answer_writes());
    }
    assert!(rig.commands().len() <= 3, "a ringing call must not wait for the set-up");
}

#[test]
fn setting_up_disturbs_nothing_and_leaves_no_timer() {
    let mut rig = Rig::new(&[], &[]);
    rig.open();
    for command in rig.commands() {
        let harmful = ["AT+CFUN=", "ATZ", "AT&F", "ATH", "AT+CHUP", "AT+CHLD", "AT+COPS="];
        assert!(!harmful.iter().any(|start| command.starts_with(start)), "{command}");
    }
    rig.wait(60);
    assert_eq!(rig.commands(), [""; 0]);
    assert!(rig.host.is_idle());
}

#[test]
fn an_optional_command_that_hangs_does_not_stop_the_set_up() {
    let mut rig = Rig::ready(&[("AT+CREG=3", SILENCE)]);
    rig.wait(11);
    let commands = rig.commands();
    assert!([DIRECT, "AT+CMER=3,0,0,1"].iter().all(|sent| commands.contains(&sent.to_string())));
    assert_eq!(states(&mut rig), []);
}

#[test]
fn a_modem_without_cfun_is_taken_to_be_on_unless_it_was_only_starting() {
    for answer in ["ERROR", "OK"] {
        let mut rig = Rig::ready(&[("AT+CFUN?", answer)]);
        assert_eq!(rig.host.radio_state(), RadioState::On);
        rig.on("AT+CFUN?", "+CFUN: 4|OK");
        rig.wait(16);
        assert_eq!(rig.host.radio_state(), RadioState::Off);
    }
}

#[test]
fn a_restart_is_reported_and_the_modem_set_up_again() {
    for has_banner in [true, false] {
        let mut rig = Rig::ready(&[]);
        rig.echoes = true;
        if has_banner {
            rig.say("RDY");
        } else {
            assert_eq!(rig.ask(ask::BasebandVersion).unwrap(), "1.0");
        }
        let restart = Unsolicited::ModemRestart(RestartNotice { reason: None });
        assert_eq!(states(&mut rig), [GONE, restart, BACK]);
        assert!(rig.was_sent(DIRECT) && !rig.echoes);
    }
}

#[test]
fn a_silent_modem_is_unavailable_until_it_answers() {
    let mut rig = Rig::ready(&[]);
    rig.on("AT+CGMR", SILENCE);
    rig.on("AT+CMEE?", SILENCE);
    let token = rig.start(ask::BasebandVersion);
    rig.wait(30);
    assert_eq!(rig.host.outcome(token), Some(Err(Errno::TimedOut.into())));
    assert_eq!(states(&mut rig), [GONE]);
    rig.on("AT+CMEE?", "+CMEE: 1|OK");
    rig.wait(5);
    assert_eq!(states(&mut rig), [BACK]);
    assert!(rig.was_sent(DIRECT));
}

#[test]
fn a_port_that_returns_starts_a_new_session() {
    let mut rig = Rig::ready(&[]);
    rig.host.close("at");
    rig.open();
    assert_eq!(states(&mut rig), [GONE, BACK]);
    assert!(rig.was_sent("AT+CMGL=4"));
}

#[test]
fn named_set_up_commands_are_skipped() {
    let mut rig = Rig::new(&[("skip-init", "+CMER, at+colp")], &[]);
    rig.open();
    let commands = rig.commands().concat();
    assert!(
        commands.contains("+CLIP") && !commands.contains("+CMER") && !commands.contains("+COLP")
    );
}

#[test]
fn a_wrong_setting_is_named_with_its_choices() {
    for (name, value, choice) in [("skip-init", "+CMRE", "+CMER"), ("sms-delivery", "x", "store")] {
        let error = Harness::<ReferenceRil>::start(&[(name, value)], &[]).err().unwrap().0;
        assert!(error.contains(name) && error.contains(choice), "{error}");
        assert!(ReferenceRil::describe().settings.iter().any(|offer| offer.name == name));
    }
}

#[test]
fn only_what_is_served_is_supported() {
    assert!(ReferenceRil::supports(RequestKind::Udub));
    assert!(!ReferenceRil::supports(RequestKind::Conference));
    assert_eq!(Rig::ready(&[]).ask(ask::Conference), Err(Errno::RequestNotSupported.into()));
}

#[test]
fn power_changes_only_when_it_must_and_keeps_the_card_if_it_can() {
    let mut rig = Rig::ready(&[("AT+CFUN=0", "OK")]);
    rig.ask(ask::RadioPower(Power { on: true })).unwrap();
    assert_eq!(rig.commands(), ["AT+CFUN?"]);
    rig.ask(ask::RadioPower(Power { on: false })).unwrap();
    assert_eq!(rig.commands()[..3], ["AT+CFUN?", "AT+CFUN=4", "AT+CFUN=0"]);
    assert_eq!(rig.host.radio_state(), RadioState::Off);
    assert_eq!(rig.ask(ask::Answer), Err(Errno::RadioNotAvailable.into()));
    rig.say("+CFUN: 1");
    assert_eq!(rig.host.radio_state(), RadioState::On);
}

#[test]
fn a_cancelled_change_of_power_is_still_followed() {
    let mut rig = Rig::ready(&[("AT+CFUN=4", SILENCE)]);
    let token = rig.start(ask::RadioPower(Power { on: false }));
    rig.host.cancel(token);
    rig.say("OK");
    assert_eq!(rig.host.radio_state(), RadioState::Off);
}

#[test]
fn identity_is_asked_for_each_time_in_one_command() {
    let mut rig = Rig::ready(&[("AT+CGSN", "DST: 1|001010000000016|OK")]);
    assert_eq!(rig.ask(ask::GetImei).unwrap(), "001010000000016");
    for (answer, version) in [("Revision:B04|OK", "B04"), ("RING|+CGMR: \"2.1\"|OK", "2.1")] {
        rig.on("AT+CGMR", answer);
        assert_eq!(rig.ask(ask::BasebandVersion).unwrap(), version);
    }
    assert_eq!(rig.commands(), ["AT+CGSN", "AT+CGMR", "AT+CGMR"]);
}

#[test]
fn the_device_identity_has_what_the_modem_tells() {
    let mut rig = Rig::ready(&[
        ("AT+CGSN", "SN42|OK"),
        ("AT+CGSN=1", "+CGSN: \"001010000000016\"|OK"),
        ("AT+CGMI", "Acme|OK"),
    ]);
    assert_eq!(rig.ask(ask::GetImeisv), Err(Errno::RequestNotSupported.into()));
    rig.on("AT+CGSN=2", "+CGSN: \"0010100000000107\"|OK");
    let identity = rig.ask(ask::DeviceIdentity).unwrap();
    assert_eq!(
        [identity.imei, identity.imeisv, identity.manufacturer, identity.model],
        [Some("001010000000016".into()), Some("07".into()), Some("Acme".into()), None]
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn garbage_under_any_name_ends_every_request(
        value in r#"([0-9]{1,3}|[0-9A-F]{4,20}|"[+0-9é]{0,6}"|[,,,()-]|,){0,14}"#,
        chunk in 1..64_usize,
    ) {
        let mut rig = Rig::new(&[], &[]);
        rig.chunk = chunk;
        for command in [
            "AT+CSCS?", "AT+CIND=?", "AT+CPMS=?", "AT+CNMI=?", "AT+CSMS=?", "AT+CMGL=4", "AT+CREG?",
            "AT+CEREG?", "AT+COPS?", "AT+CSQ", "AT+CESQ", "AT+CLCC", "AT+CEER", "AT+CSCA?",
            "AT+CPINR", "AT+CCID", "AT+CGSN", "AT+CIMI",
        ] {
            let name = command[2..].split(['=', '?']).next().unwrap();
            rig.on(command, &format!("{name}: {value}|{name}: 2,1,{value}|OK"));
        }
        rig.open();
        for name in ["+CMT", "+CMTI", "+CLIP", "+CIEV", "+CPIN"] {
            rig.say(&format!("{name}: {value}|{value}"));
        }
        let requests: [Request; 10] = [
            ask::GetSimStatus.into(), ask::DeviceIdentity.into(), ask::GetSmscAddress.into(),
            ask::VoiceRegistrationState.into(), ask::DataRegistrationState.into(),
            ask::Operator.into(), ask::QueryNetworkSelectionMode.into(), ask::SignalStrength.into(),
            ask::GetCurrentCalls.into(), ask::LastCallFailCause.into(),
        ];
        let tokens = requests.map(|request| rig.start(request));
        prop_assert!(tokens.iter().all(|&token| rig.host.outcome(token).is_some()));
        prop_assert_eq!(rig.ask(ask::BasebandVersion), Ok("1.0".into()));
    }
}
