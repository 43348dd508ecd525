use std::time::Duration;

use ril_codec::sms::{self, Deliver, StatusReport, Submit};
use rilhost_sim::{FarSideError, Port};
use tokio::time::sleep;

use crate::host::Host;

const FRIEND: &str = "+15550123";
/// "hello" to [`FRIEND`] through the stored service centre: 16 octets of TPDU.
const HELLO: &str = "000100089151551032000005E8329BFD06";
/// The service centre's address, and the start of a message from [`FRIEND`].
const FROM_FRIEND: &str = "059151551099040891515510320000";

async fn type_pdu(host: &mut Host, command: &str, pdu: &str) -> Vec<String> {
    assert_eq!(host.raw(format!("{command}\r")).await, "\r\n> ");
    host.lines(&format!("{pdu}\x1a")).await
}

fn tpdu(line: &str) -> Vec<u8> {
    let pdu = hex::decode(line).expect("a PDU");
    sms::split_smsc(&pdu).expect("a service centre").1.to_vec()
}

fn text(line: &str) -> String {
    Deliver::decode(&tpdu(line)).expect("a message").user_data.text().expect("a text")
}

fn deliver(host: &Host, text: &str) {
    host.sim.send_sms(FRIEND, text).expect("the service centre has room");
}

/// The texts that have been handed over since the last look.
async fn handed_over(host: &mut Host, command: &str) -> Vec<String> {
    let lines = host.lines(command).await;
    lines
        .windows(2)
        .filter(|pair| pair[0].starts_with("+CMT:"))
        .map(|pair| text(&pair[1]))
        .collect()
}

fn waiting_and_stored(host: &Host) -> (usize, usize) {
    let now = host.sim.snapshot();
    (now.waiting, now.stored)
}

#[tokio::test(start_paused = true)]
async fn a_text_reaches_the_far_side() {
    let mut host = Host::new().await;
    assert_eq!(type_pdu(&mut host, "AT+CMGS=16", HELLO).await, ["+CMGS: 1", "OK"]);
    assert_eq!(host.lines(&format!("AT+CMGS=16\r\n{HELLO}\x1a")).await, ["> ", "+CMGS: 2", "OK"]);
    let received = &host.sim.snapshot().received[0];
    assert_eq!((&*received.to, &*received.text), (FRIEND, "hello"));
}

#[tokio::test(start_paused = true)]
async fn parts_are_joined_in_any_order() {
    let mut host = Host::new().await;
    let long = "Grüße 🌍 ".repeat(20);
    for part in sms::split_text(&long, 9).unwrap().into_iter().rev() {
        assert_eq!(host.sim.snapshot().received, []);
        let tpdu = Submit::new(FRIEND.parse().unwrap(), part).encode().unwrap();
        let command = format!("AT+CMGS={}", tpdu.len());
        type_pdu(&mut host, &command, &format!("00{}", hex::encode(tpdu))).await;
    }
    let received = &host.sim.snapshot().received[0];
    assert_eq!((&received.text, received.parts), (&long, 3));
}

#[tokio::test(start_paused = true)]
async fn a_wrong_submission_sends_nothing() {
    let mut host = Host::new().await;
    let other_centre = format!("059151551088{}", &HELLO[2..]);
    for (command, pdu, error) in [
        ("AT+CMGS=17", HELLO, "+CMS ERROR: 304"),
        ("AT+CMGS=15", &HELLO[..32], "+CMS ERROR: 304"),
        ("AT+CMGS=16", &HELLO[2..], "+CMS ERROR: 304"),
        ("AT+CMGS=16", "hello", "+CMS ERROR: 304"),
        ("AT+CMGS=16", &other_centre, "+CMS ERROR: 1"),
        ("AT+CFUN=4;+CMGS=16", HELLO, "+CMS ERROR: 331"),
    ] {
        assert_eq!(type_pdu(&mut host, command, pdu).await, [error], "{command} {pdu}");
    }
    host.refused("AT+CMGS=165", "+CMS ERROR: 304").await;
    host.refused("AT+CMGF=1", "+CMS ERROR: 303").await;
    assert_eq!(host.raw(format!("AT+CMGS=16\r{HELLO}\x1b")).await, "\r\n> \r\nOK\r\n");
    assert_eq!(host.sim.snapshot().received, []);
}

#[tokio::test(start_paused = true)]
async fn the_service_centre_address_follows_the_character_set() {
    let mut host = Host::new().await;
    host.query("AT+CSCA?", r#"+CSCA: "+15550199",145"#).await;
    host.refused(r#"AT+CSCS="UCS2";+CSCA="+15""#, "ERROR").await;
    host.query(r#"AT+CSCA="00310035",145;+CSCA?"#, r#"+CSCA: "002B00310035",145"#).await;
}

#[tokio::test(start_paused = true)]
async fn with_no_routing_a_text_is_stored_in_silence() {
    let mut host = Host::new().await;
    deliver(&host, "hello");
    host.hears(&[]).await;
    let listed = host.lines("AT+CMGL=0\r").await;
    assert_eq!(listed[0], "+CMGL: 0,0,,22");
    assert!(
        listed[1].starts_with(FROM_FRIEND) && listed[1].ends_with("05E8329BFD06"),
        "{listed:?}"
    );

    host.ok("AT+CMGL=0").await;
    host.expect("AT+CMGR=0", &["+CMGR: 1,,22", &listed[1], "OK"]).await;
    host.refused("AT+CMGD=0;+CMGR=0", "+CMS ERROR: 321").await;
    host.refused("AT+CMGD=50", "+CMS ERROR: 321").await;
}

#[tokio::test(start_paused = true)]
async fn a_full_memory_leaves_texts_with_the_service_centre() {
    let mut host = Host::new().await;
    host.query(r#"AT+CPMS="SM","SM","SM";+CNMI=2,1"#, "+CPMS: 0,10,0,10,0,10").await;
    (0..11).for_each(|number| deliver(&host, &number.to_string()));
    host.hears(&[r#"+CMTI: "SM",0"#]).await;
    sleep(Duration::from_secs(10)).await;
    assert_eq!(host.lines("").await.len(), 9);
    assert_eq!(waiting_and_stored(&host), (1, 10));
    assert_eq!(type_pdu(&mut host, "AT+CMGW=16", HELLO).await, ["+CMS ERROR: 322"]);

    host.expect("AT+CMGD=3", &["OK", r#"+CMTI: "SM",3"#]).await;
    assert_eq!(text(&host.lines("AT+CMGR=3\r").await[1]), "10");
    host.query("AT+CMGD=0,1;+CMGD=?", "+CMGD: (0,1,2,4,5,6,7,8,9),(0-4)").await;
    assert_eq!(type_pdu(&mut host, "AT+CMGW=16", HELLO).await, ["+CMGW: 3", "OK"]);
    host.query("AT+CMGD=0,4;+CPMS?", r#"+CPMS: "SM",0,10,"SM",0,10,"SM",0,10"#).await;
}

#[tokio::test(start_paused = true)]
async fn the_modem_acknowledges_unless_the_host_offers_to() {
    let mut host = Host::new().await;
    host.ok("AT+CNMI=2,2").await;
    let long = "long ".repeat(70);
    deliver(&host, &long);
    assert_eq!(handed_over(&mut host, "").await.concat(), long);
    assert_eq!(waiting_and_stored(&host), (0, 0));
    host.refused("AT+CNMA", "+CMS ERROR: 340").await;
}

#[tokio::test(start_paused = true)]
async fn each_text_waits_for_the_last_to_be_acknowledged() {
    let mut host = Host::new().await;
    host.query("AT+CSMS=1;+CNMI=2,2", "+CSMS: 1,1,1").await;
    deliver(&host, "one");
    deliver(&host, "two");
    assert_eq!(handed_over(&mut host, "").await, ["one"]);
    assert_eq!(handed_over(&mut host, "AT+CNMA\r").await, ["two"]);

    assert_eq!(type_pdu(&mut host, "AT+CNMA=2,3", "00D300").await, ["OK"]);
    sleep(Duration::from_secs(1)).await;
    assert_eq!(handed_over(&mut host, "").await, ["two"]);
    host.ok("AT+CNMA=1").await;
    assert_eq!(waiting_and_stored(&host), (0, 0));
}

#[tokio::test(start_paused = true)]
async fn a_missed_acknowledgement_turns_routing_off() {
    let mut host = Host::new().await;
    host.query("AT+CSMS=1;+CNMI=2,2,0,1", "+CSMS: 1,1,1").await;
    deliver(&host, "one");
    assert_eq!(handed_over(&mut host, "").await, ["one"]);
    host.hears_after(16_000, &[]).await;
    host.query("AT+CNMI?", "+CNMI: 2,0,0,0,0").await;
    host.refused("AT+CNMA", "+CMS ERROR: 340").await;
    assert_eq!(waiting_and_stored(&host), (0, 1));
}

#[tokio::test(start_paused = true)]
async fn no_text_is_lost_to_a_closed_port_a_reboot_or_a_dead_radio() {
    let mut host = Host::new().await;
    host.ok("AT+CNMI=2,2").await;
    let Host { sim, port } = host;
    drop(port);
    sleep(Duration::from_millis(1)).await;
    let mut host = Host { port: sim.connect(Port::At), sim };
    deliver(&host, "while closed");
    assert_eq!(waiting_and_stored(&host), (0, 1));

    host.query("AT+CSMS=1;+CFUN=4", "+CSMS: 1,1,1").await;
    deliver(&host, "while off");
    host.hears_after(60_000, &[]).await;
    host.ok("AT+CFUN=1").await;
    sleep(Duration::from_millis(200)).await;
    assert_eq!(handed_over(&mut host, "").await, ["while off"]);

    host.sim.reboot();
    host.hears_after(1000, &["RDY", "+CPIN: READY"]).await;
    assert_eq!(waiting_and_stored(&host), (0, 2));
}

#[tokio::test(start_paused = true)]
async fn nothing_interrupts_the_prompt() {
    let mut host = Host::new().await;
    assert_eq!(host.raw("AT+CNMI=2,2;+CMGS=16\r").await, "\r\n> ");
    host.sim.ring(FRIEND).unwrap();
    deliver(&host, "meanwhile");
    host.hears(&[]).await;
    assert_eq!(host.lines(&format!("{HELLO}\x1a")).await, ["+CMGS: 1", "OK", "RING"]);
    sleep(Duration::from_secs(1)).await;
    assert_eq!(handed_over(&mut host, "").await, ["meanwhile"]);
}

#[tokio::test(start_paused = true)]
async fn a_status_report_comes_when_asked_for() {
    let mut host = Host::new().await;
    let with_report = HELLO.replacen("0001", "0021", 1);
    assert_eq!(type_pdu(&mut host, "AT+CNMI=2,0,0,1;+CMGS=16", HELLO).await, ["+CMGS: 1", "OK"]);

    let lines = type_pdu(&mut host, "AT+CMGS=16", &with_report).await;
    assert_eq!(lines[..3], ["+CMGS: 2", "OK", "+CDS: 23"]);
    let report = StatusReport::decode(&tpdu(&lines[3])).unwrap();
    assert_eq!((report.reference, report.recipient.to_string()), (2, FRIEND.into()));

    let lines = type_pdu(&mut host, "AT+CNMI=2,0,0,2;+CMGS=16", &with_report).await;
    assert_eq!(lines, ["+CMGS: 3", "OK", r#"+CDSI: "ME",0"#]);
}

#[tokio::test(start_paused = true)]
async fn the_far_side_cannot_send_the_impossible() {
    let sim = Host::new().await.sim;
    assert_eq!(sim.send_sms("555-0123", "hi"), Err(FarSideError::InvalidSender("555-0123".into())));
    assert_eq!(sim.send_sms(FRIEND, &"x".repeat(153 * 255 + 1)), Err(FarSideError::TextTooLong));
    assert_eq!(sim.send_sms("MyBank", ""), Ok(()));
}
