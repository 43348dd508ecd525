//! What the other party can do with calls.

use super::{Call, CallId, CallState, Cause, Direction, Release};
use crate::modem::{FarSideError, Modem, Number};

impl Modem {
    pub fn far_side_rings(&mut self, from: Number, withheld: bool) -> Result<CallId, FarSideError> {
        if !self.service().is_registered() {
            return Err(FarSideError::Unreachable);
        }
        let state = match self.calls.in_setup() {
            None if self.calls.list.is_empty() => CallState::Incoming,
            None if self.calls.waiting_enabled => CallState::Waiting,
            _ => return Err(FarSideError::Busy),
        };
        Ok(self.change_calls(|modem| {
            let call = modem.calls.add(Direction::In, state, from);
            call.withheld = withheld;
            call.id
        }))
    }

    pub fn far_side_answers(&mut self) -> Result<(), FarSideError> {
        let calling = self.calls.in_setup().filter(|call| call.is_calling_out());
        let state = calling.ok_or(FarSideError::NobodyCalling)?.state;
        self.change_calls(|modem| modem.calls.shift(state, CallState::Active));
        Ok(())
    }

    /// Ends one call, or all. With no `cause`, a call that the far side has not answered is
    /// declined and any other is cleared normally.
    pub fn far_side_hangs_up(
        &mut self,
        id: Option<CallId>,
        cause: Option<Cause>,
    ) -> Result<(), FarSideError> {
        let chosen = |call: &Call| id.is_none_or(|id| id == call.id);
        let release = |usual| Release::ByNetwork(cause.unwrap_or(usual));
        let ended = self.change_calls(|modem| {
            modem.end_calls(release(Cause::BUSY), |call| chosen(call) && call.is_calling_out())
                + modem.end_calls(release(Cause::NORMAL), chosen)
        });
        if ended > 0 { Ok(()) } else { Err(FarSideError::NoSuchCall) }
    }

    pub fn auto_answer(&self) -> bool {
        self.calls.auto_answer
    }

    pub fn set_auto_answer(&mut self, on: bool) {
        self.calls.auto_answer = on;
        if self.calls.has(CallState::Alerting) {
            self.begin_setup_step();
        }
    }
}
