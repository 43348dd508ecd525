//! Voice calls. Standard commands give only hints of a change; the host then reads the list.

mod cause;
mod control;
mod list;

use std::cell::RefCell;

pub use cause::last_cause;
pub use control::{
    answer, dial, hang_up, hang_up_foreground, hang_up_waiting_or_held, refuse_as_busy, switch,
};
use list::Caller;
pub use list::list;
use ril_sdk::at::{CallResult, Line};
use ril_sdk::wit::call::Unsolicited;

use crate::modem::Modem;

/// Vendors' notices of a call's progress, by how they start: SIMCom's, then Huawei's and Quectel's.
const VENDORS_HINTS: [&str; 7] =
    ["VOICE CALL:", "MISSED_CALL:", "^ORIG:", "^CONF:", "^CONN:", "^CEND:", "^DSCI:"];

#[derive(Default)]
pub struct State {
    /// Who was last announced. +CLCC often omits that a number was withheld, or the number itself.
    caller: RefCell<Option<Caller>>,
}

impl State {
    pub fn forget(&self) {
        self.caller.take();
    }
}

pub fn on_unsolicited(modem: &Modem, line: &Line) {
    match line.name().unwrap_or(line.text()) {
        "RING" | "+CRING" => modem.env.unsolicited(Unsolicited::CallRing(None)),
        "+CLIP" | "+CCWA" => drop(modem.call.caller.replace(Some(Caller::parse(line)))),
        "+CLCC" | "+COLP" | "+CSSI" | "+CSSU" | "CONNECT" => {}
        _ if CallResult::parse(line).is_some() => {}
        _ if VENDORS_HINTS.iter().any(|start| line.text().starts_with(start)) => {}
        _ => return,
    }
    on_change(modem);
}

pub fn on_change(modem: &Modem) {
    modem.env.unsolicited(Unsolicited::CallStateChanged);
}
