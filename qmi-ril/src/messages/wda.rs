//! WDA: what the modem puts in front of packets.

use crate::wire::messages;

/// CTL's older message uses the same values.
pub const ETHERNET: u8 = 1;
pub const RAW_IP: u8 = 2;

messages! {
    WDA requests {
        0x20 "Set Data Format" SetFormat { 0x11 "Link Layer Protocol" protocol: u32 } -> Format {
            0x11 "Link Layer Protocol" protocol: Option<u32>;
            0x10 "QoS Format" bool,
            0x12 "Uplink Data Aggregation Protocol" u32,
            0x13 "Downlink Data Aggregation Protocol" u32,
            0x14 "NDP Signature" u32,
            0x15 "Downlink Data Aggregation Max Datagrams" u32,
            0x16 "Downlink Data Aggregation Max Size" u32,
        } within 5;
        0x21 "Get Data Format" GetFormat {} -> Format within 5;
    }
    indications {}
}
