//! The truth about data calls. The simulator has a session for each IP family of a call.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use ril_wit::apn::PdpType;
use ril_wit::data_call::{DataCall, DataCallState};
use ril_wit::ip::{IpAddress, Ipv6Address};
use rilhost_sim::Session;

use crate::finding::{Check, one_of, same, same_if_given};

pub fn list_agrees(list: &[DataCall], truth: &[Session]) -> Check {
    let up = || list.iter().filter(|call| call.state != DataCallState::Inactive);
    let listed = up().flat_map(|call| &call.addresses).map(|own| ip(own.address));
    same("the addresses in use", sorted(listed), sorted(truth.iter().map(|it| it.address)))?;
    up().try_for_each(|call| call_agrees(call, truth))
}

pub fn call_agrees(call: &DataCall, truth: &[Session]) -> Check {
    let addresses = sorted(call.addresses.iter().map(|own| ip(own.address)));
    let sessions: Vec<_> = truth.iter().filter(|it| addresses.contains(&it.address)).collect();
    same("the addresses", &addresses, &sorted(sessions.iter().map(|it| it.address)))?;
    let protocol = match addresses[..] {
        [] => return same("the number of addresses", 0, 1),
        [IpAddr::V4(_)] => PdpType::Ipv4,
        [IpAddr::V6(_)] => PdpType::Ipv6,
        _ => PdpType::Ipv4v6,
    };
    same("the protocol", call.protocol, protocol)?;
    one_of("the state", call.state, &[DataCallState::Active, DataCallState::Dormant])?;
    let all = |addresses: &[IpAddress]| sorted(addresses.iter().copied().map(ip));
    same("the gateways", all(&call.gateways), sorted(sessions.iter().map(|it| it.gateway)))?;
    same(
        "the name servers",
        all(&call.dns_servers),
        sorted(sessions.iter().flat_map(|it| it.dns)),
    )?;
    sessions.iter().try_for_each(|session| {
        let own = call.addresses.iter().find(|own| ip(own.address) == session.address);
        same_if_given("the prefix", own.and_then(|it| it.prefix_length), session.prefix_length)?;
        same_if_given("the APN", call.apn.as_ref(), &session.apn)?;
        same_if_given("the MTU", call.mtu.map(u32::from), session.mtu)
    })
}

fn ip(address: IpAddress) -> IpAddr {
    match address {
        IpAddress::V4(bits) => Ipv4Addr::from_bits(bits).into(),
        IpAddress::V6(Ipv6Address { high, low }) => {
            Ipv6Addr::from_bits(u128::from(high) << 64 | u128::from(low)).into()
        }
    }
}

fn sorted(addresses: impl Iterator<Item = IpAddr>) -> Vec<IpAddr> {
    let mut addresses: Vec<_> = addresses.collect();
    addresses.sort();
    addresses
}
