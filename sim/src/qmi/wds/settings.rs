//! What a host needs to configure its interface for a session.

use std::net::IpAddr;

use super::family_code;
use crate::modem::data::Session;
use crate::qmi::tlv::{Encode, Tlvs};

// The mask of settings that a host asks for.
const PDP_TYPE: u32 = 1 << 2;
const APN: u32 = 1 << 3;
const DNS: u32 = 1 << 4;
const ADDRESS: u32 = 1 << 8;
const GATEWAY: u32 = 1 << 9;
const MTU: u32 = 1 << 13;
const FAMILY: u32 = 1 << 15;

/// IPv4 addresses travel as little-endian numbers, and IPv6 addresses in network order.
impl Encode for IpAddr {
    fn encode(&self, bytes: &mut Vec<u8>) {
        match self {
            Self::V4(address) => address.to_bits().encode(bytes),
            Self::V6(address) => address.octets().encode(bytes),
        }
    }
}

pub fn current(session: &Session, mask: Option<u32>) -> Tlvs {
    let asked = |setting| mask.unwrap_or(ADDRESS | GATEWAY | DNS) & setting != 0;
    let Session { address, prefix_length, gateway, dns: [first_dns, second_dns], .. } = *session;
    let tlvs = Tlvs::new()
        .with_some(0x11, asked(PDP_TYPE).then_some(if address.is_ipv4() { 0u8 } else { 2 }))
        .with_some(0x14, asked(APN).then_some(session.apn.as_str()))
        .with_some(0x29, asked(MTU).then_some(session.mtu))
        .with_some(0x2B, asked(FAMILY).then_some(family_code(session)));
    if address.is_ipv4() {
        tlvs.with_some(0x15, asked(DNS).then_some(first_dns))
            .with_some(0x16, asked(DNS).then_some(second_dns))
            .with_some(0x1E, asked(ADDRESS).then_some(address))
            .with_some(0x20, asked(GATEWAY).then_some(gateway))
            .with_some(0x21, asked(GATEWAY).then_some(!(u32::MAX >> prefix_length)))
    } else {
        tlvs.with_some(0x25, asked(ADDRESS).then_some((address, prefix_length)))
            .with_some(0x26, asked(GATEWAY).then_some((gateway, prefix_length)))
            .with_some(0x27, asked(DNS).then_some(first_dns))
            .with_some(0x28, asked(DNS).then_some(second_dns))
    }
}
