//! WMS: text messages.

use super::Done;
use crate::wire::{Bytes, Fixed, List, Text, messages, records};

pub mod storage {
    pub const CARD: u8 = 0;
    pub const MODEM: u8 = 1;
}

pub mod tag {
    pub const READ: u8 = 0;
    pub const UNREAD: u8 = 1;
}

/// The format of a 3GPP point-to-point message.
pub const GSM_FORMAT: u8 = 6;
/// The message mode, or protocol, of 3GPP networks.
pub const GSM_MODE: u8 = 1;
pub const POINT_TO_POINT: u8 = 0;
pub const STORE_AND_NOTIFY: u8 = 1;
/// The ack indicator of a message that the modem has not acknowledged to the network.
pub const HOST_MUST_ACK: u8 = 0;

records! {
    Switch { report: bool }
    #[derive(Copy, PartialEq)]
    Location { storage_type: u8, memory_index: u32 }
    /// The data starts with the service centre's address.
    Outgoing { format: u8, raw_data: Bytes<u16> }
    /// The data starts with the service centre's address.
    Stored { message_tag: u8, format: u8, raw_data: Bytes<u16> }
    /// The data is the TPDU alone.
    #[derive(PartialEq)]
    HandedOver { ack_indicator: u8, transaction_id: u32, format: u8, raw_data: Bytes<u16> }
    Listed { memory_index: u32, message_tag: u8 }
    Route { message_type: u8, message_class: u8, storage: u8, receipt_action: u8 }
    SendCause { rp_cause: u16, tp_cause: u8 }
    Ack { transaction_id: u32, message_protocol: u8, success: bool }
    Refusal { rp_cause: u8, tp_cause: u8 }
    /// The type of address is in decimal digits.
    Centre { r#type: Text<Fixed<3>>, digits: Text<u8> }
    Store { storage_type: u8, message_mode: u8 }
}

messages! {
    WMS requests {
        0x01 "Set Event Report" Subscribe { 0x10 "New MT Message Indicator" messages: Switch }
            -> Done within 2;
        0x20 "Raw Send" Submit {
            0x01 "Raw Message Data" message: Outgoing,
            0x12 "GSM WCDMA Link Timer" keep_link_seconds: Option<u8>,
        } -> Submitted {
            0x01 "Message ID" reference: Option<u16>,
            0x12 "GSM WCDMA Cause Info" cause: Option<SendCause>,
            0x13 "Message Delivery Failure Type" permanent: Option<bool>,
        } within 280;
        0x22 "Raw Read" Read {
            0x01 "Message Memory Storage ID" location: Location,
            0x10 "Message Mode" mode: u8,
        } -> Contents { 0x01 "Raw Message Data" message: Stored };
        0x24 "Delete" Delete {
            0x01 "Memory Storage" storage: u8,
            0x10 "Memory Index" index: u32,
            0x12 "Message Mode" mode: u8,
        } -> Done;
        0x31 "List Messages" ListStored {
            0x01 "Storage Type" storage: u8,
            0x11 "Message Tag" tag: u8,
            0x12 "Message Mode" mode: u8,
        } -> Listing { 0x01 "Message List" messages: Option<List<Listed, u32>> };
        0x32 "Set Routes" SetRoutes {
            0x01 "Route List" routes: List<Route, u16>,
            0x10 "Transfer Status Report" hand_over_reports: Option<bool>,
        } -> Done;
        0x34 "Get SMSC Address" GetCentre {} -> DefaultCentre { 0x01 "Address" centre: Centre };
        0x37 "Send Ack" Acknowledge {
            0x01 "Information" ack: Ack,
            0x11 "3GPP Failure Information" refusal: Option<Refusal>,
            0x12 "SMS on IMS" over_ims: Option<bool>,
        } -> Done within 30;
        0x3B "Set Memory Status" SetMemory { 0x01 "Memory Available" available: bool }
            -> Done within 45;
    }
    indications {
        0x01 "Event Report" Arrival {
            0x10 "MT Message" stored: Option<Location>,
            0x11 "Transfer Route MT Message" handed_over: Option<HandedOver>,
            0x15 "SMSC Address" centre: Option<Text>,
            0x16 "SMS on IMS" over_ims: Option<bool>;
            0x12 "Message Mode" u8,
        };
        0x3F "Memory Full" MemoryFull { 0x01 "Memory Full Info" store: Store };
        0x46 "SMSC Address" DefaultCentre;
    }
}
