use rilhost_sim::{CardState, Service};

use crate::host::Host;

#[tokio::test(start_paused = true)]
async fn the_files_hold_the_identity() {
    let mut host = Host::new().await;
    host.query("AT+CIMI", "001010005550100").await;
    host.query("AT+CNUM", r#"+CNUM: "Own number","+15550100",145"#).await;
    for (command, data) in [
        ("176,12258,0,0,10", "980001010050551000F2"),
        (r#"176,28423,0,0,9,,"3F007FFF""#, "080910100050551000"),
        ("176,28589,0,3,1", "02"),
        ("176,28486,0,0,0", "01546573742053494DFFFFFFFFFFFFFFFF"),
        ("178,28480,1,4,30", "4F776E206E756D626572FFFFFFFFFFFF059151551000FFFFFFFFFFFFFFFF"),
        ("192,28480", "621782054221001E0283026F408A01058C0303FF108002003C"),
    ] {
        host.query(&format!("AT+CRSM={command}"), &format!("+CRSM: 144,0,\"{data}\"")).await;
    }
}

#[tokio::test(start_paused = true)]
async fn the_card_refuses_with_status_words() {
    let mut host = Host::new().await;
    for (command, status) in [
        ("176,28000,0,0,1", "106,130"),
        (r#"176,28423,0,0,9,,"3F00""#, "106,130"),
        ("176,12258,0,0,11", "103,0"),
        ("176,12258,0,10,1", "107,0"),
        ("176,28480,0,0,1", "105,129"),
        ("178,28480,3,4,30", "106,131"),
        ("178,28480,1,4,28", "103,0"),
        (r#"214,28589,0,0,1,"00""#, "105,130"),
    ] {
        host.query(&format!("AT+CRSM={command}"), &format!("+CRSM: {status}")).await;
    }
    host.refused("AT+CRSM=176,12258", "ERROR").await;
}

#[tokio::test(start_paused = true)]
async fn a_locked_card_gives_little_away_until_its_pin_is_entered() {
    let mut host = Host::locked("4321").await;
    host.query("AT+CPIN?", "+CPIN: SIM PIN").await;
    host.refused("AT+CIMI", "+CME ERROR: 11").await;
    host.refused("ATD5550123;", "+CME ERROR: 11").await;
    host.refused("AT+CNMI=2,1", "+CMS ERROR: 311").await;
    host.query("AT+CRSM=176,28423,0,0,9", "+CRSM: 105,130").await;
    host.query("AT+CRSM=176,12258,0,0,1", r#"+CRSM: 144,0,"98""#).await;

    host.refused(r#"AT+CPIN="12""#, "+CME ERROR: 50").await;
    host.refused(r#"AT+CPIN="4321","""#, "+CME ERROR: 50").await;
    host.refused(r#"AT+CPIN="0000""#, "+CME ERROR: 16").await;
    host.query(r#"AT+CPINR="SIM PIN""#, "+CPINR: SIM PIN,2,3").await;

    host.expect(r#"AT+CREG=1;+CPIN="4321""#, &["OK", "+CPIN: READY", "+CREG: 2"]).await;
    host.hears_after(200, &["+CREG: 1"]).await;
    host.expect("AT+CPINR", &["+CPINR: SIM PIN,3,3", "+CPINR: SIM PUK,10,10", "OK"]).await;
    host.refused(r#"AT+CPIN="4321""#, "+CME ERROR: 3").await;
}

async fn block_pin(host: &mut Host) {
    for _ in 0..2 {
        host.refused(r#"AT+CPIN="0000""#, "+CME ERROR: 16").await;
    }
    host.expect(r#"AT+CPIN="0000""#, &["+CME ERROR: 16", "+CPIN: SIM PUK"]).await;
}

#[tokio::test(start_paused = true)]
async fn the_puk_sets_a_new_pin() {
    let mut host = Host::locked("4321").await;
    block_pin(&mut host).await;
    host.refused(r#"AT+CPIN="4321""#, "+CME ERROR: 12").await;
    host.expect(r#"AT+CPIN="12345678","5555""#, &["OK", "+CPIN: READY"]).await;
    host.ok(r#"AT+CLCK="SC",0,"5555""#).await;
}

#[tokio::test(start_paused = true)]
async fn ten_wrong_puks_end_the_card() {
    let mut host = Host::locked("4321").await;
    block_pin(&mut host).await;
    for _ in 0..10 {
        assert_eq!(host.lines("AT+CPIN=\"00000000\",\"5555\"\r").await[0], "+CME ERROR: 16");
    }
    host.refused(r#"AT+CPIN="12345678","5555""#, "+CME ERROR: 13").await;
    assert_eq!(host.sim.snapshot().sim.state, CardState::Blocked);
}

#[tokio::test(start_paused = true)]
async fn an_enabled_pin_is_asked_for_whenever_the_card_lost_power() {
    let mut host = Host::new().await;
    host.refused(r#"AT+CPWD="SC","1234","9999""#, "+CME ERROR: 3").await;
    host.ok(r#"AT+CLCK="SC",1,"1234";+CPWD="SC","1234","9999""#).await;
    host.query(r#"AT+CLCK="SC",2"#, "+CLCK: 1").await;
    host.query("AT+CFUN=4;+CPIN?", "+CPIN: READY").await;

    host.expect("AT+CFUN=0", &["OK", "+CPIN: NOT READY"]).await;
    host.refused("AT+CPIN?", "+CME ERROR: 13").await;
    host.expect("AT+CFUN=1", &["OK", "+CPIN: SIM PIN"]).await;
    host.expect(r#"AT+CPIN="9999""#, &["OK", "+CPIN: READY"]).await;
    host.sim.reboot();
    host.hears(&["RDY", "+CPIN: SIM PIN"]).await;
}

#[tokio::test(start_paused = true)]
async fn pulling_the_card_ends_service_and_calls() {
    let mut host = Host::new().await;
    host.ok("AT+CREG=1;D5550123;").await;
    host.sim.remove_card();
    host.hears(&["+CPIN: NOT READY", "NO CARRIER", "+CREG: 0"]).await;
    host.refused("AT+CPIN?", "+CME ERROR: 10").await;
    host.refused("AT+CRSM=176,12258,0,0,10", "+CME ERROR: 10").await;
    host.refused("AT+CMGS=20", "+CMS ERROR: 310").await;

    host.sim.insert_card();
    host.hears_after(200, &["+CPIN: READY", "+CREG: 2", "+CREG: 1"]).await;
    assert_eq!(host.sim.snapshot().registration.state, Service::Home);
}
