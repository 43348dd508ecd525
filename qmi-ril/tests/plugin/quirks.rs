//! What real modems have been seen to do, a test to a quirk.

use ril_sdk::wit::apn::PdpType;
use ril_sdk::wit::call::{self, CallState};
use ril_sdk::wit::card::{ApplicationState, CardState};
use ril_sdk::wit::data_call::LinkFraming;
use ril_sdk::wit::registration::RegistrationState;
use ril_sdk::wit::sms::SmsPdu;
use ril_sdk::wit::switches::Power;
use ril_sdk::wit::{network, sim};

use crate::calls::{CALLS, calls, states};
use crate::card::{IMSI, STATUS, application, pin};
use crate::data::{DEACTIVATE, START, connect};
use crate::network::{SERVING, SYSTEMS, data, system, voice};
use crate::rig::*;
use crate::sms::{self, ACCEPT, CENTRE, deliver, drain, submit};

const ON: requests::RadioPower = requests::RadioPower(Power { on: true });
const OFF: requests::RadioPower = requests::RadioPower(Power { on: false });

#[test]
fn stored_and_sent_pdus_start_with_the_smsc_and_handed_over_ones_do_not() {
    let mut rig = Rig::after(|rig| sms::store(rig, 0, 7));
    assert_eq!(rig.ask(ACCEPT), Ok(()));
    sms::hand_over(&mut rig, 0, &deliver(7));
    let pdu = |smsc: Option<&str>| SmsPdu { smsc: smsc.map(Into::into), tpdu: bytes(&deliver(7)) };
    assert_eq!(sms::offered(&mut rig), [pdu(Some("+15550199")), pdu(None)]);

    for (smsc, field) in [(None, "00"), (Some("+15550199".into()), CENTRE)] {
        assert!(rig.ask(requests::SendSms(SmsPdu { smsc, ..submit() })).is_ok());
        assert_eq!(rig.last((WMS, 0x20)).tlvs[&1][3..], [bytes(field), submit().tpdu].concat());
    }
}

#[test]
fn only_an_index_arrives_for_a_new_sms() {
    let mut rig = Rig::ready();
    sms::store(&mut rig, 9, 1);
    sms::notify(&mut rig, 9);
    assert_eq!(drain(&mut rig), [1]);
}

#[test]
fn full_modem_storage_rejects_sms() {
    let mut rig = Rig::after(|rig| (0..23).for_each(|index| sms::store(rig, index, index)));
    assert_eq!((drain(&mut rig).len(), rig.modem.texts.len()), (23, 0));
    sms::store(&mut rig, 0, 1);
    rig.indicate((WMS, 0x3F), "01=0101");
    assert_eq!((drain(&mut rig).len(), rig.modem.texts.len()), (1, 0));
}

#[test]
fn send_succeeds_with_no_message_id() {
    for reply in samples("wms_raw_send_no_message_id_resp", "") {
        let mut rig = Rig::after(|rig| rig.on((WMS, 0x20), reply));
        assert_eq!(rig.ask(requests::SendSms(submit())).unwrap().reference, None);
    }
}

#[test]
fn listing_fails_without_the_mode_tlv() {
    let mut rig = Rig::after(|rig| sms::store(rig, 0, 1));
    assert!(rig.all((WMS, 0x31)).iter().all(|tlvs| tlvs.ends_with("12=01")));
    assert_eq!(drain(&mut rig), [1]);
}

#[test]
fn later_serving_system_reports_omit_roaming_area_and_cell() {
    let bare = "01=01010102.0105 12=d000.1400.00";
    let first =
        samples("nas_serving_system_roaming_ind", &format!("{bare} 10=00 1d=fb50 1e=f7009504"));
    let later = samples("nas_serving_system_registered_no_roaming_tlv_ind", bare);
    for (first, later) in first.iter().zip(later) {
        let mut rig = Rig::after(|rig| rig.on(SERVING, bare));
        rig.indicate(SERVING, first);
        rig.indicate(SERVING, &later);
        assert!(rig.raised(network::Unsolicited::VoiceNetworkStateChanged));
        let kept = voice(&mut rig);
        assert_eq!((kept.roaming, kept.area, kept.cell), (true, Some(20731), Some(76_873_975)));

        rig.on(SERVING, "01=01010102.0105 12=0100.0100.00");
        let elsewhere = voice(&mut rig);
        assert_eq!((elsewhere.roaming, elsewhere.area, elsewhere.cell), (false, None, None));
    }
}

#[test]
fn already_registered_at_start_so_no_indication_comes() {
    assert_eq!(voice(&mut Rig::ready()).state, RegistrationState::Registered);
}

#[test]
fn on_lte_the_lac_is_65534_and_the_tac_has_its_own_tlv() {
    let bare = "01=01010102.0108 12=d600.0100.00";
    for report in samples("nas_serving_system_lte_ind", &format!("{bare} 1d=feff 25=0801")) {
        let mut rig = Rig::after(|rig| rig.on(SERVING, format!("{bare} 1c=feff")));
        assert_eq!(data(&mut rig).area, None);
        rig.indicate(SERVING, &report);
        assert_eq!(data(&mut rig).area, Some(264));
        rig.on(SERVING, format!("{bare} 1c=feff 24=0900"));
        assert_eq!(data(&mut rig).area, Some(9));
    }
}

#[test]
fn operator_name_empty_packed_ucs2_or_invalid_utf8() {
    let mut rig = Rig::ready();
    let mut name = |message, reply: String| {
        rig.on(message, reply);
        rig.ask(requests::Operator).unwrap().long_name
    };
    let described = |name| format!("01=01010102.0105 12=0100.0100.{name}");
    assert_eq!(name(SERVING, described("00")), None);
    assert_eq!(name(SERVING, described("04.fffe80c3")), None);
    assert_eq!(name(SERVING, described("04.00410042")).unwrap(), "AB");
    assert_eq!(name(SERVING, described("05'Tél1'")).unwrap(), "Tél1");
    for reply in samples("nas_serving_system_gsm7_name_resp", &described("05.49763a4c06")) {
        assert_eq!(name(SERVING, reply).unwrap(), "Iliad");
    }
    for ucs2 in ["0041005400260054", "4100540026005400"] {
        assert_eq!(name((NAS, 0x44), format!("10=0000.00000000.01000008{ucs2}")).unwrap(), "AT&T");
    }
}

#[test]
fn two_digit_mnc_padded_with_ff() {
    let own = format!("14=020200 19={}", system(0, "01000000", "'53024'ff"));
    for systems in samples("nas_system_info_lte_resp", &own) {
        let mut rig = Rig::after(|rig| rig.on(SYSTEMS, systems));
        let plmn = rig.ask(requests::Operator).unwrap().plmn.unwrap();
        assert_eq!([plmn.mcc, plmn.mnc], ["530", "24"]);
    }
}

#[test]
fn junk_after_the_imei_tab_after_the_model_and_esn_0() {
    let ids = samples("dms_get_ids_imei_trailing_bytes_resp", "11='001010123456789'31b0");
    for (ids, model) in ids.iter().zip(samples("dms_get_model_trailing_tab_resp", "01='EM12-AW'09"))
    {
        let mut rig = Rig::ready();
        rig.on((DMS, 0x25), format!("{ids} 10='0' 13='7'"));
        rig.on((DMS, 0x22), model);
        let identity = rig.ask(requests::DeviceIdentity).unwrap();
        assert_eq!((identity.model.as_deref(), identity.esn), (Some("EM12-AW"), None));
        assert_eq!(rig.ask(requests::GetImei).as_deref(), Ok("001010123456789"));
        assert_eq!(rig.ask(requests::GetImeisv).as_deref(), Ok("07"));
    }
}

#[test]
fn application_stays_detected_with_indexes_ffff() {
    let own = usim(1, "000000").replace("10=0000", "10=ffff");
    for status in samples("uim_card_status_unprovisioned_resp", &own) {
        let mut rig = Rig::ready();
        rig.on(STATUS, status);
        let [detected, _] = [application(&mut rig), application(&mut rig)];
        assert_eq!(detected.state, ApplicationState::Detected);
        assert!(rig.raised(sim::Unsolicited::SimStatusChanged));
        let aid = detected.aid.unwrap();
        let once = format!("01=0001 10=01{:02x}{}", aid.len(), hex::encode(aid));
        assert_eq!(rig.all((UIM, 0x38)), [once]);
    }
}

#[test]
fn empty_slot_reported_as_card_error_3() {
    let mut rig = Rig::ready();
    for (cause, state) in [(3, CardState::Absent), (4, CardState::Error)] {
        rig.on(STATUS, format!("10=ffffffffffffffff.01.02000000{cause:02x}.00"));
        assert_eq!(rig.ask(requests::GetSimStatus).unwrap().state, state);
    }
}

#[test]
fn card_status_briefly_wrong_after_pin_entry() {
    let mut rig = Rig::ready();
    let [locked, illegal, ready] = [usim(2, "01030a"), usim(6, "02030a"), usim(7, "02030a")];
    for (last, state) in [(&ready, ApplicationState::Ready), (&illegal, ApplicationState::Unknown)]
    {
        rig.in_turn(STATUS, &[&locked, &locked, &illegal, last]);
        assert_eq!(rig.ask(pin("1234")), Ok(()));
        let token = rig.begin(requests::GetSimStatus);
        rig.wait(3);
        assert_eq!(
            rig.reply::<requests::GetSimStatus>(token).unwrap().applications[0].state,
            state
        );
    }
}

#[test]
fn file_access_fails_with_target_6_and_works_with_0() {
    let mut rig = Rig::ready();
    for working in [0, 6] {
        rig.modem.script((UIM, 0x20), move |sent| {
            Some(if sent.tlvs[&1][0] == working { "11=0200.9800".into() } else { error(48) })
        });
        assert_eq!(rig.ask(requests::GetSimStatus).unwrap().iccid.as_deref(), Some("8900"));
    }
    let targets: Vec<_> = rig.all((UIM, 0x20)).iter().map(|tlvs| tlvs[..7].to_owned()).collect();
    assert_eq!(targets, ["01=0000", "01=0000", "01=0600"]);
}

#[test]
fn needless_pin_gives_error_82() {
    for reply in samples("uim_verify_pin_not_needed_resp", &(error(82) + " 10=030a")) {
        let mut rig = Rig::after(|rig| rig.on((UIM, 0x26), reply));
        assert_eq!(rig.errno(pin("1234")), Some(Errno::OperationNotAllowed));
        assert_eq!(rig.all((UIM, 0x26)).len(), 1);
    }
}

#[test]
fn mode_5_straight_after_boot() {
    for mode in samples("dms_operating_mode_at_boot_resp", "01=05") {
        let mut rig = Rig::after(|rig| rig.in_turn((DMS, 0x2D), &[&mode, &mode, "01=00"]));
        assert_eq!(rig.host.radio_state(), RadioState::Off);
        assert_eq!(rig.ask(ON), Ok(()));
        assert_eq!((rig.host.radio_state(), rig.all((DMS, 0x2E)).len()), (RadioState::On, 1));
    }
}

#[test]
fn no_service_shown_as_minus_128_dbm() {
    for strength in samples("nas_signal_strength_no_service_resp", "01=8005") {
        let mut rig = Rig::after(|rig| rig.on((NAS, 0x20), strength));
        for newer in ["12=80".into(), error(74), error(UNKNOWN_COMMAND)] {
            rig.on((NAS, 0x4F), newer);
            assert_eq!(rig.ask(requests::SignalStrength), Ok(Default::default()));
        }
    }
}

#[test]
fn low_power_turns_the_sim_off() {
    let mut rig = Rig::ready();
    assert_eq!(rig.ask(OFF), Ok(()));
    assert!(rig.raised(sim::Unsolicited::SimStatusChanged));
    rig.on(STATUS, "10=ffffffffffffffff.01.0200000001.00");
    assert_eq!(application(&mut rig).state, ApplicationState::Detected);
    assert_eq!(rig.errno(IMSI), Some(Errno::SimBusy));
    assert_eq!(rig.ask(ON), Ok(()));
    assert!(rig.raised(sim::Unsolicited::SimStatusChanged));
}

#[test]
fn persistent_low_power_not_honoured() {
    let mut rig = Rig::after(|rig| rig.on((DMS, 0x2E), ""));
    let token = rig.begin(OFF);
    rig.wait(6);
    assert_eq!(rig.all((DMS, 0x2E)), ["01=01"]);
    assert_eq!(
        rig.reply::<requests::RadioPower>(token).unwrap_err().code,
        Errno::InvalidModemState
    );
    assert_eq!(rig.host.radio_state(), RadioState::On);
}

#[test]
fn stuck_in_low_power_until_vendor_message_555f() {
    for refusal in [error(3), error(60), String::new()] {
        let mut rig = Rig::after(|rig| rig.modem.mode = 1);
        rig.on((DMS, 0x2E), refusal);
        rig.ignore((DMS, 0x555F));
        let token = rig.begin(ON);
        rig.wait(6);
        rig.modem.unscript((DMS, 0x2E));
        rig.feed(response(&rig.last((DMS, 0x555F)), ""));
        assert_eq!((rig.reply::<requests::RadioPower>(token), rig.modem.mode), (Ok(()), 0));
    }
}

#[test]
fn indication_registration_refused() {
    let mut rig = Rig::after(|rig| {
        for message in [(NAS, 0x03), (DMS, 0x01), (UIM, 0x2E), (VOICE, 0x03), (WMS, 0x01)] {
            rig.on(message, error(UNKNOWN_COMMAND));
        }
    });
    assert_eq!(voice(&mut rig).state, RegistrationState::Registered);
    assert_eq!((rig.all((NAS, 0x02)).len(), rig.all((WMS, 0x32)).len()), (1, 1));
    rig.indicate((NAS, 0x02), "10=b004");
    let Some(Unsolicited::Network(network::Unsolicited::SignalStrength(signal))) =
        rig.host.take_unsolicited().pop()
    else {
        panic!("no signal was reported")
    };
    assert_eq!(signal.rssi_dbm, Some(-80));
}

#[test]
fn signal_reports_need_thresholds_whether_on_or_off() {
    let rig =
        Rig::after(|rig| [0x6C, 0x50].into_iter().for_each(|id| rig.on((NAS, id), error(94))));
    assert_eq!(rig.all((NAS, 0x02)), ["10=010597a1abb5bf"]);
}

#[test]
fn data_format_accepted_and_ignored() {
    for format in samples("wda_get_data_format_resp", "11=01000000") {
        for echo in [&format, "11=02000000"] {
            let mut rig = Rig::after(|rig| rig.on((WDA, 0x21), &format));
            rig.on((WDA, 0x20), echo);
            assert_eq!(connect(&mut rig, PdpType::Ipv4).framing, Some(LinkFraming::Ethernet));
            assert_eq!(rig.all((WDA, 0x20)), ["11=02000000"]);
        }
    }
}

#[test]
fn raw_ip_refused() {
    for refusal in samples("ctl_set_data_format_refused_resp", &error(45)) {
        let mut rig = Rig::after(|rig| rig.modem.services.retain(|&it| it != WDA));
        rig.in_turn((CTL, 0x26), &[&refusal, "10=0100"]);
        assert_eq!(connect(&mut rig, PdpType::Ipv4).framing, Some(LinkFraming::Ethernet));
        assert_eq!(rig.all((CTL, 0x26)), ["01=00 10=0200", "01=00 10=0100"]);
    }
}

#[test]
fn start_network_gives_error_26_and_handle_0_when_already_up() {
    let mut rig = Rig::after(|rig| rig.on(START, error(26) + " 01=00000000"));
    assert_eq!(connect(&mut rig, PdpType::Ipv4).cid, 1);
    assert_eq!(rig.errno(crate::data::setup(PdpType::Ipv4)), Some(Errno::OperationNotAllowed));
    assert_eq!(rig.ask(DEACTIVATE), Ok(()));
    assert_eq!(rig.all((WDS, 0x21)), ["01=ffffffff 10=01"]);
}

#[test]
fn incoming_call_starts_in_state_10() {
    for report in samples("voice_all_call_status_setup_ind", "01=01.010a0002030000") {
        let mut rig = Rig::ready();
        rig.indicate((VOICE, 0x2E), &report);
        assert!(rig.raised(call::Unsolicited::CallStateChanged));
        rig.on(CALLS, calls(&[10]));
        assert_eq!(states(&mut rig), [CallState::Incoming]);

        let token = rig.begin(requests::Answer);
        rig.wait(1);
        assert_eq!(rig.all((VOICE, 0x22)).len(), 0);
        rig.on(CALLS, calls(&[2]));
        rig.indicate((VOICE, 0x2E), "01=01.01020002030000");
        assert!(rig.raised(call::Unsolicited::CallRing(None)));
        rig.wait(1);
        assert_eq!(rig.reply::<requests::Answer>(token), Ok(()));
    }
}

#[test]
fn call_indications_unreliable_on_host_resume() {
    let mut rig = Rig::ready();
    rig.on(CALLS, calls(&[2]));
    assert_eq!(states(&mut rig), [CallState::Incoming]);
    rig.on(CALLS, calls(&[]));
    rig.wait(2);
    assert!(rig.raised(call::Unsolicited::CallStateChanged));
    assert_eq!(states(&mut rig), []);
    rig.wait(11);
    assert!(rig.host.is_idle());
}
