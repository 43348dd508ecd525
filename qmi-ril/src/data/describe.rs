//! WDS's settings and causes, in the contract's terms.

use ril_sdk::wit::apn::PdpType;
use ril_sdk::wit::data_call::{DataCall, DataCallState, DataFailCause, LocalDataFailure};
use ril_sdk::wit::ip::{IpAddress, Ipv6Address, LinkAddress};

use crate::memento::Bearer;
use crate::messages::wds::{self, IPV4, status};

fn protocol(bearer: Bearer) -> PdpType {
    if bearer.family == IPV4 { PdpType::Ipv4 } else { PdpType::Ipv6 }
}

/// A call of which only this connection is known.
pub fn blank(bearer: Bearer) -> DataCall {
    DataCall {
        cid: bearer.call.into(),
        state: DataCallState::Active,
        apn: None,
        protocol: protocol(bearer),
        interface_name: None,
        addresses: Vec::new(),
        gateways: Vec::new(),
        dns_servers: Vec::new(),
        pcscf_servers: Vec::new(),
        mtu: None,
        framing: None,
        end_cause: None,
    }
}

/// Adds what the modem says of one of a call's connections.
pub fn add(call: &mut DataCall, bearer: Bearer, status: u8, settings: Option<wds::Settings>) {
    if call.protocol != protocol(bearer) {
        call.protocol = PdpType::Ipv4v6;
    }
    if status == status::SUSPENDED {
        call.state = DataCallState::Suspended;
    }
    let Some(settings) = settings else { return };
    call.apn = call.apn.take().or(settings.apn.and_then(|apn| apn.trimmed()));
    let mtu = settings.mtu.and_then(|mtu| u16::try_from(mtu).ok()).filter(|&mtu| mtu != 0);
    call.mtu = call.mtu.into_iter().chain(mtu).min();

    let (address, prefix_length, gateway, dns) = if bearer.family == IPV4 {
        let pcscf = settings.pcscf.unwrap_or_default();
        call.pcscf_servers.extend(pcscf.iter().copied().filter_map(v4));
        let prefix_length = settings.mask.and_then(|mask| mask.leading_ones().try_into().ok());
        let dns = [settings.dns1, settings.dns2].map(|it| it.and_then(v4));
        (settings.address.and_then(v4), prefix_length, settings.gateway.and_then(v4), dns)
    } else {
        let prefix_length = settings.address_v6.as_ref().map(|it| it.prefix_length);
        let [address, gateway] =
            [settings.address_v6, settings.gateway_v6].map(|it| v6(it?.address));
        let dns = [settings.dns1_v6, settings.dns2_v6].map(|it| it.and_then(v6));
        (address, prefix_length, gateway, dns)
    };
    call.addresses.extend(address.map(|address| LinkAddress { address, prefix_length }));
    call.gateways.extend(gateway);
    call.dns_servers.extend(dns.into_iter().flatten());
}

/// In either family, zeros stand for an address that the network did not give.
fn v4(address: u32) -> Option<IpAddress> {
    (address != 0).then_some(IpAddress::V4(address))
}

fn v6(address: wds::Ipv6) -> Option<IpAddress> {
    let (&[high, low], _) = address.as_chunks() else { return None };
    let (high, low) = (u64::from_be_bytes(high), u64::from_be_bytes(low));
    (high | low != 0).then_some(IpAddress::V6(Ipv6Address { high, low }))
}

pub fn cause(reason: Option<u16>, verbose: Option<wds::VerboseReason>) -> DataFailCause {
    use DataFailCause::*;
    const INTERNAL: u16 = 2;
    const THREE_GPP: u16 = 6;
    match (verbose.map(|it| (it.r#type, it.reason)), reason) {
        (Some((THREE_GPP, cause)), _) if let Ok(cause) = cause.try_into() => Network(cause),
        // The modem remembers that the network allowed only the other family.
        (Some((INTERNAL, 208)), _) => Network(51),
        (Some((INTERNAL, 210)), _) => Network(50),
        (_, Some(3)) => Local(LocalDataFailure::SignalLost),
        (_, Some(10)) => Network(29),
        (_, Some(1003 | 1008)) => Network(36),
        (_, Some(1013)) => Network(27),
        (_, Some(1018)) => Network(33),
        (Some((kind, reason)), _) => Other(i32::from(kind) << 16 | i32::from(reason)),
        (None, None | Some(1)) => Unspecified,
        (None, Some(reason)) => Other(reason.into()),
    }
}
