use rilhost_sim::{Service, Technology};

use crate::host::*;

const HOME: &str = "12=0100.0100.0454657374";

fn set_signal(host: &Host, dbm: i16) {
    host.sim.change_coverage(|coverage| coverage.signal_dbm = dbm).expect("a valid level");
}

#[tokio::test(start_paused = true)]
async fn the_serving_system_has_other_types_in_an_indication() {
    let (mut host, nas) = Host::of(NAS).await;
    let on_lte = format!("01=01.0101.02.0108 10=01 11=010b {HOME}");
    let response = format!("{on_lte} 1c=feff 1d=3fa10000 21=0203000000 24=c300 27=0100010000");
    host.expect(nas, 0x24, "", &response).await;

    host.sim.change_coverage(|coverage| coverage.cell = 7).unwrap();
    let indication = format!("{on_lte} 1d=feff 1e=07000000 22=0203000000 25=c300 29=0100010000");
    host.hears(&[(nas, 0x24, &indication)]).await;
    set_signal(&host, -100);
    host.hears(&[]).await;

    host.sim.change_coverage(|coverage| coverage.state = Service::Denied).unwrap();
    let denied = format!("01=03.0202.02.0108 11=00 {HOME} 22=0100000001 29=0100010000");
    host.hears(&[(nas, 0x24, &denied)]).await;
    host.sim.change_coverage(|coverage| coverage.state = Service::Searching).unwrap();
    host.hears(&[(nas, 0x24, "01=02.0202.00.0100 11=00 22=0000000000")]).await;
}

#[tokio::test(start_paused = true)]
async fn system_info_goes_only_to_those_who_ask() {
    let (mut host, nas) = Host::of(NAS).await;
    let deaf = host.allocate(NAS).await;
    host.ok(deaf, 0x03, "13=00").await;
    host.ok(nas, 0x03, "13=00 18=01").await;
    host.sim.change_coverage(|coverage| coverage.state = Service::Roaming).unwrap();
    let lte = "19=0103.0103.0101.0100.000000.013fa10000.000000.013030313032ff.01c300";
    host.hears(&[(nas, 0x4E, &format!("12=000000 13=000000 14=020200 {lte} 4c=000000"))]).await;
    host.expect(nas, 0x4D, "", &format!("12=000000 13=000000 14=020200 {lte} 4a=000000")).await;
}

#[tokio::test(start_paused = true)]
async fn signal_info_needs_thresholds_and_comes_when_one_is_crossed() {
    let (mut host, nas) = Host::of(NAS).await;
    host.ok(nas, 0x03, "13=00 19=01").await;
    set_signal(&host, -70);
    host.expect(nas, 0x4F, "", "14=ba.f6.9fff.9600").await;
    host.ok(nas, 0x50, "10=02.a6b0").await;
    set_signal(&host, -80);
    host.hears(&[]).await;
    set_signal(&host, -81);
    host.hears(&[(nas, 0x51, "14=af.f6.94ff.9600")]).await;
    host.sim.change_coverage(|coverage| coverage.technology = Technology::Umts).unwrap();
    host.hears(&[(nas, 0x51, "13=af.1400")]).await;

    host.ok(nas, 0x6C, "1f=1e00").await;
    set_signal(&host, -83);
    host.hears(&[]).await;
    set_signal(&host, -84);
    host.hears(&[(nas, 0x51, "13=ac.1400")]).await;

    host.sim.change_coverage(|coverage| coverage.state = Service::None).unwrap();
    host.fails(nas, 0x4F, "", 74).await;
}

#[tokio::test(start_paused = true)]
async fn the_older_signal_messages() {
    let (mut host, nas) = Host::of(NAS).await;
    host.ok(nas, 0x03, "13=00").await;
    host.expect(nas, 0x20, "", "01=bd08").await;
    host.expect(nas, 0x20, "10=ff00", "01=bd08 11=0100.4308 16=f608 17=9600 18=a2ff").await;
    host.fails(nas, 0x02, "10=00.00", 8).await;
    host.fails(nas, 0x02, "10=01.06.a0a1a2a3a4a5", 19).await;
    host.ok(nas, 0x02, "10=01.01.b0").await;
    set_signal(&host, -90);
    host.hears(&[(nas, 0x02, "10=a608 13=5a08 1a=8bff")]).await;
    host.sim.change_coverage(|coverage| coverage.state = Service::None).unwrap();
    host.hears(&[(nas, 0x02, "10=8000")]).await;
    host.expect(nas, 0x20, "", "01=8000").await;

    host.ok(nas, 0x02, "10=00.01.b0").await;
    host.sim.change_coverage(|coverage| coverage.state = Service::Home).unwrap();
    host.hears(&[]).await;
}

#[tokio::test(start_paused = true)]
async fn a_manual_choice_stands_even_if_the_network_is_not_there() {
    let (mut host, nas) = Host::of(NAS).await;
    host.ok(nas, 0x33, "11=1c00 16=01.0100.0200").await;
    host.expect(nas, 0x34, "", "11=1c00 16=01").await;
    assert_eq!(host.sim.snapshot().registration.state, Service::None);
    host.fails(nas, 0x22, "01=02", 17).await;
    host.ok(nas, 0x22, "01=01").await;
    assert_eq!(host.sim.snapshot().registration.state, Service::Home);

    let dms = host.allocate(DMS).await;
    host.ok(dms, 0x2E, "01=01").await;
    host.fails(nas, 0x21, "", 93).await;
    host.fails(nas, 0x44, "01=0100.0900", 74).await;
}
