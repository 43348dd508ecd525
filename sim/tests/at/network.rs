use rilhost_sim::{Coverage, FarSideError, Service, Technology};

use crate::host::Host;

fn cover(host: &Host, edit: impl FnOnce(&mut Coverage)) {
    host.sim.change_coverage(edit).expect("valid coverage");
}

#[tokio::test(start_paused = true)]
async fn each_domain_reports_its_own_technologies() {
    let mut host = Host::new().await;
    host.ok("AT+CREG=2;+CGREG=2;+CEREG=2;+C5GREG=2").await;
    host.query("AT+CEREG?", r#"+CEREG: 2,1,"00C3","0000A13F",7"#).await;
    host.query("AT+CGREG?", "+CGREG: 2,4").await;

    cover(&host, |coverage| coverage.technology = Technology::Umts);
    let cell = r#"1,"00C3","0000A13F",2"#;
    host.hears(&[&format!("+CREG: {cell}"), &format!("+CGREG: {cell},\"01\""), "+CEREG: 4"]).await;

    cover(&host, |coverage| {
        *coverage = Coverage { technology: Technology::Nr, cell: 0x9_3920_4254, ..*coverage };
    });
    host.hears(&["+CREG: 1", "+CGREG: 4", r#"+C5GREG: 1,"0000C3","0939204254",11,1,"01""#]).await;
    host.expect("AT+CGATT=0", &["OK", "+C5GREG: 0"]).await;
}

#[tokio::test(start_paused = true)]
async fn only_what_was_asked_for_is_reported() {
    let mut host = Host::new().await;
    host.ok("AT+CREG=1").await;
    cover(&host, |coverage| (coverage.cell, coverage.signal_dbm) = (7, -100));
    host.hears(&[]).await;
    for (state, line) in [
        (Service::Roaming, "+CREG: 5"),
        (Service::Searching, "+CREG: 2"),
        (Service::Denied, "+CREG: 3"),
        (Service::None, "+CREG: 0"),
    ] {
        cover(&host, |coverage| coverage.state = state);
        host.hears(&[line]).await;
    }
    host.query("AT+CSQ", "+CSQ: 99,99").await;
}

#[tokio::test(start_paused = true)]
async fn the_radio_takes_a_moment_to_register() {
    let mut host = Host::new().await;
    host.expect("AT+CREG=1;+CFUN=4", &["OK", "+CREG: 0"]).await;
    host.refused("AT+COPS=?", "+CME ERROR: 30").await;
    host.refused("ATD112;", "+CME ERROR: 30").await;
    host.expect("AT+CFUN=1", &["OK", "+CREG: 2"]).await;
    host.query("AT+COPS?", "+COPS: 0").await;
    host.hears_after(200, &["+CREG: 1"]).await;
}

#[tokio::test(start_paused = true)]
async fn names_the_operator_in_each_format_and_character_set() {
    let mut host = Host::new().await;
    host.query("AT+COPS?", r#"+COPS: 0,0,"Test Network",7"#).await;
    host.query("AT+COPS=3,2;+COPS?", r#"+COPS: 0,2,"00101",7"#).await;
    host.query("AT+COPS=?", r#"+COPS: (2,"Test Network","Test","00101",7),,(0-4),(0-2)"#).await;
    host.query(r#"AT+CSCS="UCS2";+COPS=3,1;+COPS?"#, r#"+COPS: 0,1,"0054006500730074",7"#).await;
    cover(&host, |coverage| coverage.state = Service::Roaming);
    host.query("AT+COPS=3,2;+COPS?", r#"+COPS: 0,2,"00102",7"#).await;
}

#[tokio::test(start_paused = true)]
async fn a_manual_choice_holds_even_when_it_fails() {
    let mut host = Host::new().await;
    host.refused(r#"AT+COPS=1,2,"00199""#, "+CME ERROR: 30").await;
    host.expect("AT+COPS?;+CREG?", &["+COPS: 1", "+CREG: 0,0", "OK"]).await;
    host.query(r#"AT+COPS=4,2,"00199";+COPS?"#, r#"+COPS: 0,2,"00101",7"#).await;
    host.query("AT+COPS=2;+COPS?", "+COPS: 2").await;
    host.query(r#"AT+COPS=1,1,"Test";+COPS?"#, r#"+COPS: 1,1,"Test",7"#).await;
}

#[tokio::test(start_paused = true)]
async fn signal_is_scaled_for_each_technology() {
    let mut host = Host::new().await;
    for (technology, scaled) in [
        (Technology::Gsm, "44,99,255,255,255,255,255,255,255"),
        (Technology::Umts, "99,99,44,29,255,255,255,255,255"),
        (Technology::Lte, "99,99,255,255,20,47,255,255,255"),
        (Technology::Nr, "99,99,255,255,255,255,67,63,77"),
    ] {
        cover(&host, |coverage| coverage.technology = technology);
        host.query("AT+CESQ", &format!("+CESQ: {scaled}")).await;
    }
    for (dbm, scaled) in [(-113, "+CSQ: 0,99"), (-51, "+CSQ: 31,99")] {
        cover(&host, |coverage| coverage.signal_dbm = dbm);
        host.query("AT+CSQ", scaled).await;
    }
}

#[tokio::test(start_paused = true)]
async fn indicators_follow_signal_service_and_calls() {
    let mut host = Host::new().await;
    host.query("AT+CMER=3,0,0,1;+CIND?", "+CIND: 4,1,0,0,0,0,0").await;
    cover(&host, |coverage| coverage.signal_dbm = -101);
    host.hears(&["+CIEV: 1,1"]).await;
    host.expect("ATD5550123;", &["OK", "+CIEV: 6,2"]).await;
    host.hears_after(600, &["+CIEV: 6,3", "+CIEV: 3,1", "+CIEV: 6,0"]).await;
    cover(&host, |coverage| coverage.state = Service::None);
    host.hears(&["+CIEV: 1,0", "+CIEV: 2,0", "+CIEV: 3,0", "NO CARRIER"]).await;
}

#[tokio::test(start_paused = true)]
async fn impossible_coverage_changes_nothing() {
    let host = Host::new().await;
    let refusal = host.sim.change_coverage(|coverage| coverage.cell = 1 << 28).unwrap_err();
    assert_eq!(refusal.to_string(), "LTE has no cell 268435456: the highest is 268435455");
    let refusal = host.sim.change_coverage(|coverage| coverage.signal_dbm = 0);
    assert_eq!(refusal, Err(FarSideError::InvalidSignal(0)));
    assert_eq!(host.sim.snapshot().coverage, Coverage::default());
}
