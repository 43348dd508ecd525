//! NAS: registration and signal.

use super::Done;
#[cfg(feature = "decode")]
use super::printed::*;
use crate::wire::{Bytes, Fixed, List, Text, messages, records};

pub mod radio {
    pub const NONE: u8 = 0;
    pub const CDMA: u8 = 1;
    pub const EVDO: u8 = 2;
    pub const GSM: u8 = 4;
    pub const UMTS: u8 = 5;
    pub const LTE: u8 = 8;
    pub const TD_SCDMA: u8 = 9;
    pub const NR: u8 = 12;
}

pub mod service {
    pub const LIMITED: u8 = 1;
    pub const FULL: u8 = 2;
    pub const LIMITED_REGIONAL: u8 = 3;
    pub const POWER_SAVE: u8 = 4;
}

pub const REGISTERED: u8 = 1;
pub const DETACHED: u8 = 2;

/// Declares the record for one technology's system. They all start with the same fields.
macro_rules! systems {
    ($( $name:ident { $($rest:tt)* } )*) => { records! {$(
        $name {
            domain_valid: bool, domain: u8,
            service_capability_valid: bool, service_capability: u8,
            roaming_status_valid: bool, roaming_status: u8,
            forbidden_valid: bool, forbidden: bool,
            lac_valid: bool, lac: u16,
            cid_valid: bool, cid: u32,
            registration_reject_info_valid: bool,
            registration_reject_domain: u8, registration_reject_cause: u8,
            network_id_valid: bool, mcc: Text<Fixed<3>>, mnc: Text<Fixed<3>>,
            $($rest)*
        }
    )*}};
}

systems! {
    GsmSystem {
        egprs_support_valid: bool, egprs_support: bool,
        dtm_support_valid: bool, dtm_support: bool,
    }
    WcdmaSystem {
        hs_call_status_valid: bool, hs_call_status: u8,
        hs_service_valid: bool, hs_service: u8,
        primary_scrambling_code_valid: bool, primary_scrambling_code: u16,
    }
    TrackedSystem { tac_valid: bool, tac: u16 }
}

records! {
    Serving {
        registration_state: u8, cs_attach_state: u8, ps_attach_state: u8,
        selected_network: u8, radio_interfaces: List<u8>,
    }
    Network { mcc: u16, mnc: u16, description: Text<u8> }
    MncLength { mcc: u16, mnc: u16, includes_pcs_digit: bool }
    DetailedService {
        status: u8, capability: u8, hdr_status: u8, hdr_hybrid: bool, forbidden: bool,
    }
    ServiceStatus { service_status: u8, true_service_status: u8, preferred_data_path: bool }
    NrCell { plmn: Bytes<Fixed<3>>, tracking_area_code: Bytes<Fixed<3>>, global_cell_id: u64 }

    NetworkId { mcc: u16, mnc: u16 }
    Names {
        service_provider_name_encoding: u8, service_provider_name: Bytes,
        short_name_encoding: u8, short_name_country_initials: u8, short_name_spare_bits: u8,
        short_name: Bytes,
        long_name_encoding: u8, long_name_country_initials: u8, long_name_spare_bits: u8,
        long_name: Bytes,
    }

    Thresholds { report: bool, thresholds: List<i8> }
    Strength { strength: i8, radio_interface: u8 }
    /// In steps of -0.5 dB.
    Ecio { ecio: u8, radio_interface: u8 }
    Rsrq { rsrq: i8, radio_interface: u8 }
    /// Ec/Io is in steps of -0.5 dB.
    SpreadSignal { rssi: i8, ecio: i16 }
    EvdoSignal { rssi: i8, ecio: i16, sinr: u8, io: i32 }
    /// SNR is in tenths of a dB.
    LteSignal { rssi: i8, rsrq: i8, rsrp: i16, snr: i16 }
    NrSignal { rsrp: i16, snr: i16 }
}

messages! {
    NAS requests {
        0x02 "Set Event Report" SubscribeToStrength {
            0x10 "Signal Strength Indicator" strength: Thresholds,
        } -> Done within 2;
        0x03 "Register Indications" Subscribe {
            0x13 "Serving System Events" serving_system: bool,
            0x18 "System Info" system_info: bool,
            0x19 "Signal Info" signal: bool;
            0x10 "System Selection Preference" bool,
            0x12 "DDTM Events" bool,
            0x14 "Dual Standby Preference" bool,
            0x15 "Subscription Info" bool,
            0x17 "Network Time" bool,
            0x1A "Error Rate" bool,
            0x1B "HDR New UATI Assigned" bool,
            0x1C "HDR Session Closed" bool,
            0x1D "Managed Roaming" bool,
            0x1E "Current PLMN Name" bool,
            0x1F "eMBMS Status" bool,
            0x20 "RF Band Information" bool,
            0x21 "Network Reject Information" RejectReports,
        } -> Done within 2;
        0x20 "Get Signal Strength" GetStrength { 0x10 "Request Mask" wanted: u16 } -> Strengths {
            0x01 "Signal Strength" serving: Strength,
            0x12 "ECIO List" ecio: Option<List<Ecio, u16>>,
            0x16 "RSRQ" rsrq: Option<Rsrq>,
            0x17 "LTE SNR" snr: Option<i16>,
            0x18 "LTE RSRP" rsrp: Option<i16>;
            0x11 "RSSI List" List<Rssi, u16>,
            0x13 "IO" i32,
            0x14 "SINR" u8,
        };
        0x24 "Get Serving System" GetServingSystem {} -> ServingSystem {
            0x01 "Serving System" serving: Serving,
            0x10 "Roaming Indicator" roaming_indicator: Option<u8>,
            0x11 "Data Service Capability" capabilities: Option<List<u8>>,
            0x12 "Current PLMN" network: Option<Network>,
            0x1C "LAC 3GPP" lac: Option<u16>,
            0x1D "CID 3GPP" cell: Option<u32>,
            0x21 "Detailed Service Status" service: Option<DetailedService>,
            0x24 "LTE TAC" tac: Option<u16>,
            0x27 "MNC PCS Digit Include Status" mnc_length: Option<MncLength>;
            0x15 "Roaming Indicator List" List<Roaming>,
            0x1B "Daylight Saving Time Adjustment 3GPP" u8,
            0x25 "Call Barring Status" Barring,
            0x26 "UMTS Primary Scrambling Code" u16,
        };
        0x34 "Get System Selection Preference" GetPreferences {} -> Preferences {
            0x16 "Network Selection Preference" manual: Option<bool>;
            0x10 "Emergency mode" bool,
            0x11 "Mode Preference" u16,
            0x12 "Band Preference" u64,
            0x14 "Roaming Preference" u16,
            0x15 "LTE Band Preference" u64,
            0x18 "Service Domain Preference" u32,
            0x19 "GSM WCDMA Acquisition Order Preference" u32,
            0x1A "TD SCDMA Band Preference" u64,
            0x1C "Acquisition Order Preference" List<i8>,
            0x1D "Network Selection Registration Restriction" u32,
            0x1F "Usage Preference" u32,
            0x20 "Voice Domain Preference" u32,
        };
        0x43 "Get Cell Location Info" GetCells {} -> Cells {
            0x2F "NR5G Cell Information" nr: Option<NrCell>;
            0x10 "GERAN Info v2" GsmCells,
            0x13 "Intrafrequency LTE Info v2" LteCells,
            0x14 "Interfrequency LTE Info" LteNeighbours,
            0x15 "LTE Info Neighboring GSM" GsmNeighbours,
            0x16 "LTE Info Neighboring WCDMA" WcdmaNeighbours,
            0x1E "LTE Info Timing Advance" u32,
        };
        0x44 "Get PLMN Name" GetNames {
            0x01 "PLMN" network: NetworkId,
            0x11 "MNC PCS Digit Include Status" three_digit_mnc: Option<bool>,
        } -> NetworkNames { 0x10 "3GPP EONS PLMN Name" names: Option<Names> };
        0x4D "Get System Info" GetSystems {} -> Systems {
            0x12 "GSM Service Status" gsm_status: Option<ServiceStatus>,
            0x13 "WCDMA Service Status" wcdma_status: Option<ServiceStatus>,
            0x14 "LTE Service Status" lte_status: Option<ServiceStatus>,
            0x17 "GSM System Info v2" gsm: Option<GsmSystem>,
            0x18 "WCDMA System Info v2" wcdma: Option<WcdmaSystem>,
            0x19 "LTE System Info v2" lte: Option<TrackedSystem>,
            0x21 "LTE Voice Support" lte_voice: Option<bool>,
            0x29 "IMS Voice Support" ims_voice: Option<bool>,
            0x4A "NR5G Service Status Info" nr_status: Option<ServiceStatus>,
            0x4B "NR5G System Info" nr: Option<TrackedSystem>,
            0x4E "EUTRA with NR5G availability" nr_beside_lte: Option<bool>,
            0x4F "DCNR restriction Info" nr_restricted: Option<bool>,
            0x50 "NR5G Tracking Area Code" nr_tac: Option<Bytes<Fixed<3>>>;
            0x1E "Additional LTE System Info" Geography,
            0x26 "LTE eMBMS Coverage Info Support" bool,
            0x27 "SIM Reject Info" u32,
            0x2A "LTE Voice Domain" u32,
            0x2F "Network Selection Registration Restriction" u32,
            0x31 "LTE Registration Domain" u32,
            0x34 "LTE eMBMS Coverage Info Trace ID" u16,
            0x44 "LTE Cell Access Status" u32,
        };
        0x4F "Get Signal Info" GetSignal {} -> Signal {
            0x10 "CDMA Signal Strength" cdma: Option<SpreadSignal>,
            0x11 "HDR Signal Strength" evdo: Option<EvdoSignal>,
            0x12 "GSM Signal Strength" gsm: Option<i8>,
            0x13 "WCDMA Signal Strength" wcdma: Option<SpreadSignal>,
            0x14 "LTE Signal Strength" lte: Option<LteSignal>,
            0x15 "TDMA Signal Strength" td_scdma: Option<i8>,
            0x17 "5G Signal Strength" nr: Option<NrSignal>,
            0x18 "5G Signal Strength Extended" nr_rsrq: Option<i16>,
            0x19 "WCDMA RSCP" wcdma_rscp: Option<i16>,
        };
        0x50 "Config Signal Info" SetSignalThresholds { 0x10 "RSSI Threshold" rssi: List<i8> }
            -> Done within 2;
        0x6C "Config Signal Info v2" SetSignalSteps {
            0x1D "GSM RSSI Delta" gsm: u16,
            0x1F "WCDMA RSSI Delta" wcdma: u16,
            0x29 "LTE RSRP Delta" lte: u16,
            0x36 "NR5G RSRP Delta" nr: u16,
        } -> Done within 2;
    }
    indications {
        0x02 "Event Report" StrengthChanged { 0x10 "Signal Strength" serving: Option<Strength> };
        // The same facts as in the response, but from 1C on under other types.
        0x24 "Serving System" ServingSystemChanged {
            0x01 "Serving System" serving: Serving,
            0x10 "Roaming Indicator" roaming_indicator: Option<u8>,
            0x12 "Current PLMN" network: Option<Network>,
            0x1D "LAC 3GPP" lac: Option<u16>,
            0x1E "CID 3GPP" cell: Option<u32>,
            0x25 "LTE TAC" tac: Option<u16>;
            0x11 "Data Service Capability" List<u8>,
            0x15 "Roaming Indicator List" List<Roaming>,
            0x22 "Detailed Service Status" DetailedService,
            0x26 "Call Barring Status" Barring,
            0x28 "UMTS Primary Scrambling Code" u16,
            0x29 "MNC PCS Digit Include Status" MncLength,
        };
        0x3A "Operator Name" NameChanged { ; 0x14 "NITZ Information" BroadcastNames };
        0x4E "System Info" SystemsChanged {};
        0x51 "Signal Info" Signal;
    }
}
