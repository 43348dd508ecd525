//! Registration, the operator and signal.

use ril_sdk::wit::cell::RadioTechnology::{self, *};
use ril_sdk::wit::network::{self, SelectionMode};
use ril_sdk::wit::registration::{Registration, RegistrationState};
use ril_sdk::wit::signal::SignalStrength;

use crate::rig::*;

pub const SERVING: Message = (NAS, 0x24);
pub const SYSTEMS: Message = (NAS, 0x4D);

/// An LTE or NR system in both domains, with TAC 0x1234.
pub fn system(roaming: u8, cell: &str, plmn: &str) -> String {
    format!("0103.0103.01{roaming:02x}.0100.00ffff.01{cell}.000000.01{plmn}.013412")
}

pub fn voice(rig: &mut Rig) -> Registration {
    rig.ask(requests::VoiceRegistrationState).expect("a registration")
}

pub fn data(rig: &mut Rig) -> Registration {
    rig.ask(requests::DataRegistrationState).expect("a registration")
}

fn place(registration: Registration) -> (Option<RadioTechnology>, Option<u32>, Option<u64>) {
    (registration.technology, registration.area, registration.cell)
}

#[test]
fn serving_system_gives_each_state_and_technology() {
    use RegistrationState::*;
    let mut rig = Rig::ready();
    for (state, expected) in [(0, NotRegistered), (2, Searching), (3, Denied), (9, Unknown)] {
        rig.on(SERVING, format!("01={state:02x}020202.0104 12=0100.0100.00 21=0101000000"));
        let registration = voice(&mut rig);
        assert_eq!((registration.state, registration.emergency_available), (expected, true));
        assert_eq!(rig.ask(requests::Operator), Ok(Default::default()));
    }
    for (radios, capabilities, for_voice, for_data) in [
        ("0104", "020102", Gsm, Edge),
        ("0105", "03030405", Umts, Hspa),
        ("0105", "010d", Umts, HspaPlus),
        ("020c08", "010b", NrNsa, NrNsa),
        ("010c", "00", NrSa, NrSa),
    ] {
        rig.on(SERVING, format!("01=01010102.{radios} 11={capabilities}"));
        assert_eq!(voice(&mut rig).technology, Some(for_voice));
        assert_eq!(data(&mut rig).technology, Some(for_data));
    }
    rig.on(SERVING, "01=01010202.0104");
    assert_eq!([voice(&mut rig).state, data(&mut rig).state], [Registered, NotRegistered]);
}

#[test]
fn system_info_alone_is_enough() {
    let own = format!("14=020200 19={} 21=00 29=01", system(1, "0a771b01", "'310410'"));
    for systems in samples("nas_system_info_3digit_mnc_resp", &own) {
        let mut rig = Rig::after(|rig| rig.on(SERVING, error(UNKNOWN_COMMAND)));
        rig.on(SYSTEMS, systems);
        let registration = voice(&mut rig);
        assert_eq!(
            (registration.state, registration.roaming),
            (RegistrationState::Registered, true)
        );
        assert_eq!((registration.technology, registration.cell), (Some(Lte), Some(18_577_162)));
        assert_eq!(rig.ask(requests::Operator).unwrap().plmn.unwrap().mnc, "410");
    }
}

#[test]
fn system_info_tells_of_sms_only_refusals_and_nr() {
    let (mut rig, home) = (Rig::ready(), system(0, "01000000", "'00101'ff"));
    rig.on(SYSTEMS, format!("14=020200 19={home} 21=00 29=00 4e=01 4f=00"));
    assert_eq!(voice(&mut rig).state, RegistrationState::SmsOnly);
    assert_eq!(place(data(&mut rig)), (Some(NrNsa), Some(0x1234), Some(1)));

    rig.on(SYSTEMS, format!("14=000000 4a=020200 4b={home} 50=123456"));
    rig.on((NAS, 0x43), "2f=00f110.123456.896745230f000000.0100.000000000000");
    assert_eq!(place(data(&mut rig)), (Some(NrSa), Some(0x12_3456), Some(0xF_2345_6789)));

    rig.on(SERVING, "01=03020202.0108");
    rig.on(SYSTEMS, format!("14=010100 19={}", home.replace(".000000.", ".01030b.")));
    let denied = voice(&mut rig);
    assert_eq!((denied.state, denied.reject_cause), (RegistrationState::Denied, Some(11)));
}

#[test]
fn a_three_digit_mnc_keeps_its_zeros() {
    let mut rig = Rig::ready();
    rig.on(SERVING, "01=01010102.0108 12=0100.0100.00 27=0100.0100.01");
    assert_eq!(rig.ask(requests::Operator).unwrap().plmn.unwrap().mnc, "001");
}

#[test]
fn the_selection_mode_is_read() {
    for preferences in samples("nas_selection_preference_resp", "16=00") {
        let mut rig = Rig::ready();
        rig.in_turn((NAS, 0x34), &[&preferences, "16=01"]);
        let modes = [(); 2].map(|()| rig.ask(requests::QueryNetworkSelectionMode).unwrap());
        assert_eq!(modes, [SelectionMode::Automatic, SelectionMode::Manual]);
    }
}

#[test]
fn signal_info_is_given_in_the_contracts_units() {
    let mut rig = Rig::ready();
    rig.on((NAS, 0x4F), "14=bf.f6.a1ff.7d00 17=a6ff.c800 18=f5ff");
    let SignalStrength { rssi_dbm, lte, nr, .. } = rig.ask(requests::SignalStrength).unwrap();
    let (lte, nr) = (lte.unwrap(), nr.unwrap());
    assert_eq!(rssi_dbm, Some(-65));
    assert_eq!([lte.rsrp_dbm, lte.rsrq_tenths_db, lte.snr_tenths_db], [-95, -100, 125].map(Some));
    assert_eq!([nr.rsrp_dbm, nr.rsrq_tenths_db, nr.snr_tenths_db], [-90, -110, 200].map(Some));

    for report in samples("nas_signal_info_gsm_ind", "12=a4 17=0080.0080") {
        rig.indicate((NAS, 0x51), &report);
        let [Unsolicited::Network(network::Unsolicited::SignalStrength(signal))] =
            rig.host.take_unsolicited()[..]
        else {
            panic!("no signal was reported")
        };
        assert_eq!((signal.gsm.unwrap().rssi_dbm, signal.nr), (Some(-92), None));
    }
}

#[test]
fn the_older_signal_message_stands_in() {
    let mut rig = Rig::after(|rig| rig.on((NAS, 0x4F), error(UNKNOWN_COMMAND)));
    for (record, own, rssi, ecno) in [
        ("nas_signal_strength_resp", "01=9b05 12=0100.1105", -101, Some(-85)),
        ("nas_signal_strength_umts_resp", "01=a805 12=0100.fc05", -88, None),
    ] {
        for strength in samples(record, own) {
            rig.on((NAS, 0x20), strength);
            let wcdma = rig.ask(requests::SignalStrength).unwrap().wcdma.unwrap();
            assert_eq!((wcdma.rssi_dbm, wcdma.ecno_tenths_db), (Some(rssi), ecno));
        }
    }
}
