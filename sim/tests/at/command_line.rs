use proptest::collection::vec;
use proptest::prelude::*;
use rilhost_sim::{Port, Simulator};
use tokio::io::AsyncWriteExt;

use crate::host::Host;

#[tokio::test(start_paused = true)]
async fn starts_with_the_standard_defaults() {
    let mut host = Host::fresh(Simulator::default());
    assert_eq!(host.raw("AT\r").await, "AT\r\r\nOK\r\n");
    assert_eq!(host.raw("AT+CSQ\r").await, "AT+CSQ\r\r\n+CSQ: 23,99\r\n\r\nOK\r\n");
    host.raw("ATE0\r").await;
    host.expect(
        "AT+CMEE?;+CREG?;+CNMI?;+CSMS?;+CSCS?;+CFUN?",
        &[
            "+CMEE: 0",
            "+CREG: 0,1",
            "+CNMI: 0,0,0,0,0",
            "+CSMS: 0,1,1,1",
            "+CSCS: \"IRA\"",
            "+CFUN: 1",
            "OK",
        ],
    )
    .await;
    assert_eq!(host.sim.commands_served(), 4);
}

#[tokio::test(start_paused = true)]
async fn case_spaces_backspace_and_noise_do_not_matter() {
    let mut host = Host::new().await;
    for line in ["at + cgmi", "AT+CGMX\x08I", "\n\0junk\rAT+GMI", "AT&C1&D2X4S0=0 +CGMI;"] {
        host.query(line, "rilhost").await;
    }
    assert_eq!(host.lines("A/").await, ["rilhost", "OK"]);
    for byte in "AT+CGMI".chars() {
        assert_eq!(host.raw(byte.to_string()).await, "");
    }
    host.query("", "rilhost").await;
    host.ok(r#"AT+CSCS="G\53M""#).await;
}

#[tokio::test(start_paused = true)]
async fn bad_syntax_is_a_plain_error() {
    let mut host = Host::new().await;
    let too_long = format!("AT{}", "E0".repeat(600));
    for line in [
        "AT+NOPE",
        "AT+QCCID",
        "ATE2",
        "AT&",
        "AT+CSQ?",
        "AT+CSQ+CSQ",
        "AT+CREG",
        "AT+CREG=3",
        "AT+CREG=-1",
        "AT+CREG=1,1",
        "AT+CREG=\"1\"",
        "AT+CREG=99999999999999999999",
        "AT+CSCS=GSM",
        "AT+CSCS=\"GSM",
        "AT+CSCS=\"UTF-8\"",
        "AT+CFUN=2",
        "AT+CFUN=0,1",
        "AT+CGMÏ",
        &too_long,
    ] {
        host.refused(line, "ERROR").await;
    }
    host.ok("AT").await;
}

#[tokio::test(start_paused = true)]
async fn a_line_stops_at_its_first_failure() {
    let mut host = Host::new().await;
    host.expect("AT+CREG=1;+CGMI;+NOPE;+CREG=2", &["rilhost", "ERROR"]).await;
    host.query("AT+CREG?", "+CREG: 1,1").await;
}

#[tokio::test(start_paused = true)]
async fn results_come_in_the_chosen_style() {
    let mut host = Host::new().await;
    host.refused("AT+CMEE=0;+CHLD=3", "ERROR").await;
    host.refused("AT+CMEE=1;+CHLD=3", "+CME ERROR: 3").await;
    host.refused("AT+CMEE=2;+CHLD=3", "+CME ERROR: operation not allowed").await;
    assert_eq!(host.raw("ATV0+CGMI\r").await, "rilhost\r\n0\r");
    assert_eq!(host.raw("AT+NOPE\r").await, "4\r");
    assert_eq!(host.raw("ATQ1+CGMI\r").await, "rilhost\r\n");
    assert_eq!(host.raw("AT&F\r").await, "\r\nOK\r\n");
    assert_eq!(host.raw("AT\r").await, "AT\r\r\nOK\r\n");
}

#[tokio::test(start_paused = true)]
async fn tells_its_identity() {
    let mut host = Host::new().await;
    host.query("AT+CGSN", "001010005550106").await;
    host.query("AT+CGSN=2", "+CGSN: \"0010100055501001\"").await;
    host.query("AT+GCAP", "+GCAP: +CGSM").await;
}

#[tokio::test(start_paused = true)]
async fn a_reboot_drops_calls_and_settings() {
    let mut host = Host::new().await;
    host.ok("AT+CREG=1;D5550123;").await;
    host.expect("AT+CFUN=1,1", &["OK", "RDY", "+CPIN: READY"]).await;
    host.expect("AT+CLCC;+CREG?", &["AT+CLCC;+CREG?\r", "+CREG: 0,2", "OK"]).await;
    host.sim.wait_for(|now| now.registration.state.is_registered()).await;
    host.hears(&[]).await;
}

#[tokio::test(start_paused = true)]
async fn settings_outlive_a_host() {
    let mut host = Host::new().await;
    host.ok("AT+CREG=1").await;
    host.port = host.sim.connect(Port::At);
    host.query("AT+CREG?", "+CREG: 1,1").await;
}

#[tokio::test(start_paused = true)]
async fn output_for_a_host_that_does_not_read_is_bounded() {
    let mut host = Host::new().await;
    host.port.write_all("AT+CIND=?\r".repeat(10_000).as_bytes()).await.unwrap();
    let backlog = host.raw("").await.len();
    assert!((1..200_000).contains(&backlog), "{backlog} bytes");
    assert_eq!(host.sim.commands_served(), 10_001);
    host.ok("AT").await;
}

/// Lines that get past the parser often enough to reach the commands.
fn plausible_line() -> impl Strategy<Value = Vec<u8>> {
    let name = "(CFUN|CPIN|CPINR|CLCK|CPWD|CRSM|COPS|CGATT|CHLD|CCWA|VTS|CSCS|CSCA|CPMS|CNMI|CNMA\
                |CMG[SRLWD]|CMER|C5GREG)";
    let value = r#"([0-4]|[0-9]{1,5}|17[68]|28480|"(SC|SM|UCS2|1234|[0-9A-F\\]{0,8})"|)"#;
    let line =
        format!("AT(\\+{name}={value}(,{value}){{0,4}}|D[0-9]{{3}};|A|H)\r[0-9A-F]{{0,20}}\x1a");
    proptest::string::bytes_regex(&line).expect("a valid pattern")
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn it_still_answers_after_garbage(
        chunks in vec(prop_oneof![4 => plausible_line(), 1 => any::<Vec<u8>>()], 1..60),
    ) {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        runtime.enable_time().start_paused(true).build().unwrap().block_on(async {
            let mut host = Host::new().await;
            for (index, chunk) in chunks.iter().enumerate() {
                host.raw(chunk).await;
                if index % 8 == 0 {
                    let _ = (host.sim.ring("5550123"), host.sim.send_sms("5550123", "hi"));
                }
            }
            host.raw("\r\x1bAT&FE0\r").await;
            host.query("AT+CGMI", "rilhost").await;
        });
    }
}
