//! The suite: a module for each group of cases.

mod call;
mod call_control;
mod contract;
mod core;
mod data;
mod every_request;
mod hardship;
mod invalid;
mod modem;
mod network;
mod plausible;
mod recovery;
mod sim;
mod sms_receive;
mod sms_send;

use crate::Case;

/// Every case, group by group, with the mandatory core first.
pub fn cases() -> Vec<Case> {
    let groups = [
        core::cases,
        contract::cases,
        modem::cases,
        sim::cases,
        network::cases,
        call::cases,
        call_control::cases,
        sms_send::cases,
        sms_receive::cases,
        data::cases,
        plausible::cases,
        every_request::cases,
        invalid::cases,
        recovery::cases,
        hardship::cases,
    ];
    groups.into_iter().flat_map(|group| group()).collect()
}
