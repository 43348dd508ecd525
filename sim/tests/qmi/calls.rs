use rilhost_sim::{CallState, Cause, Service};

use crate::host::*;

fn dial(number: &str, more: &str) -> String {
    format!("01={} {more}", hex::encode(number))
}

/// An indication with call 1, to or from the friend, in `state`.
pub fn one_call(state: &str, direction: &str) -> String {
    format!("01=01.01{state}00{direction}040000 10=01.0100{}", counted(FRIEND))
}

#[tokio::test(start_paused = true)]
async fn a_call_goes_out_and_is_shown_once_as_ended() {
    let (mut host, voice) = Host::of(VOICE).await;
    host.expect(voice, 0x20, &dial(FRIEND, "10=00 11=02"), "10=01").await;
    for (millis, state) in [(0, "01"), (200, "05"), (400, "03")] {
        host.hears_after(millis, &[(voice, 0x2E, &one_call(state, "01"))]).await;
    }
    let list = format!("10=01.01030001040000 11=01.0100{}", counted(FRIEND));
    host.expect(voice, 0x2F, "", &list).await;
    host.expect(voice, 0x29, "01=ff.35", "10=01").await;
    host.expect(voice, 0x28, &format!("01=01{}", counted("1#")), "10=01").await;
    assert_eq!(host.sim.snapshot().calls[0].tones, "51#");

    host.expect(voice, 0x21, "01=01", "10=01").await;
    host.hears(&[(voice, 0x2E, &(one_call("09", "01") + " 14=01.011d00"))]).await;
    host.ok(voice, 0x2F, "").await;
}

#[tokio::test(start_paused = true)]
async fn a_call_comes_in_without_its_number_at_first() {
    let (mut host, voice) = Host::of(VOICE).await;
    let deaf = host.allocate(VOICE).await;
    host.ok(deaf, 0x03, "13=00").await;
    host.sim.ring(FRIEND).unwrap();
    let setup = (voice, 0x2E, "01=01.010a0002040000 10=00");
    host.hears_after(10_000, &[setup, (voice, 0x2E, &one_call("02", "02"))]).await;
    host.fails(voice, 0x22, "01=02", 41).await;
    host.expect(voice, 0x22, "01=01", "10=01").await;
    host.hears(&[(voice, 0x2E, &one_call("03", "02"))]).await;
    host.fails(voice, 0x22, "01=01", 90).await;
}

#[tokio::test(start_paused = true)]
async fn says_why_a_call_ended() {
    let (mut host, voice) = Host::of(VOICE).await;
    for (cause, reason) in [(Some(16), 145), (Some(17), 146), (Some(127), 104), (None, 21)] {
        host.expect(voice, 0x20, &dial(FRIEND, ""), "10=01").await;
        host.indications().await;
        match cause {
            Some(cause) => host.sim.release(None, Some(Cause(cause))).unwrap(),
            None => host.sim.change_coverage(|coverage| coverage.state = Service::None).unwrap(),
        }
        let ended = format!("{} 14=01.01{reason:02x}00", one_call("09", "01"));
        host.hears(&[(voice, 0x2E, &ended)]).await;
    }
}

#[tokio::test(start_paused = true)]
async fn manages_two_calls() {
    use CallState::{Active, Held};

    let (mut host, voice) = Host::of(VOICE).await;
    host.sim.ring_withheld(FRIEND).unwrap();
    host.expect(voice, 0x22, "01=01", "10=01").await;
    host.sim.ring_withheld(FRIEND).unwrap();
    host.expect(voice, 0x2F, "", "10=02.01030002040000.02070002040000 11=02.010100.020100").await;
    host.fails(voice, 0x22, "01=02", 90).await;
    for (request, states) in
        [("01=03", [Held, Active]), ("01=05", [Active, Active]), ("01=04 10=01", [Active, Held])]
    {
        host.ok(voice, 0x31, request).await;
        assert!(host.sim.snapshot().calls.iter().map(|call| call.state).eq(states), "{request}");
    }
    host.fails(voice, 0x31, "01=09", 17).await;
    host.indications().await;
    host.ok(voice, 0x31, "01=08").await;
    let both = "01=02.01090002040000.02090002040000 10=02.010100.020100 14=02.011d00.021d00";
    host.hears(&[(voice, 0x2E, both)]).await;
    host.fails(voice, 0x31, "01=03", 90).await;
}

#[tokio::test(start_paused = true)]
async fn dialling_needs_a_radio_and_unless_in_an_emergency_a_card() {
    let (mut host, voice) = Host::of(VOICE).await;
    host.fails(voice, 0x20, &dial("mum", ""), 48).await;
    host.fails(voice, 0x20, &dial(FRIEND, "11=00"), 48).await;
    host.sim.remove_card();
    host.fails(voice, 0x20, &dial(FRIEND, ""), 102).await;
    host.expect(voice, 0x20, &dial("5550111", "10=09"), "10=01").await;
    assert!(host.sim.snapshot().calls[0].emergency);

    let dms = host.allocate(DMS).await;
    host.ok(dms, 0x2E, "01=01").await;
    host.fails(voice, 0x20, &dial("112", ""), 93).await;
}
