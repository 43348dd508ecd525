//! Refusing, holding and choosing among calls: `call.wit`, after TS 22.030 clause 6.5.5.

use ril_wit::RequestKind::{self, *};
use ril_wit::call::CallSelector;
use ril_wit::{Request, requests};
use rilhost_sim::CallState::{self, Active, Held, Waiting};

use crate::bench::{Bench, FRIEND, STRANGER, dial};
use crate::case::{Case, Plan, case};
use crate::finding::{Check, same};

/// The calls that a case begins with. Call 1 is with [`FRIEND`], and call 2 with [`STRANGER`].
#[derive(Clone, Copy)]
enum Calls {
    None,
    Ringing,
    Active,
    Held,
    ActiveAndWaiting,
    HeldAndActive,
}

pub fn cases() -> Vec<Case> {
    let hang_up = |index| requests::Hangup(CallSelector { index });
    let (background, foreground) =
        (requests::HangupWaitingOrBackground, requests::HangupForegroundResumeBackground);
    let switch = requests::SwitchWaitingOrHoldingAndActive;
    vec![
        case("call.waiting")
            .rule("A call during another raises `call-state-changed`, and is listed as `waiting`.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                Calls::ActiveAndWaiting.make(bench).await?;
                bench.calls_become(&[Active, Waiting]).await
            }),
        case("call.waiting-gives-up")
            .rule("A waiting caller's giving up raises `call-state-changed`.")
            .needs(&[Dial, GetCurrentCalls])
            .run(async |bench| {
                Calls::ActiveAndWaiting.make(bench).await?;
                bench.settle().await;
                bench.try_to("the second caller gives up", |far| far.release(Some(2), None))?;
                bench.learns_of_calls().await
            }),
        case("call.hold")
            .rule("`switch-waiting-or-holding-and-active` holds the only call.")
            .turns(Calls::Active, switch.clone(), &[(1, Held)]),
        case("call.resume")
            .rule("`switch-waiting-or-holding-and-active` takes the held call back.")
            .turns(Calls::Held, switch.clone(), &[(1, Active)]),
        case("call.swap")
            .rule("`switch-waiting-or-holding-and-active` swaps the held and the active call.")
            .turns(Calls::HeldAndActive, switch.clone(), &[(1, Active), (2, Held)]),
        case("call.take-waiting")
            .rule(
                "`switch-waiting-or-holding-and-active` holds the active call, and takes the \
                 waiting one.",
            )
            .turns(Calls::ActiveAndWaiting, switch.clone(), &[(1, Held), (2, Active)]),
        case("call.switch-nothing")
            .rule("`switch-waiting-or-holding-and-active` fails when there is no call.")
            .refuses_with(Calls::None, switch),
        case("call.hangup-held-of-two")
            .rule("`hangup` ends the held call, and leaves the active one.")
            .turns(Calls::HeldAndActive, hang_up(1), &[(2, Active)]),
        case("call.hangup-active-of-two")
            .rule("`hangup` ends the active call, and leaves the other on hold.")
            .turns(Calls::HeldAndActive, hang_up(2), &[(1, Held)]),
        case("call.hangup-unknown")
            .rule("`hangup` of an index that no call has fails, and ends no other.")
            .refuses_with(Calls::Active, hang_up(2)),
        case("call.reject-ringing")
            .rule("`hangup-waiting-or-background` refuses the ringing call.")
            .turns(Calls::Ringing, background.clone(), &[]),
        case("call.reject-waiting")
            .rule(
                "`hangup-waiting-or-background` refuses the waiting call, and leaves the active \
                 one.",
            )
            .turns(Calls::ActiveAndWaiting, background.clone(), &[(1, Active)]),
        case("call.end-background")
            .rule("With no call on offer, `hangup-waiting-or-background` ends the held one.")
            .turns(Calls::HeldAndActive, background.clone(), &[(2, Active)]),
        case("call.no-background")
            .rule("`hangup-waiting-or-background` never ends the active call.")
            .refuses_with(Calls::Active, background),
        case("call.end-foreground")
            .rule("`hangup-foreground-resume-background` ends the only call.")
            .turns(Calls::Active, foreground.clone(), &[]),
        case("call.end-foreground-resume")
            .rule(
                "`hangup-foreground-resume-background` ends the active call, and takes the held \
                 one.",
            )
            .turns(Calls::HeldAndActive, foreground.clone(), &[(1, Active)]),
        case("call.end-foreground-take-waiting")
            .rule(
                "`hangup-foreground-resume-background` ends the active call, and takes the \
                 waiting one.",
            )
            .turns(Calls::ActiveAndWaiting, foreground, &[(2, Active)]),
        case("call.udub-ringing").rule("`udub` refuses the ringing call.").turns(
            Calls::Ringing,
            requests::Udub,
            &[],
        ),
        case("call.udub-waiting")
            .rule("`udub` refuses the waiting call, and leaves the active one.")
            .turns(Calls::ActiveAndWaiting, requests::Udub, &[(1, Active)]),
        case("call.udub-leaves-held")
            .rule("With no call on offer, `udub` fails and leaves the held call alone.")
            .refuses_with(Calls::HeldAndActive, requests::Udub),
        case("call.answer-nothing")
            .rule("`answer` fails when no call is ringing.")
            .refuses_with(Calls::None, requests::Answer),
    ]
}

impl Calls {
    fn needs(self) -> &'static [RequestKind] {
        match self {
            Self::None | Self::Ringing => &[GetCurrentCalls],
            Self::Active | Self::ActiveAndWaiting => &[GetCurrentCalls, Dial],
            Self::Held | Self::HeldAndActive => {
                &[GetCurrentCalls, Dial, SwitchWaitingOrHoldingAndActive]
            }
        }
    }

    async fn make(self, bench: &Bench) -> Check {
        match self {
            Self::None => Ok(()),
            Self::Ringing => bench.ring(FRIEND).await,
            Self::Active => bench.talk().await,
            Self::Held => Self::hold(bench).await,
            Self::ActiveAndWaiting => {
                bench.talk().await?;
                bench.ring(STRANGER).await
            }
            Self::HeldAndActive => {
                Self::hold(bench).await?;
                bench.send(dial(STRANGER)).await?;
                bench.calls_become(&[Held, Active]).await
            }
        }
    }

    async fn hold(bench: &Bench) -> Check {
        bench.talk().await?;
        bench.send(requests::SwitchWaitingOrHoldingAndActive).await?;
        bench.calls_become(&[Held]).await
    }
}

impl Plan {
    /// A case in which `request` leaves these calls, by index.
    fn turns(
        self,
        before: Calls,
        request: impl Into<Request>,
        after: &'static [(u8, CallState)],
    ) -> Case {
        let request = request.into();
        self.needs(before.needs()).needs(&[request.kind()]).run(async move |bench| {
            before.make(bench).await?;
            bench.succeeds(request.clone()).await?;
            bench.settle().await;
            let calls = Vec::from_iter(bench.truth().calls.iter().map(|it| (it.id, it.state)));
            same("the modem's calls", calls, after)?;
            bench.verify(requests::GetCurrentCalls).await
        })
    }

    fn refuses_with(self, calls: Calls, request: impl Into<Request>) -> Case {
        let request = request.into();
        self.needs(calls.needs()).needs(&[request.kind()]).run(async move |bench| {
            calls.make(bench).await?;
            bench.is_refused_harmlessly(request.clone()).await
        })
    }
}
