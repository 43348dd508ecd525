//! WDS: packet connections, one to a client.

use super::Done;
use crate::wire::{Bytes, Fixed, List, Text, messages, records};

pub const IPV4: u8 = 4;
pub const IPV6: u8 = 6;

pub mod status {
    pub const DOWN: u8 = 1;
    pub const SUSPENDED: u8 = 3;
}

/// The bits of a request for settings.
pub mod setting {
    pub const APN: u32 = 1 << 3;
    pub const DNS: u32 = 1 << 4;
    pub const ADDRESS: u32 = 1 << 8;
    pub const GATEWAY: u32 = 1 << 9;
    pub const PCSCF: u32 = 1 << 11;
    pub const MTU: u32 = 1 << 13;
}

/// Stands for a connection whose own handle is not known.
pub const ANY_HANDLE: u32 = u32::MAX;

/// In network order, unlike an IPv4 address.
pub type Ipv6 = Bytes<Fixed<16>>;

records! {
    Ipv6Prefix { address: Ipv6, prefix_length: u8 }
    VerboseReason { r#type: u16, reason: u16 }
    Connection { status: u8, reconfiguration_required: bool }
}

messages! {
    WDS requests {
        0x20 "Start Network" Start {
            0x14 "APN" apn: Option<Text>,
            0x16 "Authentication Preference" authentication: Option<u8>,
            0x17 "Username" user: Option<Text>,
            0x18 "Password" password: Option<Text>,
            0x19 "IP Family Preference" family: u8,
        } -> Started {
            0x01 "Packet Data Handle" handle: Option<u32>,
            0x10 "Call End Reason" reason: Option<u16>,
            0x11 "Verbose Call End Reason" verbose_reason: Option<VerboseReason>,
        } within 155;
        0x21 "Stop Network" Stop {
            0x01 "Packet Data Handle" handle: u32,
            0x10 "Disable Autoconnect" disable_autoconnect: Option<bool>,
        } -> Done within 60;
        0x22 "Get Packet Service Status" GetStatus {}
            -> Status { 0x01 "Connection Status" status: u8 };
        0x2D "Get Current Settings" GetSettings { 0x10 "Requested Settings" wanted: u32 }
            -> Settings {
                0x14 "APN Name" apn: Option<Text>,
                0x15 "Primary IPv4 DNS Address" dns1: Option<u32>,
                0x16 "Secondary IPv4 DNS Address" dns2: Option<u32>,
                0x1E "IPv4 Address" address: Option<u32>,
                0x20 "IPv4 Gateway Address" gateway: Option<u32>,
                0x21 "IPv4 Gateway Subnet Mask" mask: Option<u32>,
                0x23 "PCSCF Server Address List" pcscf: Option<List<u32>>,
                0x25 "IPv6 Address" address_v6: Option<Ipv6Prefix>,
                0x26 "IPv6 Gateway Address" gateway_v6: Option<Ipv6Prefix>,
                0x27 "IPv6 Primary DNS Address" dns1_v6: Option<Ipv6>,
                0x28 "IPv6 Secondary DNS Address" dns2_v6: Option<Ipv6>,
                0x29 "MTU" mtu: Option<u32>,
            };
        0x4D "Set IP Family" SetFamily { 0x01 "Preference" family: u8 } -> Done within 5;
    }
    indications {
        0x22 "Packet Service Status" StatusChanged {
            0x01 "Connection Status" connection: Connection,
            0x10 "Call End Reason" reason: Option<u16>,
            0x11 "Verbose Call End Reason" verbose_reason: Option<VerboseReason>,
        };
    }
}
