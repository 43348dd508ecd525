//! Each request with the radio off, with no card, and cancelled. What to expect is read from its
//! comment in the contract, so a new request needs only a line in [`samples`].

use ril_wit::apn::PdpType;
use ril_wit::call::CallSelector;
use ril_wit::manifest::Protocol;
use ril_wit::sms::{SmsAcknowledgement, SmsMemory};
use ril_wit::switches::Power;
use ril_wit::{Errno, Request, RequestKind, requests};
use rilhost_sim::identity::{APN, PIN, PUK};

use crate::bench::{
    FRIEND, Given, change_pin, deactivate, dial, enter_pin, enter_puk, get_imsi, set_up, submit,
};
use crate::case::{Case, Plan, case};
use crate::contract;

/// What a sample does on an idle modem in service.
#[derive(Clone, Copy, PartialEq)]
enum Nature {
    /// Gives an answer that [`crate::truth`] can check.
    Query,
    /// Succeeds, whatever the card and the network.
    Harmless,
    /// Has an effect, or is refused because there is nothing to act on.
    Action,
}

fn samples() -> Vec<(Request, Nature)> {
    use Nature::*;
    vec![
        (requests::GetImei.into(), Query),
        (requests::GetImeisv.into(), Query),
        (requests::DeviceIdentity.into(), Query),
        (requests::BasebandVersion.into(), Query),
        (requests::RadioPower(Power { on: false }).into(), Harmless),
        (requests::GetSimStatus.into(), Query),
        (get_imsi().into(), Query),
        (enter_pin(PIN).into(), Action),
        (enter_puk(PUK, PIN).into(), Action),
        (change_pin(PIN, PIN).into(), Action),
        (requests::VoiceRegistrationState.into(), Query),
        (requests::DataRegistrationState.into(), Query),
        (requests::Operator.into(), Query),
        (requests::SignalStrength.into(), Query),
        (requests::QueryNetworkSelectionMode.into(), Harmless),
        (requests::GetCurrentCalls.into(), Query),
        (requests::LastCallFailCause.into(), Harmless),
        (dial(FRIEND).into(), Action),
        (requests::Answer.into(), Action),
        (requests::Hangup(CallSelector { index: 1 }).into(), Action),
        (requests::HangupWaitingOrBackground.into(), Action),
        (requests::HangupForegroundResumeBackground.into(), Action),
        (requests::SwitchWaitingOrHoldingAndActive.into(), Action),
        (requests::Udub.into(), Action),
        (requests::GetSmscAddress.into(), Query),
        (requests::SendSms(submit("Hello")).into(), Action),
        (requests::SendSmsExpectMore(submit("Hello")).into(), Action),
        (requests::SmsAcknowledge(SmsAcknowledgement::Accepted).into(), Action),
        (requests::ReportSmsMemoryStatus(SmsMemory { available: true }).into(), Harmless),
        (requests::DataCallList.into(), Query),
        (set_up(APN, PdpType::Ipv4).into(), Action),
        (deactivate(1).into(), Action),
    ]
}

/// The requests whose true answers are known, and that the simulator serves in any protocol.
pub fn queries() -> impl Iterator<Item = Request> {
    let queries = samples().into_iter().filter(|(_, nature)| *nature == Nature::Query);
    queries.map(|(request, _)| request).filter(|request| request.kind().domain() != "data")
}

pub fn cases() -> Vec<Case> {
    let families = [radio_off, no_card, cancelled];
    let members = |family: fn(_, _) -> Option<Case>| {
        samples().into_iter().filter_map(move |(request, nature)| family(request, nature))
    };
    families.into_iter().flat_map(members).collect()
}

pub fn member(group: &str, name: &str, kind: RequestKind) -> Plan {
    let plan = case(format!("{group}.{name}")).needs(&[kind]);
    if kind.domain() == "data" { plan.only_over(Protocol::Qmi) } else { plan }
}

fn radio_off(request: Request, nature: Nature) -> Option<Case> {
    let kind = request.kind();
    let plan = member("radio-off", kind.name(), kind).given(Given::RadioOff);
    match kind {
        // `modem.off-when-off` and `sms.stored-settled-with-radio-off` are their cases.
        RequestKind::RadioPower | RequestKind::SmsAcknowledge => None,
        _ if kind.works_with_radio_off() => Some(
            plan.rule(format!("`{kind}` is served as usual with the radio off."))
                .served_as_usual(request, nature),
        ),
        _ => Some(plan.fails(request, Errno::RadioNotAvailable, "while the radio is off")),
    }
}

fn no_card(request: Request, nature: Nature) -> Option<Case> {
    let kind = request.kind();
    let plan = member("no-sim", kind.name(), kind).given(Given::NoCard);
    match nature {
        // The contract does not say whether it should fail.
        _ if kind == RequestKind::ReportSmsMemoryStatus => None,
        _ if contract::own_errors(kind).contains(&Errno::SimAbsent) => {
            Some(plan.fails(request, Errno::SimAbsent, "when there is no card"))
        }
        Nature::Action => Some(
            plan.rule(format!("`{kind}` is refused when there is no card."))
                .served_as_usual(request, nature),
        ),
        _ => Some(
            plan.rule(format!("`{kind}` is answered when there is no card."))
                .served_as_usual(request, nature),
        ),
    }
}

fn cancelled(request: Request, _: Nature) -> Option<Case> {
    let kind = request.kind();
    let case = member("cancel", kind.name(), kind)
        .rule(format!(
            "A cancelled `{kind}` is completed, and what the modem says to it reaches no later \
             request."
        ))
        .run(async move |bench| {
            bench.cancel_in_flight(request.clone()).await?;
            bench.verify(requests::GetImei).await?;
            bench.verify(requests::GetSimStatus).await?;
            bench.radio_state_is_true().await
        });
    Some(case)
}

impl Plan {
    fn served_as_usual(self, request: Request, nature: Nature) -> Case {
        self.run(async move |bench| match nature {
            Nature::Query => bench.verify(request.clone()).await,
            Nature::Harmless => bench.succeeds(request.clone()).await.map(drop),
            Nature::Action => bench.is_refused_harmlessly(request.clone()).await,
        })
    }

    fn fails(self, request: Request, errno: Errno, when: &str) -> Case {
        self.rule(format!("`{}` fails with `{errno}` {when}.", request.kind()))
            .run(async move |bench| bench.fails_harmlessly(request.clone(), &[errno]).await)
    }
}
