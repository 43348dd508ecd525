//! Calls.

use ril_wit::requests;
use ril_wit::switches::Power;
use rilhost_sim::Port;
use rilhost_telephony::CallState::{Active, Alerting, Holding, Incoming, Waiting};
use rilhost_telephony::{EndReason, Error};

use crate::on_both_plugins;
use crate::rig::{FRIEND, Rig, number};

on_both_plugins!(
    each_end_has_its_reason,
    a_second_call_holds_the_first,
    a_withheld_number_is_absent,
    wrong_moves_are_refused
);

async fn each_end_has_its_reason(face: Port) {
    let mut rig = Rig::start(face).await;
    rig.talk().await;
    rig.phone.hang_up(None).await.expect("a hang-up");
    assert_eq!(rig.next_ended().await.end_reason, Some(EndReason::Local));

    rig.talk().await;
    rig.sim.hang_up().expect("a hang-up");
    assert_eq!(rig.next_ended().await.end_reason, Some(EndReason::Remote));

    rig.sim.ring(FRIEND).expect("a call");
    rig.calls_are(&[Incoming]).await;
    rig.sim.hang_up().expect("a hang-up");
    assert_eq!(rig.next_ended().await.end_reason, Some(EndReason::Missed));

    rig.sim.ring(FRIEND).expect("a call");
    rig.phone.hang_up(None).await.expect("a refusal");
    assert_eq!(rig.next_ended().await.end_reason, Some(EndReason::Rejected));

    rig.talk().await;
    rig.sim.set_auto_answer(false);
    rig.phone.dial(number("5550145")).await.expect("a second call");
    rig.calls_are(&[Holding, Alerting]).await;
    rig.sim.release(rig.sim.snapshot().calls.last().map(|call| call.id), None).expect("a refusal");
    assert_eq!(rig.next_ended().await.end_reason, Some(EndReason::Busy));

    rig.phone.request(requests::RadioPower(Power { on: false }).into()).await.expect("off");
    let last = rig.next_ended().await;
    assert_eq!((last.id, last.end_reason), (5, Some(EndReason::RadioLost)));
}

async fn a_second_call_holds_the_first(face: Port) {
    let rig = Rig::start(face).await;
    let first = rig.talk().await;
    rig.sim.ring("+15550145").expect("a call");
    rig.calls_are(&[Active, Waiting]).await;
    let second = rig.phone.answer().await.expect("an answer");
    rig.calls_are(&[Holding, Active]).await;
    assert!(matches!(rig.phone.dial(number(FRIEND)).await, Err(Error::WrongCallState(_))));

    assert_eq!(rig.phone.hang_up(Some(first.id)).await.expect("a hang-up").id, first.id);
    assert_eq!(rig.calls_are(&[Active]).await[0].id, second.id);
    assert_eq!(rig.sim.snapshot().calls.len(), 1);
}

async fn a_withheld_number_is_absent(face: Port) {
    let rig = Rig::start(face).await;
    rig.sim.ring_withheld(FRIEND).expect("a call");
    assert_eq!(rig.calls_are(&[Incoming]).await[0].number, None);
}

async fn wrong_moves_are_refused(face: Port) {
    let rig = Rig::start(face).await;
    assert!(matches!(rig.phone.answer().await, Err(Error::WrongCallState(_))));
    assert!(matches!(rig.phone.hang_up(Some(9)).await, Err(Error::NoSuchCall(9))));
    let (first, second) =
        tokio::join!(rig.phone.dial(number(FRIEND)), rig.phone.dial(number(FRIEND)));
    assert!(first.is_ok() && matches!(second, Err(Error::WrongCallState(_))));
    rig.phone.hang_up(None).await.expect("a hang-up before the answer");
    rig.network_until(|now| now.calls.is_empty()).await;
}
