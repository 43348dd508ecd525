use ril_sdk::wit::cell::{Plmn, RadioTechnology as Technology};
use ril_sdk::wit::network::{SelectionMode, Unsolicited};
use ril_sdk::wit::registration::RegistrationState as State;
use ril_sdk::wit::signal::SignalStrength;
use ril_sdk::wit::survey::Operator;
use ril_sdk::wit::{RadioState, requests as ask};

use crate::rig::Rig;

#[test]
fn every_status_has_a_meaning() {
    let mut rig = Rig::ready(&[]);
    for (stat, expected) in [
        (0, (State::NotRegistered, false, false)),
        (1, (State::Registered, false, false)),
        (2, (State::Searching, false, false)),
        (3, (State::Denied, false, false)),
        (4, (State::Unknown, false, false)),
        (5, (State::Registered, true, false)),
        (6, (State::SmsOnly, false, false)),
        (7, (State::SmsOnly, true, false)),
        (8, (State::NotRegistered, false, true)),
        (10, (State::Registered, true, false)),
        (73, (State::Unknown, false, false)),
    ] {
        rig.on("AT+CREG?", &format!("+CREG: 2,{stat}|OK"));
        let found = rig.ask(ask::VoiceRegistrationState).unwrap();
        assert_eq!((found.state, found.roaming, found.emergency_available), expected, "{stat}");
    }
}

#[test]
fn a_report_inside_the_answer_is_raised_and_not_read() {
    let answer = "+CREG: 3,3,\"00A1\",\"00B2\",2,0,13|+CREG: 1,\"0001\",\"0002\",7|OK";
    let mut rig = Rig::ready(&[("AT+CREG?", answer)]);
    let found = rig.ask(ask::VoiceRegistrationState).unwrap();
    assert_eq!((found.state, found.area, found.cell), (State::Denied, Some(0xA1), Some(0xB2)));
    assert_eq!((found.technology, found.reject_cause), (Some(Technology::Umts), Some(13)));
    assert!(rig.was_raised(Unsolicited::VoiceNetworkStateChanged));
}

#[test]
fn registration_is_read_only_once_the_modem_gives_the_cell() {
    let mut rig = Rig::new(&[], &[]);
    rig.host.open("at");
    while rig.host.radio_state() == RadioState::Unavailable {
        assert!(rig.answer_writes());
    }
    rig.start(ask::VoiceRegistrationState);
    let commands = rig.commands();
    let place = |command| commands.iter().position(|sent| sent == command).unwrap();
    assert!(place("AT+CREG=2") < place("AT+CREG?"));
}

#[test]
fn an_lte_only_modem_is_registered_for_both() {
    for answer in ["+CEREG: 2,1,\"00A1\",\"01A2D001\"|OK", "+CEREG: 2,1,A1,20,1A2D001,7|OK"] {
        let mut rig = Rig::ready(&[("AT+CEREG?", answer)]);
        let voice = rig.ask(ask::VoiceRegistrationState).unwrap();
        assert_eq!((voice.state, voice.cell), (State::Registered, Some(0x1A2_D001)));
        assert_eq!(voice.technology, Some(Technology::Lte));
        assert_eq!(rig.ask(ask::DataRegistrationState).unwrap(), voice);
    }
}

#[test]
fn data_is_on_whichever_technology_has_it() {
    let mut rig = Rig::ready(&[("AT+CEREG?", "+CEREG: 2,4|OK"), ("AT+CGREG?", "+CGREG: 2,2|OK")]);
    assert_eq!(rig.ask(ask::DataRegistrationState).unwrap().state, State::Searching);
    rig.on("AT+CGREG?", "+CGREG: 2,1,\"0001\",\"0002\",0,\"01\"|OK");
    assert_eq!(rig.ask(ask::DataRegistrationState).unwrap().technology, Some(Technology::Gprs));
    rig.on("AT+C5GREG?", "+C5GREG: 2,1,\"0000A1\",\"F00000001\",11,1,\"01\"|OK");
    let found = rig.ask(ask::DataRegistrationState).unwrap();
    assert_eq!((found.technology, found.cell), (Some(Technology::NrSa), Some(0xF_0000_0001)));
}

#[test]
fn the_operator_takes_one_command_line() {
    let mut rig = Rig::ready(&[(
        "AT+COPS=3,0;+COPS?;+COPS=3,1;+COPS?;+COPS=3,2;+COPS?",
        r#"+COPS: 0,0,"Test, Inc",7|+COPS: 0,1,"CAFE",7|+COPS: 0,2,"00101",7|OK"#,
    )]);
    let expected = Operator {
        long_name: Some("Test, Inc".into()),
        short_name: Some("CAFE".into()),
        plmn: Some(Plmn { mcc: "001".into(), mnc: "01".into() }),
    };
    assert_eq!(rig.ask(ask::Operator).unwrap(), expected);
    assert_eq!(rig.commands().len(), 1);
}

#[test]
fn a_modem_stuck_in_ucs2_without_chained_commands_names_its_operator() {
    let mut rig =
        Rig::ready(&[("AT+CSCS?", "+CSCS: \"0055004300530032\"|OK"), ("AT+COPS?", "+COPS: 1|OK")]);
    rig.once("AT+COPS?", "+COPS: 1,0,\"005400E900730074\"|OK");
    rig.once("AT+COPS?", "ERROR");
    rig.once("AT+COPS?", "+COPS: 1,2,\"003000300031003000300031\"|OK");
    let found = rig.ask(ask::Operator).unwrap();
    assert_eq!((found.long_name.unwrap(), found.plmn.unwrap().mnc), ("Tést".into(), "001".into()));
    assert_eq!(rig.ask(ask::Operator).unwrap(), Operator::default());
    assert_eq!(rig.ask(ask::QueryNetworkSelectionMode).unwrap(), SelectionMode::Manual);
}

#[test]
fn signal_indices_become_levels() {
    let mut rig = Rig::ready(&[("AT+CSQ", "+CSQ: 99,99|OK")]);
    assert_eq!(rig.ask(ask::SignalStrength).unwrap(), SignalStrength::default());
    rig.on("AT+CSQ", "+CSQ: 20,99|OK");
    rig.on("AT+CESQ", "+CESQ: 99,99,255,255,19,46,65,67,77|OK");
    let signal = rig.ask(ask::SignalStrength).unwrap();
    let (lte, nr) = (signal.lte.unwrap(), signal.nr.unwrap());
    assert_eq!((signal.rssi_dbm, signal.gsm, signal.wcdma), (Some(-73), None, None));
    assert_eq!((lte.rsrq_tenths_db, lte.rsrp_dbm), (Some(-105), Some(-95)));
    assert_eq!([nr.rsrq_tenths_db, nr.rsrp_dbm, nr.snr_tenths_db], [-110, -90, 150].map(Some));

    rig.on("AT+CESQ", "+CESQ: 31,2,41,29,255,255|OK");
    let signal = rig.ask(ask::SignalStrength).unwrap();
    let (gsm, wcdma) = (signal.gsm.unwrap(), signal.wcdma.unwrap());
    assert_eq!([gsm.rssi_dbm, wcdma.rscp_dbm, wcdma.ecno_tenths_db], [-80, -80, -100].map(Some));
}

#[test]
fn only_the_signal_indicator_causes_a_measurement() {
    let mut rig = Rig::ready(&[("AT+CSQ", "+CSQ: 10,99|OK")]);
    rig.say("+CIEV: 1,3|+CIEV: 0,1|+CIEV: 9,1");
    assert_eq!(rig.unsolicited(), []);
    for report in ["+CIEV: 2,3", "+CIEV: rssi,3"] {
        rig.say(report);
        let signal = SignalStrength { rssi_dbm: Some(-93), ..Default::default() };
        assert!(rig.was_raised(Unsolicited::SignalStrength(signal)));
    }
}
