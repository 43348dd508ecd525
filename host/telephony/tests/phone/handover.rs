//! Crashes and swaps at every moment.

use std::time::Duration;

use ril_wit::RadioState;
use rilhost_sim::Port;
use rilhost_telephony::{CallState, Change};
use tokio::task::yield_now;
use tokio::time::sleep;

use crate::on_both_plugins;
use crate::rig::{FRIEND, Rig, backend, seconds};

on_both_plugins!(
    crashes_lose_and_double_nothing,
    swaps_lose_and_double_nothing,
    a_hang_up_that_meets_a_swap_goes_through,
    a_call_ends_if_the_plugin_stays_away
);

/// Enough turns of the event loop for a three-part text to be delivered, stored and acknowledged.
const MOMENTS: usize = 40;

async fn turns(count: usize) {
    for _ in 0..count {
        yield_now().await;
    }
}

/// In mid-call, sends a text and then calls `disturb`, a turn of the event loop later each time.
async fn disturb_at_each_moment(mut rig: Rig, mut disturb: impl AsyncFnMut(&Rig)) {
    let call = rig.talk().await;
    let sent: Vec<_> = (0..MOMENTS).map(|moment| format!("{moment:02} ").repeat(120)).collect();
    for (moment, text) in sent.iter().enumerate() {
        rig.events = rig.telephony.subscribe();
        rig.sim.send_sms(FRIEND, text).expect("a text");
        turns(moment).await;
        disturb(&rig).await;
        // Long enough for a crash to be forgiven, so that the next restart is prompt.
        seconds(61).await;
        while let Ok(event) = rig.events.try_recv() {
            assert!(!matches!(event.change, Change::Call(_)), "{event:?}");
        }
    }
    let stored: Vec<_> =
        rig.all_messages().await.into_iter().filter_map(|message| message.text).collect();
    assert_eq!(stored, sent);
    let qmi = rig.sim.snapshot().qmi;
    assert!(qmi.clients <= 5 && qmi.misframed_writes == 0, "one client a service at most: {qmi:?}");
    assert_eq!(rig.phone.hang_up(None).await.expect("a hang-up").id, call.id);
}

async fn crashes_lose_and_double_nothing(face: Port) {
    disturb_at_each_moment(Rig::start(face).await, Rig::crash).await;
}

async fn swaps_lose_and_double_nothing(face: Port) {
    let other = if face == Port::At { Port::Qmi } else { Port::At };
    let mut faces = [other, face].into_iter().cycle();
    disturb_at_each_moment(Rig::start(face).await, async |rig: &Rig| {
        let next = backend(&rig.sim, faces.next().expect("a cycle")).await;
        rig.slot.swap(next).await.expect("a swap");
    })
    .await;
}

async fn a_hang_up_that_meets_a_swap_goes_through(face: Port) {
    let rig = Rig::start(face).await;
    for moment in 0..MOMENTS {
        let (call, next) = (rig.talk().await, backend(&rig.sim, face).await);
        let (ended, swapped) = tokio::join!(rig.phone.hang_up(None), async {
            turns(moment).await;
            rig.slot.swap(next).await
        });
        assert_eq!((ended.expect("a hang-up").id, swapped), (call.id, Ok(())));
        rig.calls_are(&[]).await;
    }
}

async fn a_call_ends_if_the_plugin_stays_away(face: Port) {
    let mut rig = Rig::start(face).await;
    rig.talk().await;
    // The sixth crash in a row is followed by 10 s of back-off.
    for _ in 0..6 {
        rig.until(|now| now.radio == RadioState::On).await;
        rig.crash().await;
        sleep(Duration::from_millis(1)).await;
    }
    assert_eq!(rig.next_ended().await.id, 1);
    assert_eq!(rig.calls_are(&[CallState::Active]).await[0].id, 2);
}
