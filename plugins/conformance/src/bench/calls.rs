//! The steps that cases about calls share.

use ril_wit::call::{CallSelector, Dial, Unsolicited::CallStateChanged};
use ril_wit::call_cause::CallEndCause;
use ril_wit::requests;
use rilhost_sim::{CallState, Simulator, Snapshot};

use super::{Bench, FRIEND};
use crate::finding::{Check, same};

pub fn dial(number: &str) -> requests::Dial {
    requests::Dial(Dial { number: number.into(), clir: None, emergency: false, uus: None })
}

impl Bench {
    /// Waits until the modem's calls, in order of index, are in these states and the plugin agrees.
    pub async fn calls_become(&self, states: &[CallState]) -> Check {
        let look = |now: &Snapshot| now.calls.iter().map(|call| call.state).collect::<Vec<_>>();
        self.comes_true("the states of the modem's calls", look, states).await?;
        self.verify(requests::GetCurrentCalls).await
    }

    /// Checks that the plugin tells of a change to the calls that the host did not make.
    pub async fn learns_of_calls(&self) -> Check {
        self.learns(CallStateChanged, requests::GetCurrentCalls).await
    }

    pub async fn ring(&self, number: &str) -> Check {
        self.try_to(&format!("{number} calls"), |far| far.ring(number))?;
        self.learns_of_calls().await
    }

    pub async fn far_side_hangs_up(&self) -> Check {
        self.try_to("the far side hangs up", Simulator::hang_up)?;
        self.learns_of_calls().await
    }

    /// Makes call 1, which rings at [`FRIEND`]'s.
    pub async fn dial_unanswered(&self) -> Check {
        self.act("the far side will not answer", |far| far.set_auto_answer(false));
        self.send(dial(FRIEND)).await?;
        self.calls_become(&[CallState::Alerting]).await
    }

    pub async fn last_cause_is(&self, cause: u8) -> Check {
        let end = self.send(requests::LastCallFailCause).await?;
        same("the cause", end.cause, CallEndCause::Network(cause))
    }

    pub async fn hang_up(&self, index: u8) -> Check {
        self.send(requests::Hangup(CallSelector { index })).await
    }

    /// Makes call 1, active, with [`FRIEND`].
    pub async fn talk(&self) -> Check {
        self.send(dial(FRIEND)).await?;
        self.calls_become(&[CallState::Active]).await
    }
}
