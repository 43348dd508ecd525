use std::time::Duration;

use rilhost_sim::{Service, Simulator};
use tokio::time::sleep;

use crate::host::*;

/// "hi" to +15550123, through the SIM's service centre.
const SUBMIT: &str = "01=06.0e00.00.0100089151551032000002e834";
const LIST: &str = "01=01 12=01";

pub async fn listen(host: &mut Host) -> Client {
    let wms = host.allocate(WMS).await;
    host.ok(wms, 0x32, "01=0100.0004ff02 10=01").await;
    host.ok(wms, 0x01, "10=01").await;
    wms
}

pub async fn listening() -> (Host, Client) {
    let mut host = Host::on(Simulator::default());
    let wms = listen(&mut host).await;
    (host, wms)
}

/// The id of the one "hi" that has been handed to `client` for it to acknowledge.
pub async fn handed_over(host: &mut Host, client: Client) -> String {
    let heard = host.indications().await;
    let [(to, 0x01, fields)] = &*heard else { panic!("{heard:?}") };
    assert_eq!((*to, &fields[..5], &fields[13..19]), (client, "11=00", "061300"));
    assert!(fields[21..].starts_with("089151551032") && fields.ends_with("02e834 12=01 16=00"));
    fields[5..13].to_owned()
}

/// How many messages are with the service centre, and how many in memory.
pub fn held(sim: &Simulator) -> (usize, usize) {
    let now = sim.snapshot();
    (now.waiting, now.stored)
}

#[tokio::test(start_paused = true)]
async fn sends_through_the_right_service_centre() {
    let (mut host, wms) = Host::of(WMS).await;
    host.expect(wms, 0x20, SUBMIT, "01=0100").await;
    let received = &host.sim.snapshot().received[0];
    assert_eq!((&*received.to, &*received.text), (FRIEND, "hi"));
    host.fails(wms, 0x20, "01=06.0300.000100", 58).await;
    host.fails(wms, 0x20, &SUBMIT.replace("=06", "=00"), 48).await;

    host.expect(wms, 0x34, "", &format!("01=313435{}", counted("+15550199"))).await;
    host.ok(wms, 0x35, &format!("01={} 10=313435", hex::encode("15550198"))).await;
    host.expect(wms, 0x34, "", &format!("01=313435{}", counted("+15550198"))).await;
    host.fails_with(wms, 0x20, SUBMIT, 54, "12=0100.00 13=01").await;
    host.sim.change_coverage(|coverage| coverage.state = Service::None).unwrap();
    host.fails(wms, 0x20, SUBMIT, 53).await;
}

#[tokio::test(start_paused = true)]
async fn by_default_a_message_is_stored_and_its_index_told() {
    let (mut host, wms) = Host::of(WMS).await;
    host.allocate(WMS).await;
    host.ok(wms, 0x01, "10=01").await;
    host.sim.send_sms(FRIEND, "hi").unwrap();
    host.hears(&[(wms, 0x01, "10=01.00000000 12=01 16=00")]).await;

    let (_, message) = host.ask(wms, 0x22, "01=01.00000000 10=01").await;
    assert!(message.starts_with("01=01061900059151551099") && message.ends_with("02e834"));
    host.expect(wms, 0x31, LIST, "01=01000000.0000000001").await;
    host.fails(wms, 0x31, "01=01", 17).await;
    host.ok(wms, 0x23, "01=01.00000000.00 10=01").await;
    host.expect(wms, 0x31, "01=01 11=01 12=01", "01=00000000").await;
    host.expect(wms, 0x21, &SUBMIT.replace('=', "=01"), "01=01000000").await;

    host.ok(wms, 0x24, "01=01 10=00000000 12=01").await;
    host.fails(wms, 0x22, "01=01.00000000 10=01", 49).await;
    host.expect(wms, 0x31, LIST, "01=01000000.0100000003").await;
}

#[tokio::test(start_paused = true)]
async fn a_message_comes_again_until_it_is_acknowledged() {
    let (mut host, wms) = listening().await;
    host.sim.send_sms(FRIEND, "hi").unwrap();
    let first = handed_over(&mut host, wms).await;
    host.fails(wms, 0x37, &format!("01={first}.01.00"), 17).await;
    host.ok(wms, 0x37, &format!("01={first}.01.00 11=16d3")).await;
    sleep(Duration::from_secs(1)).await;
    let missed = handed_over(&mut host, wms).await;
    sleep(Duration::from_secs(16)).await;
    let last = handed_over(&mut host, wms).await;

    host.fails(wms, 0x37, &format!("01={missed}.01.01"), 84).await;
    host.ok(wms, 0x37, &format!("01={last}.01.01")).await;
    host.fails(wms, 0x37, &format!("01={last}.01.01"), 84).await;
    assert_eq!(held(&host.sim), (0, 0));
}

#[tokio::test(start_paused = true)]
async fn messages_wait_while_the_host_is_full() {
    let (mut host, wms) = listening().await;
    host.ok(wms, 0x3B, "01=00").await;
    host.sim.send_sms(FRIEND, "hi").unwrap();
    host.hears_after(5000, &[]).await;
    host.ok(wms, 0x3B, "01=01").await;
    sleep(Duration::from_secs(1)).await;
    handed_over(&mut host, wms).await;
}

#[tokio::test(start_paused = true)]
async fn the_modem_can_acknowledge_messages_and_reports() {
    let (mut host, wms) = listening().await;
    host.ok(wms, 0x32, "01=0100.0004ff03").await;
    let routes = "01=0500.00000101.00010101.00020101.00030101.0004ff03 10=01";
    host.expect(wms, 0x33, "", routes).await;
    host.expect(wms, 0x20, &SUBMIT.replace(".0100", ".2100"), "01=0100").await;
    host.sim.send_sms(FRIEND, "hi").unwrap();
    let heard = host.indications().await;
    assert!(heard.iter().map(|(_, _, fields)| &fields[..7]).eq(["11=0101", "11=0102"]));
    assert_eq!(held(&host.sim), (0, 0));
}

#[tokio::test(start_paused = true)]
async fn a_released_client_leaves_its_message_to_the_next_or_to_memory() {
    let (mut host, first) = listening().await;
    host.sim.send_sms(FRIEND, "hi").unwrap();
    handed_over(&mut host, first).await;
    let second = listen(&mut host).await;
    host.release(first).await;
    handed_over(&mut host, second).await;
    host.ok(CTL, 0x27, "").await;
    assert_eq!(held(&host.sim), (0, 1));
}
