//! Transactions, and bad input.

use proptest::collection::vec;
use proptest::prelude::*;
use requests::BasebandVersion;
use ril_sdk::wit::sim::ApplicationSelector;
use ril_sdk::wit::{Request, call};

use crate::rig::*;

const REVISION: Message = (DMS, 0x23);

fn unanswered(rig: &mut Rig) -> (u32, Sent) {
    rig.ignore(REVISION);
    (rig.begin(BasebandVersion), rig.last(REVISION))
}

fn version(rig: &Rig, token: u32) -> String {
    rig.reply::<BasebandVersion>(token).expect("a version")
}

#[test]
fn responses_may_come_in_any_order() {
    let mut rig = Rig::ready();
    let open: Vec<_> = (0..200).map(|_| unanswered(&mut rig)).collect();
    for (token, sent) in open.iter().rev() {
        rig.feed(response(sent, &format!("01='v{token}'")));
    }
    assert!(open.iter().all(|&(token, _)| version(&rig, token) == format!("v{token}")));
}

#[test]
fn a_late_response_is_not_taken_for_anothers() {
    let endings: [fn(&mut Rig, u32); 4] = [
        |rig, _| rig.wait(11),
        |rig, token| rig.host.cancel(token),
        |rig, _| rig.restart(),
        |rig, _| {
            rig.host.stop();
            rig.restart();
        },
    ];
    for end in endings {
        let mut rig = Rig::ready();
        let (token, late) = unanswered(&mut rig);
        end(&mut rig, token);
        let open: Vec<_> = (0..20).map(|_| unanswered(&mut rig)).collect();
        assert_eq!(open[0].1.client, late.client);
        rig.feed(response(&late, "01='late'"));
        assert!(open.iter().all(|&(token, _)| rig.host.outcome(token).is_none()));
    }
}

#[test]
fn ids_wrap_around_one_that_is_unanswered() {
    let mut rig = Rig::ready();
    let (token, late) = unanswered(&mut rig);
    rig.host.cancel(token);
    for _ in 0..=u16::MAX {
        rig.host.request(BasebandVersion);
        let sent = Sent::parse(rig.host.take_writes("qmi").remove(0));
        assert_ne!(sent.transaction, late.transaction);
        rig.host.feed("qmi", sent.response(&[]));
    }
}

#[test]
fn a_response_with_another_message_id_is_skipped() {
    let mut rig = Rig::ready();
    let (token, sent) = unanswered(&mut rig);
    rig.feed(response(&Sent { message: (DMS, 0x22), ..sent.clone() }, "01='model'"));
    rig.feed(response(&sent, "01='right'"));
    assert_eq!(version(&rig, token), "right");
}

#[test]
fn a_frame_cut_short_does_not_hold_up_the_next() {
    let mut rig = Rig::ready();
    let (token, sent) = unanswered(&mut rig);
    rig.feed(&frame((NAS, 0x4E), 1, None, &tlvs(&format!("10={}", "55".repeat(900))))[..30]);
    rig.feed(response(&sent, "01='next'"));
    rig.host.advance(std::time::Duration::from_millis(40));
    assert_eq!(version(&rig, token), "next");
    assert!(rig.logged("skipped 30 bytes"));
}

#[test]
fn the_port_may_open_in_the_middle_of_a_frame() {
    let stale = frame((WMS, 0x22), 1, Some(1), &tlvs("02=00000000 01=0106.0400.01010101"));
    for start in 0..stale.len() {
        let mut rig = Rig::new(&[]);
        rig.host.open("qmi");
        rig.feed(&stale[start..]);
        assert_eq!(rig.host.radio_state(), RadioState::On, "from byte {start}");
    }
}

#[test]
fn bad_tlvs_and_unknown_frames_are_logged_without_their_contents() {
    let mut rig = Rig::ready();
    rig.on((NAS, 0x4F), "14=b0 12=b5 77='secret'");
    assert_eq!(rig.ask(requests::SignalStrength).unwrap().rssi_dbm, Some(-75));
    assert!(rig.logged("short TLV 0x14 of nas response 0x004f") && rig.logged("unknown TLV 0x77"));

    let (token, sent) = unanswered(&mut rig);
    rig.feed(sent.response(&[tlvs("02=00000000 01='sound'"), bytes("10.ff00'secret'")].concat()));
    assert_eq!(version(&rig, token), "sound");
    assert!(rig.logged("overruns"));

    rig.on(REVISION, "");
    assert_eq!(rig.errno(BasebandVersion), Some(Errno::InvalidResponse));

    rig.indicate((NAS, 0x7777), "01='secret'");
    rig.indicate((0x42, 0x01), "01='secret'");
    assert!(rig.logged("nas indication 0x7777") && rig.logged("0x42 indication 0x0001"));
    assert!(!rig.logged("secret") && !rig.logged(&hex::encode("secret")));
}

#[test]
fn indications_count_only_for_our_clients_or_for_all() {
    let mut rig = Rig::ready();
    for (client, heard) in [(1, true), (2, false), (255, true)] {
        rig.feed(frame((VOICE, 0x2E), client, None, &tlvs("01=00")));
        assert_eq!(rig.raised(call::Unsolicited::CallStateChanged), heard);
    }
}

fn questions() -> [Request; 13] {
    use requests::*;
    [
        DeviceIdentity.into(),
        GetSimStatus.into(),
        GetImsi(ApplicationSelector { aid: None }).into(),
        VoiceRegistrationState.into(),
        DataRegistrationState.into(),
        Operator.into(),
        SignalStrength.into(),
        GetCurrentCalls.into(),
        LastCallFailCause.into(),
        GetSmscAddress.into(),
        SendSms(crate::sms::submit()).into(),
        crate::data::setup(ril_sdk::wit::apn::PdpType::Ipv4v6).into(),
        DataCallList.into(),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn responses_survive_noise_and_splits(noise in vec(any::<u8>(), 0..200), chunk in 1..40_usize) {
        let mut rig = Rig::ready();
        let (token, sent) = unanswered(&mut rig);
        [noise, response(&sent, "01='v'")].concat().chunks(chunk).for_each(|bytes| rig.feed(bytes));
        prop_assert_eq!(version(&rig, token), "v");
    }

    #[test]
    fn any_tlvs_end_every_request_without_a_panic(
        values in vec(vec(prop_oneof![0..4_u8, any::<u8>()], 0..48), 0x50),
    ) {
        let pair = |(tlv, value)| format!("{tlv:02x}={} ", hex::encode(value));
        let junk: String = [1].into_iter().chain(0x10..).zip(values).map(pair).collect();
        let mut rig = Rig::ready();
        for service in [WDS, DMS, NAS, WMS, VOICE, UIM, WDA] {
            (0..0x52).for_each(|id| rig.on((service, id), &junk));
            for id in [0x01, 0x02, 0x22, 0x24, 0x2E, 0x3F, 0x51] {
                rig.indicate((service, id), &junk);
            }
        }
        for request in questions() {
            let token = rig.begin(request);
            prop_assert!(rig.host.outcome(token).is_some());
        }
    }
}
