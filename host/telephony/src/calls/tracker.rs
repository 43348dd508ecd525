//! Reads the modem's list of calls, and publishes what changed.

use std::mem;
use std::time::Duration;

use ril_wit::requests::{GetCurrentCalls, LastCallFailCause};
use ril_wit::{Failure, RadioState};
use rilhost_runtime::Epoch;
use tokio::sync::Mutex;
use tokio::time::Instant;

use super::reconcile::{Connection, Indexes, reconcile};
use super::{Call, CallState, EndReason};
use crate::tracker::{Again, Stale};
use crate::{Change, Error, Phone};

/// Standard AT has no word for a call that is answered or abandoned, so those are polled for.
pub(super) const POLL_PERIOD: Duration = Duration::from_millis(200);
/// How long calls are believed in while the modem cannot be asked. A plugin that restarts is back
/// well within this, and finds them still up.
const BENEFIT_OF_DOUBT: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct CallTracker {
    pub stale: Stale,
    /// Held through each poll, and through each operation and the poll after it, so that no list
    /// is older than an operation that has been sent.
    pub(super) known: Mutex<Known>,
}

#[derive(Default)]
pub(super) struct Known {
    pub connections: Vec<Connection>,
    /// The epoch that the connections' indexes are from.
    pub epoch: Epoch,
    unreachable_since: Option<Instant>,
}

impl Phone {
    /// The calls as the modem lists them now. [`Phone::state`] has them as last seen.
    pub async fn current_calls(&self) -> Result<Vec<Call>, Error> {
        self.operate(async |phone, _, _| Ok(phone.0.state.borrow().calls.clone())).await
    }

    pub(crate) async fn track_calls(&self) -> ! {
        self.0.calls.stale.track(async || self.refresh_calls().await).await
    }

    async fn refresh_calls(&self) -> Result<Again, Failure> {
        let known = &mut *self.0.calls.known.lock().await;
        match self.radio_state() {
            RadioState::On => {
                self.poll_calls(known).await?;
                let settled = known.connections.iter().all(|known| known.call.state.is_connected());
                return Ok((!settled).then_some(POLL_PERIOD));
            }
            RadioState::Unavailable if !known.connections.is_empty() => {
                let away = known.unreachable_since.get_or_insert_with(Instant::now).elapsed();
                if away < BENEFIT_OF_DOUBT {
                    return Ok(Some(BENEFIT_OF_DOUBT - away));
                }
            }
            RadioState::Unavailable | RadioState::Off => {}
        }
        let lost = mem::take(&mut known.connections);
        self.publish_calls(known, lost, EndReason::RadioLost);
        Ok(None)
    }

    pub(super) async fn poll_calls(&self, known: &mut Known) -> Result<(), Failure> {
        let listed = self.0.radio.send(GetCurrentCalls).await?;
        let epoch = self.0.radio.presence().borrow().epoch;
        let indexes = if epoch == known.epoch { Indexes::Kept } else { Indexes::MayHaveChanged };
        let outcome = reconcile(mem::take(&mut known.connections), listed, indexes);

        let adopt = |entry| Connection::new(self.0.telephony.next_call_id(), self.0.slot, entry);
        let connections = outcome.kept.into_iter().chain(outcome.new.into_iter().map(adopt));
        *known = Known { connections: connections.collect(), epoch, unreachable_since: None };
        let needs_cause = outcome.gone.iter().any(|gone| own_reason(gone).is_none());
        let reason = if needs_cause { self.last_end_reason().await } else { EndReason::Unknown };
        self.publish_calls(known, outcome.gone, reason);
        Ok(())
    }

    pub(super) async fn last_end_reason(&self) -> EndReason {
        self.0
            .radio
            .send(LastCallFailCause)
            .await
            .map_or(EndReason::Unknown, |end| end.cause.into())
    }

    /// `reason` is for the calls in `gone` that have none of their own.
    fn publish_calls(&self, known: &Known, gone: Vec<Connection>, reason: EndReason) {
        let calls: Vec<_> = known.connections.iter().map(|known| known.call.clone()).collect();
        let mut before = calls.clone();
        self.0.state.send_if_modified(|state| {
            mem::swap(&mut state.calls, &mut before);
            state.calls != before
        });
        let ended = gone.into_iter().map(|gone| Call {
            state: CallState::Disconnected,
            end_reason: Some(own_reason(&gone).unwrap_or(reason)),
            ..gone.call
        });
        for call in ended.chain(calls).filter(|call| !before.contains(call)) {
            self.announce(Change::Call(call));
        }
    }
}

/// Why a call ended, if that is known without asking the modem.
fn own_reason(gone: &Connection) -> Option<EndReason> {
    gone.hung_up.or(gone.call.state.is_ringing().then_some(EndReason::Missed))
}
