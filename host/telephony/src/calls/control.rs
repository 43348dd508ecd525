//! Dialling, answering and hanging up.
//!
//! Each reads the list of calls first, so that it acts on the modem's state and not on a memory.

use ril_wit::call::{self, CallSelector};
use ril_wit::requests::{
    Answer, Dial, Hangup, HangupWaitingOrBackground, SwitchWaitingOrHoldingAndActive,
};
use ril_wit::{Errno, Failure};
use rilhost_runtime::Radio;
use tokio::time::sleep;

use super::reconcile::Connection;
use super::tracker::{Known, POLL_PERIOD};
use super::{Call, CallId, CallState, EndReason};
use crate::{Direction, Error, Number, Phone, SimState};

/// Two seconds' worth.
const CATCH_UP_POLLS: usize = 10;

impl Phone {
    /// Starts a call, putting an active one on hold. It returns as soon as the modem lists it.
    pub async fn dial(&self, number: Number) -> Result<Call, Error> {
        self.operate(async move |phone, known, radio| {
            // The new call might take the index of one that is ending, and be mistaken for it.
            phone
                .poll_until(known, |known| !known.any(|state| state == CallState::Disconnecting))
                .await;
            if known.any(|state| !state.is_connected()) {
                return Err(Error::WrongCallState("another call is ringing, starting or ending"));
            }
            if known.any(|state| state == CallState::Active) {
                if known.any(|state| state == CallState::Holding) {
                    return Err(Error::WrongCallState("one call is active and another on hold"));
                }
                radio.send(SwitchWaitingOrHoldingAndActive).await?;
            }
            let emergency =
                number.is_emergency(phone.0.state.borrow().sim.state != SimState::Absent);
            let dial = call::Dial { number: number.to_string(), clir: None, emergency, uus: None };
            radio.send(Dial(dial)).await.map_err(|failure| phone.explain(failure))?;
            phone.find_dialled(known).await
        })
        .await
    }

    /// Takes the ringing call, putting an active one on hold.
    pub async fn answer(&self) -> Result<Call, Error> {
        self.operate(async |phone, known, radio| {
            let ringing = known.find(|call| call.state.is_ringing());
            let call = ringing.ok_or(Error::WrongCallState("no call is ringing"))?.call.clone();
            if call.state == CallState::Incoming {
                radio.send(Answer).await?;
            } else {
                radio.send(SwitchWaitingOrHoldingAndActive).await?;
            }
            Ok(phone.latest(known, call).await)
        })
        .await
    }

    /// Ends a call: the one named, or else the ringing, the foreground or the held one.
    pub async fn hang_up(&self, id: Option<CallId>) -> Result<Call, Error> {
        self.operate(async move |phone, known, radio| {
            let connection = match id {
                Some(id) => known.find(|call| call.id == id).ok_or(Error::NoSuchCall(id))?,
                None => known.foremost().ok_or(Error::WrongCallState("there is no call"))?,
            };
            let reason = if connection.call.state.is_ringing() {
                // Some operators divert a refused call to voicemail only after this kind of release.
                radio.send(HangupWaitingOrBackground).await?;
                EndReason::Rejected
            } else {
                radio.send(Hangup(CallSelector { index: connection.listed.index })).await?;
                EndReason::Local
            };
            let end_reason = Some(*connection.hung_up.get_or_insert(reason));
            let ended =
                Call { state: CallState::Disconnected, end_reason, ..connection.call.clone() };
            Ok(phone.latest(known, ended).await)
        })
        .await
    }

    /// Runs `operation` alone, on a fresh list, with a radio on which that list's indexes hold.
    pub(super) async fn operate<T: 'static>(
        &self,
        operation: impl AsyncFn(&Self, &mut Known, Radio) -> Result<T, Error> + 'static,
    ) -> Result<T, Error> {
        self.see_through(async move |phone| {
            let known = &mut *phone.0.calls.known.lock().await;
            // The tracker follows up as soon as the lock is free, however this ends.
            phone.0.calls.stale.mark();
            let attempt = async |known: &mut Known| {
                phone.poll_calls(known).await.map_err(|failure| phone.explain(failure))?;
                operation(phone, known, phone.0.radio.during(known.epoch)).await
            };
            match attempt(known).await {
                // A swap came between the list and the request, which the modem never saw.
                Err(Error::Radio(Failure { code: Errno::RadioNotAvailable, .. }))
                    if phone.0.radio.presence().borrow().epoch != known.epoch =>
                {
                    attempt(known).await
                }
                result => result,
            }
        })
        .await
    }

    async fn find_dialled(&self, known: &mut Known) -> Result<Call, Error> {
        let newest = known.connections.iter().map(|known| known.call.id).max();
        let dialled = |call: &Call| call.direction == Direction::Out && Some(call.id) > newest;
        self.poll_until(known, |known| known.find(dialled).is_some()).await;
        match known.find(dialled) {
            Some(connection) => Ok(connection.call.clone()),
            None => Err(Error::CallFailed(self.last_end_reason().await)),
        }
    }

    /// Gives the modem's list a moment to catch up with what the modem was told.
    async fn poll_until(&self, known: &mut Known, caught_up: impl Fn(&mut Known) -> bool) {
        for poll in 0..CATCH_UP_POLLS {
            if caught_up(known) {
                return;
            }
            if poll > 0 {
                sleep(POLL_PERIOD).await;
            }
            // A poll that fails, as when the plugin restarts, is no news.
            let _ = self.poll_calls(known).await;
        }
    }

    /// What has become of `call` after an operation, or `call` itself if it is not listed.
    async fn latest(&self, known: &mut Known, call: Call) -> Call {
        // The operation has succeeded whether or not this does, and the tracker will try again.
        let _ = self.poll_calls(known).await;
        known.find(|listed| listed.id == call.id).map_or(call, |listed| listed.call.clone())
    }
}

impl Known {
    fn any(&self, wanted: impl Fn(CallState) -> bool) -> bool {
        self.connections.iter().any(|known| wanted(known.call.state))
    }

    fn find(&mut self, wanted: impl Fn(&Call) -> bool) -> Option<&mut Connection> {
        self.connections.iter_mut().find(|known| wanted(&known.call))
    }

    fn foremost(&mut self) -> Option<&mut Connection> {
        self.connections.iter_mut().min_by_key(|known| match known.call.state {
            state if state.is_ringing() => 0,
            state if state.is_connecting() => 1,
            CallState::Active => 2,
            CallState::Holding => 3,
            _ => 4,
        })
    }
}
