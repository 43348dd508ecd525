//! Records that the plugin ignores, and `decode` prints.

use crate::wire::{Bytes, Fixed, List, records};

records! {
    StatusWords { sw1: u8, sw2: u8 }

    RejectReports { enable_network_reject_indications: bool, supress_system_info_indications: bool }
    Rssi { rssi: u8, radio_interface: u8 }
    Roaming { radio_interface: u8, roaming_indicator: u8 }
    Barring { cs_status: i32, ps_status: i32 }
    Geography { geo_system_index: u16 }
    BroadcastNames {
        name_encoding: u8, short_country_initials: u8,
        long_name_spare_bits: u8, short_name_spare_bits: u8,
        long_name: Bytes, short_name: Bytes,
    }

    GsmCells {
        cell_id: u32, plmn: Bytes<Fixed<3>>, lac: u16,
        geran_absolute_rf_channel_number: u16, base_station_identity_code: u8,
        timing_advance: u32, rx_level: u16,
        cell: List<GsmCell>,
    }
    GsmCell {
        cell_id: u32, plmn: Bytes<Fixed<3>>, lac: u16,
        geran_absolute_rf_channel_number: u16, base_station_identity_code: u8,
        rx_level: u16,
    }
    LteCells {
        ue_in_idle: bool, plmn: Bytes<Fixed<3>>, tracking_area_code: u16, global_cell_id: u32,
        eutra_absolute_rf_channel_number: u16, serving_cell_id: u16,
        cell_reselection_priority: u8, s_non_intra_search_threshold: u8,
        serving_cell_low_threshold: u8, s_intra_search_threshold: u8,
        cell: List<LteCell>,
    }
    LteCell { physical_cell_id: u16, rsrq: i16, rsrp: i16, rssi: i16, cell_selection_rx_level: i16 }

    LteNeighbours { ue_in_idle: bool, frequency: List<LteFrequency> }
    GsmNeighbours { ue_in_idle: bool, frequency: List<GsmFrequency> }
    WcdmaNeighbours { ue_in_idle: bool, frequency: List<WcdmaFrequency> }
    LteFrequency { channel: u16, thresholds: Bytes<Fixed<2>>, priority: u8, cell: List<LteCell> }
    GsmFrequency { reselection: Bytes<Fixed<4>>, cell: List<Bytes<Fixed<9>>> }
    WcdmaFrequency { channel: u16, reselection: Bytes<Fixed<5>>, cell: List<Bytes<Fixed<8>>> }
}
