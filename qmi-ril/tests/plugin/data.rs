//! Data calls.

use ril_sdk::wit::apn::{AccessPoint, ApnAuthentication, PdpType};
use ril_sdk::wit::data::{self, DataCallRelease, ReleaseReason};
use ril_sdk::wit::data_call::{
    DataCall, DataCallOutcome, DataCallSetup, DataCallState, DataFailCause,
};
use ril_sdk::wit::ip::{IpAddress, Ipv6Address, LinkAddress};

use crate::rig::*;

pub const START: Message = (WDS, 0x20);
pub const DEACTIVATE: requests::DeactivateDataCall =
    requests::DeactivateDataCall(DataCallRelease { cid: 1, reason: ReleaseReason::Normal });

pub fn setup(protocol: PdpType) -> requests::SetupDataCall {
    let access_point = AccessPoint {
        name: "internet".into(),
        protocol,
        roaming_protocol: None,
        authentication: ApnAuthentication::Chap,
        user: Some("user".into()),
        password: Some("word".into()),
        types: vec![],
        technologies: vec![],
        mtu: None,
        mvno: None,
        stored_in_modem: false,
    };
    let (profile, technology, roaming, roaming_allowed) = Default::default();
    requests::SetupDataCall(DataCallSetup {
        access_point,
        profile,
        technology,
        roaming,
        roaming_allowed,
    })
}

pub fn connect(rig: &mut Rig, protocol: PdpType) -> DataCall {
    match rig.ask(setup(protocol)) {
        Ok(DataCallOutcome::Connected(call)) => call,
        other => panic!("not connected: {other:?}"),
    }
}

fn wds_clients(rig: &Rig) -> usize {
    rig.modem.clients.iter().filter(|(service, _)| *service == WDS).count()
}

fn last_list(rig: &mut Rig) -> Option<Vec<DataCall>> {
    rig.host.take_unsolicited().into_iter().rev().find_map(|message| match message {
        Unsolicited::Data(data::Unsolicited::DataCallListChanged(calls)) => Some(calls),
        _ => None,
    })
}

#[test]
fn a_dual_stack_call_has_a_client_for_each_family() {
    let mut rig = Rig::ready();
    rig.modem.script((WDS, 0x2D), |sent| {
        let v4 =
            "14='internet' 15=350200c0 16=00000000 1e=020200c0 20=010200c0 21=fcffffff 29=dc050000";
        let v6 = "25=20010db8000000000000000000000002.40 29=00050000";
        Some(if sent.client == 1 { v4 } else { v6 }.into())
    });
    let call = connect(&mut rig, PdpType::Ipv4v6);
    let v6 = IpAddress::V6(Ipv6Address { high: 0x2001_0DB8 << 32, low: 2 });
    let addresses = [(IpAddress::V4(0xC000_0202), 30), (v6, 64)]
        .map(|(address, length)| LinkAddress { address, prefix_length: Some(length) });
    assert_eq!(call.addresses, addresses);
    assert_eq!(call.gateways, [IpAddress::V4(0xC000_0201)]);
    assert_eq!(call.dns_servers, [IpAddress::V4(0xC000_0235)]);
    assert_eq!((call.protocol, call.mtu), (PdpType::Ipv4v6, Some(1280)));
    assert_eq!(rig.all((WDS, 0x4D)), ["01=04", "01=06"]);

    assert_eq!(rig.ask(DEACTIVATE), Ok(()));
    assert_eq!(rig.all((WDS, 0x21)), ["01=41000000", "01=42000000"]);
    assert_eq!((wds_clients(&rig), last_list(&mut rig)), (0, Some(vec![])));
    assert_eq!(rig.errno(DEACTIVATE), Some(Errno::InvalidCallId));
}

#[test]
fn one_family_is_enough() {
    let mut rig = Rig::ready();
    rig.in_turn(START, &[&(error(14) + " 11=0600.3300"), "01=01000000"]);
    assert_eq!(connect(&mut rig, PdpType::Ipv4v6).protocol, PdpType::Ipv6);
    assert_eq!(wds_clients(&rig), 1);
}

#[test]
fn a_refusal_is_an_answer_with_its_cause() {
    let mut rig = Rig::ready();
    for (reasons, cause) in [
        ("10=0100 11=0600.1b00", DataFailCause::Network(27)),
        ("10=0a00", DataFailCause::Network(29)),
        ("11=0200.d200", DataFailCause::Network(50)),
        ("11=0300.d107", DataFailCause::Other(0x3_07D1)),
        ("", DataFailCause::Unspecified),
    ] {
        rig.on(START, format!("{} {reasons}", error(14)));
        let outcome = rig.ask(setup(PdpType::Ipv4));
        assert!(
            matches!(outcome, Ok(DataCallOutcome::Refused(it)) if it.cause == cause),
            "{reasons}"
        );
    }
    assert_eq!(wds_clients(&rig), 0);
}

#[test]
fn a_call_outlives_an_upgrade_but_not_the_modem() {
    let mut rig = Rig::ready();
    let call = connect(&mut rig, PdpType::Ipv4);
    rig.host.stop();
    rig.restart();
    assert_eq!(rig.ask(requests::DataCallList), Ok(vec![call]));

    rig.modem.clients.clear();
    rig.indicate((CTL, 0x27), "");
    assert_eq!(last_list(&mut rig), Some(vec![]));
}

#[test]
fn a_cancelled_setup_is_reported_in_the_list() {
    let mut rig = Rig::ready();
    rig.ignore(START);
    let token = rig.begin(setup(PdpType::Ipv4));
    rig.host.cancel(token);
    assert_eq!(rig.ask(requests::DataCallList), Ok(vec![]));
    rig.feed(response(&rig.last(START), "01=01000000"));
    assert_eq!(last_list(&mut rig).unwrap().len(), 1);
}

#[test]
fn the_network_may_end_a_call() {
    let mut rig = Rig::ready();
    connect(&mut rig, PdpType::Ipv4);
    rig.indicate((WDS, 0x22), "01=0100 11=0600.2400");
    let [ended] = &last_list(&mut rig).unwrap()[..] else { panic!("not one call") };
    let expected = (1, DataCallState::Inactive, Some(DataFailCause::Network(36)));
    assert_eq!((ended.cid, ended.state, ended.end_cause), expected);
    assert_eq!(wds_clients(&rig), 0);
}
