//! CTL: the services that the modem has, and their clients.

use super::Done;
use crate::wire::{List, Text, messages, records};

records! {
    Version { service: u8, major_version: u16, minor_version: u16 }
    #[derive(Copy, PartialEq)]
    Lease { service: u8, cid: u8 }
}

messages! {
    CTL requests {
        0x21 "Get Version Info" GetVersions {}
            -> Versions { 0x01 "Service list" services: List<Version> };
        0x22 "Allocate CID" Allocate { 0x01 "Service" service: u8 }
            -> Allocated { 0x01 "Allocation Info" lease: Lease } within 5;
        0x23 "Release CID" Release { 0x01 "Release Info" lease: Lease }
            -> Released { ; 0x01 "Release Info" Lease };
        0x26 "Set Data Format" SetDataFormat {
            0x01 "Format" qos_header: bool,
            0x10 "Protocol" protocol: u16,
        } -> DataFormat { 0x10 "Protocol" protocol: Option<u16> };
        0x27 "Sync" DropAllClients {} -> Done within 2;
        0xFF00 "Internal Proxy Open" OpenProxy { 0x01 "Device Path" device: Text } -> Done;
    }
    indications {
        0x27 "Sync" Started {};
    }
}
