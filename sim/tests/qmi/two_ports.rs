//! One modem behind both faces, and hosts that move from one to the other.

use std::time::Duration;

use rilhost_sim::{Connection, Port, Simulator};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{sleep, timeout};

use crate::calls::one_call;
use crate::host::*;
use crate::sms::{handed_over, held, listen, listening};

const TAKE_MESSAGES: &str = "ATE0+CSMS=1;+CNMI=2,2\r";

async fn at(port: &mut Connection, line: &str) -> String {
    port.write_all(line.as_bytes()).await.expect("the port is open");
    let mut received = Vec::new();
    let _ = timeout(Duration::from_millis(1), port.read_to_end(&mut received)).await;
    String::from_utf8_lossy(&received).into_owned()
}

#[tokio::test(start_paused = true)]
async fn each_face_sees_what_the_other_does() {
    let (mut host, voice) = Host::of(VOICE).await;
    let mut port = host.sim.connect(Port::At);
    at(&mut port, &format!("ATD{FRIEND};\r")).await;
    host.hears(&[(voice, 0x2E, &one_call("01", "01"))]).await;
    assert!(at(&mut port, "AT+CLCC\r").await.contains("+CLCC: 1,"));
    host.expect(voice, 0x21, "01=01", "10=01").await;
    assert!(!at(&mut port, "AT+CLCC\r").await.contains("+CLCC: 1,"));

    let dms = host.allocate(DMS).await;
    host.ok(dms, 0x01, "14=01").await;
    host.indications().await;
    at(&mut port, "AT+CFUN=4\r").await;
    host.hears(&[(dms, 0x01, "14=01")]).await;
}

#[tokio::test(start_paused = true)]
async fn a_text_in_flight_follows_the_host_there_and_back() {
    let sim = Simulator::default();
    let mut port = sim.connect(Port::At);
    at(&mut port, TAKE_MESSAGES).await;
    sim.send_sms(FRIEND, "hi").unwrap();
    assert!(at(&mut port, "").await.contains("+CMT:"));

    let mut host = Host::on(sim.clone());
    let wms = listen(&mut host).await;
    host.hears(&[]).await;
    drop(port);
    handed_over(&mut host, wms).await;

    let mut port = sim.connect(Port::At);
    assert!(!at(&mut port, TAKE_MESSAGES).await.contains("+CMT:"));
    drop(host);
    assert_eq!(at(&mut port, "").await.matches("+CMT:").count(), 1);
    assert!(at(&mut port, "AT+CNMA\r").await.contains("OK"));
    assert_eq!(held(&sim), (0, 0));
}

#[tokio::test(start_paused = true)]
async fn with_no_host_left_a_text_in_flight_is_stored_at_once() {
    let (mut host, wms) = listening().await;
    let sim = host.sim.clone();
    sim.send_sms(FRIEND, "hi").unwrap();
    sim.send_sms(FRIEND, "hi").unwrap();
    handed_over(&mut host, wms).await;
    drop(host);
    sleep(Duration::from_millis(1)).await;
    assert_eq!(held(&sim), (0, 2));
}
