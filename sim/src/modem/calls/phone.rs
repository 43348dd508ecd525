//! What the phone can do with calls (TS 22.030 6.5.5.1).

use super::CallState::{Active, Alerting, Dialing, Held, Incoming, Waiting};
use super::{Call, CallId, Cause, Direction, Release};
use crate::modem::card::CardState;
use crate::modem::{Modem, Number, Refusal};

/// TS 22.084 1.2.1: five remote parties.
const MAX_CONFERENCE: usize = 5;
const TONES_KEPT: usize = 64;
const HUNG_UP: Release = Release::ByPhone(Cause::NORMAL);
const DECLINED: Release = Release::ByPhone(Cause::BUSY);

fn allowed_if(condition: bool) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(Refusal::NotAllowed) }
}

impl Modem {
    /// Holds the active calls and begins another.
    pub fn dial(&mut self, number: Number) -> Result<CallId, Refusal> {
        let emergency = self.is_emergency_number(&number);
        self.begin_call(number, emergency)
    }

    /// Like [`Self::dial`], for a number that the host knows to be an emergency number.
    pub fn dial_emergency(&mut self, number: Number) -> Result<CallId, Refusal> {
        self.begin_call(number, true)
    }

    fn begin_call(&mut self, number: Number, emergency: bool) -> Result<CallId, Refusal> {
        if emergency {
            self.audible_coverage().ok_or(Refusal::NoService)?;
        } else {
            self.require_service()?;
        }
        allowed_if(self.calls.in_setup().is_none() && !self.has_active_and_held())?;
        Ok(self.change_calls(|modem| {
            modem.calls.shift(Active, Held);
            let call = modem.calls.add(Direction::Out, Dialing, number);
            call.emergency = emergency;
            call.id
        }))
    }

    /// Takes the ringing call. A waiting call needs [`Self::hold_and_accept`].
    pub fn answer(&mut self) -> Result<(), Refusal> {
        allowed_if(self.calls.has(Incoming))?;
        self.change_calls(|modem| modem.calls.shift(Incoming, Active));
        Ok(())
    }

    pub fn release_all(&mut self) {
        self.change_calls(|modem| {
            modem.end_calls(DECLINED, Call::is_calling_in);
            modem.end_calls(HUNG_UP, |_| true);
        });
    }

    /// `0 SEND`: declines the call on offer, or else ends the held calls.
    pub fn release_waiting_or_held(&mut self) -> Result<(), Refusal> {
        self.change_calls(|modem| {
            let declined = modem.end_calls(DECLINED, Call::is_calling_in) > 0;
            allowed_if(declined || modem.end_calls(HUNG_UP, |call| call.state == Held) > 0)
        })
    }

    /// `1 SEND`: ends the foreground calls, and takes the one on offer or else the held ones.
    pub fn release_and_accept(&mut self) -> Result<(), Refusal> {
        allowed_if(!self.calls.list.is_empty())?;
        self.change_calls(|modem| {
            modem.end_calls(HUNG_UP, |call| call.state == Active || call.is_calling_out());
            let next = modem.calls.in_setup().map_or(Held, |call| call.state);
            modem.calls.shift(next, Active);
        });
        Ok(())
    }

    /// `1X SEND`.
    pub fn release(&mut self, id: CallId) -> Result<(), Refusal> {
        allowed_if(self.change_calls(|modem| modem.end_calls(HUNG_UP, |call| call.id == id)) > 0)
    }

    /// `2 SEND`: holds the active calls, and takes the one on offer or else the held ones.
    pub fn hold_and_accept(&mut self) -> Result<(), Refusal> {
        allowed_if(!self.calls.list.is_empty())?;
        let next = self.calls.in_setup().map_or(Held, |call| call.state);
        // Only one call or conference can be on hold (TS 22.083 2.2.1).
        allowed_if(match next {
            Held | Incoming => true,
            Waiting => !self.has_active_and_held(),
            _ => false,
        })?;
        self.change_calls(|modem| {
            for call in &mut modem.calls.list {
                if call.state == Active {
                    call.state = Held;
                } else if call.state == next {
                    call.state = Active;
                }
            }
        });
        Ok(())
    }

    /// `2X SEND`: holds all of the active conference but one party.
    pub fn split(&mut self, id: CallId) -> Result<(), Refusal> {
        let is_party = |call: &Call| call.id == id && call.state == Active && call.multiparty;
        allowed_if(self.calls.list.iter().any(is_party) && !self.calls.has(Held))?;
        self.change_calls(|modem| {
            let others = modem.calls.list.iter_mut().filter(|call| call.id != id);
            others.filter(|call| call.state == Active).for_each(|call| call.state = Held);
        });
        Ok(())
    }

    /// `3 SEND`: joins the held calls to the active ones.
    pub fn conference(&mut self) -> Result<(), Refusal> {
        let parties = self.calls.count(Active) + self.calls.count(Held);
        allowed_if(self.has_active_and_held() && parties <= MAX_CONFERENCE)?;
        self.change_calls(|modem| modem.calls.shift(Held, Active));
        Ok(())
    }

    /// `4 SEND`: connects the held party to the active or alerting one, and leaves (TS 22.091).
    pub fn transfer(&mut self) -> Result<(), Refusal> {
        let foreground = self.calls.count(Active) + self.calls.count(Alerting);
        allowed_if(self.calls.count(Held) == 1 && foreground == 1)?;
        self.change_calls(|modem| modem.end_calls(HUNG_UP, |call| !call.is_calling_in()));
        Ok(())
    }

    pub fn send_tone(&mut self, tone: char) -> Result<(), Refusal> {
        allowed_if(self.calls.has(Active))?;
        for call in self.calls.list.iter_mut().filter(|call| call.state == Active) {
            if call.tones.len() >= TONES_KEPT {
                call.tones.remove(0);
            }
            call.tones.push(tone);
        }
        Ok(())
    }

    /// Asks the network whether it offers a second call.
    pub fn call_waiting(&self) -> Result<bool, Refusal> {
        self.require_service()?;
        Ok(self.calls.waiting_enabled)
    }

    pub fn set_call_waiting(&mut self, enabled: bool) -> Result<(), Refusal> {
        self.require_service()?;
        self.calls.waiting_enabled = enabled;
        Ok(())
    }

    fn has_active_and_held(&self) -> bool {
        self.calls.has(Active) && self.calls.has(Held)
    }

    /// TS 22.101 10.1.1.
    fn is_emergency_number(&self, number: &Number) -> bool {
        match number.as_str() {
            "112" | "911" => true,
            "000" | "08" | "110" | "118" | "119" | "999" => self.card_state() == CardState::Absent,
            _ => false,
        }
    }
}
