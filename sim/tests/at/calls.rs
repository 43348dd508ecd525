use rilhost_sim::CallState::{self, Active, Alerting, Held, Incoming, Waiting};
use rilhost_sim::{Cause, FarSideError};

use crate::host::Host;

fn states(host: &Host) -> Vec<(u8, CallState)> {
    host.sim.snapshot().calls.iter().map(|call| (call.id, call.state)).collect()
}

async fn connect(host: &mut Host) {
    host.ok("ATD5550123;").await;
    host.sim.answer().expect("the phone is calling");
}

#[tokio::test(start_paused = true)]
async fn the_far_side_alerts_answers_and_stays() {
    let mut host = Host::new().await;
    host.ok("ATD+1 (555) 0123i;").await;
    for (wait, state) in [(0, 2), (200, 3), (400, 0), (3_600_000, 0)] {
        host.hears_after(wait, &[]).await;
        host.query("AT+CLCC", &format!("+CLCC: 1,0,{state},0,0,\"+15550123\",145")).await;
    }
    host.ok("AT+VTS=1;+VTS=\"#\";+VTS=a,5").await;
    assert_eq!(host.sim.snapshot().calls[0].tones, "1#A");

    host.sim.hang_up().unwrap();
    host.hears(&["NO CARRIER"]).await;
    host.query("AT+CLCC;+CEER", "+CEER: Normal call clearing").await;
}

#[tokio::test(start_paused = true)]
async fn an_unanswered_call_ends_with_its_cause() {
    let mut host = Host::new().await;
    host.sim.set_auto_answer(false);
    for (cause, code, report) in [
        (None, "BUSY", "User busy"),
        (Some(Cause::NO_ANSWER), "NO ANSWER", "User alerting, no answer"),
        (Some(Cause(34)), "NO CARRIER", "No circuit/channel available"),
    ] {
        host.ok("ATD5550123;").await;
        host.hears_after(10_000, &[]).await;
        assert_eq!(states(&host), [(1, Alerting)]);
        host.sim.release(Some(1), cause).unwrap();
        host.hears(&[code]).await;
        host.query("AT+CEER", &format!("+CEER: {report}")).await;
    }
}

#[tokio::test(start_paused = true)]
async fn refuses_what_cannot_be_dialled_or_done() {
    let mut host = Host::new().await;
    host.refused("ATD5550123", "NO CARRIER").await;
    host.refused("ATD;", "+CME ERROR: 27").await;
    host.refused("ATD555+0123;", "+CME ERROR: 27").await;
    host.refused("ATD*100#;", "+CME ERROR: 4").await;
    host.refused("ATA", "NO CARRIER").await;
    for command in ["+VTS=1", "+CHLD=0", "+CHLD=1", "+CHLD=2", "+CHLD=11", "+CHLD=4"] {
        host.refused(&format!("AT{command}"), "+CME ERROR: 3").await;
    }
    host.refused("AT+VTS=12", "ERROR").await;
    assert_eq!(host.sim.answer(), Err(FarSideError::NobodyCalling));
    assert_eq!(host.sim.hang_up(), Err(FarSideError::NoSuchCall));

    host.ok("ATD5550123;").await;
    host.refused("ATD5550124;", "+CME ERROR: 3").await;
    assert_eq!(host.sim.ring("5550124"), Err(FarSideError::Busy));
    host.ok("AT+CHUP;+CFUN=4").await;
    assert_eq!(host.sim.ring("5550124"), Err(FarSideError::Unreachable));
}

#[tokio::test(start_paused = true)]
async fn an_emergency_call_needs_no_card() {
    let mut host = Host::new().await;
    host.sim.remove_card();
    host.hears(&["+CPIN: NOT READY"]).await;
    host.refused("ATD5550123;", "+CME ERROR: 10").await;
    host.ok("ATD999;").await;
    let now = host.sim.wait_for(|now| now.calls[0].state == Active).await;
    assert!(now.calls[0].emergency);
    host.expect("AT+CFUN=4", &["OK", "NO CARRIER"]).await;
}

#[tokio::test(start_paused = true)]
async fn rings_until_it_is_answered() {
    let mut host = Host::new().await;
    host.sim.ring("+15550123").unwrap();
    host.hears(&["RING"]).await;
    host.query("AT+CLIP=1;+CRC=1;+CPAS", "+CPAS: 3").await;
    host.hears_after(3000, &["+CRING: VOICE", r#"+CLIP: "+15550123",145,,,,0"#]).await;
    host.ok("ATA").await;
    host.hears_after(10_000, &[]).await;

    host.query("AT+CVHU=1;H+CLCC", r#"+CLCC: 1,1,0,0,0,"+15550123",145"#).await;
    host.ok("AT+CVHU=0;H+CLCC").await;
    host.sim.ring_withheld("+15550123").unwrap();
    host.hears(&["+CRING: VOICE", r#"+CLIP: "",128,,,,1"#]).await;
    host.query("AT+CHLD=0;+CEER", "+CEER: User busy").await;
}

#[tokio::test(start_paused = true)]
async fn a_waiting_call_is_taken_with_chld_or_rings_once_it_is_alone() {
    let mut host = Host::new().await;
    host.query("AT+CCWA=1,2", "+CCWA: 1,1").await;
    connect(&mut host).await;
    host.sim.ring("5550124").unwrap();
    host.hears_after(10_000, &[r#"+CCWA: "5550124",129,1,,0"#]).await;
    host.refused("ATA", "NO CARRIER").await;
    host.ok("AT+CCWA=0;+CHLD=2").await;
    assert_eq!(states(&host), [(1, Held), (2, Active)]);

    host.sim.ring("5550125").unwrap();
    host.refused("AT+CHLD=2", "+CME ERROR: 3").await;
    host.ok("AT+CHLD=1").await;
    assert_eq!(states(&host), [(1, Held), (3, Active)]);

    host.sim.ring("5550126").unwrap();
    host.ok("AT+CHLD=11").await;
    assert_eq!(states(&host), [(2, Waiting), (3, Active)]);
    host.expect("AT+CHLD=13", &["OK", "RING"]).await;
    assert_eq!(states(&host), [(2, Incoming)]);

    host.ok("AT+CCWA=0,0;A").await;
    assert_eq!(host.sim.ring("5550127"), Err(FarSideError::Busy));
}

#[tokio::test(start_paused = true)]
async fn calls_are_swapped_joined_split_and_transferred() {
    let mut host = Host::new().await;
    connect(&mut host).await;
    connect(&mut host).await;
    host.refused("ATD5550125;", "+CME ERROR: 3").await;
    host.ok("AT+CHLD=2").await;
    assert_eq!(states(&host), [(1, Active), (2, Held)]);

    let parties = [r#"+CLCC: 1,0,0,0,1,"5550123",129"#, r#"+CLCC: 2,0,0,0,1,"5550123",129"#, "OK"];
    host.expect("AT+CHLD=3;+CLCC", &parties).await;
    host.ok("AT+CHLD=22").await;
    assert_eq!(states(&host), [(1, Held), (2, Active)]);
    assert!(host.sim.snapshot().calls.iter().all(|call| !call.multiparty));
    host.ok("AT+CHLD=4;+CLCC").await;
}

#[tokio::test(start_paused = true)]
async fn a_conference_holds_five() {
    let mut host = Host::new().await;
    connect(&mut host).await;
    for _ in 2..=5 {
        connect(&mut host).await;
        host.ok("AT+CHLD=3").await;
    }
    connect(&mut host).await;
    host.refused("AT+CHLD=3", "+CME ERROR: 3").await;
    host.ok("AT+CHLD=0").await;
    assert_eq!(states(&host), [(6, Active)]);
}
