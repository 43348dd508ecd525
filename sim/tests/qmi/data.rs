use rilhost_sim::Service;

use crate::host::*;

#[tokio::test(start_paused = true)]
async fn a_session_starts_gives_its_settings_and_stops() {
    let (mut host, wds) = Host::of(WDS).await;
    let other = host.allocate(WDS).await;
    host.fails(wds, 0x2D, "", 15).await;
    host.fails_with(wds, 0x20, "14=6e6f", 14, "10=f503 11=0600.1b00").await;
    host.expect(wds, 0x20, &format!("14={}", hex::encode("internet")), "01=01000000").await;
    host.hears(&[(wds, 0x22, "01=0200 12=04")]).await;
    host.fails_with(wds, 0x20, "", 26, "01=00000000").await;
    host.expect(wds, 0x22, "", "01=02").await;
    host.expect(wds, 0x2D, "10=00230000", "1e=020200c0 20=010200c0 21=00ffffff 29=96050000").await;

    host.fails(other, 0x21, "01=01000000", 9).await;
    host.ok(wds, 0x01, "17=01").await;
    host.ok(wds, 0x21, "01=01000000").await;
    host.hears(&[(wds, 0x22, "01=0100 10=0200 11=0300.d007 12=04"), (wds, 0x01, "1f=02")]).await;
    assert_eq!(host.sim.snapshot().sessions, []);
}

#[tokio::test(start_paused = true)]
async fn a_session_ends_with_its_client_or_the_coverage() {
    let (mut host, v4) = Host::of(WDS).await;
    let v6 = host.allocate(WDS).await;
    host.ok(v6, 0x4D, "01=06").await;
    host.expect(v4, 0x20, "", "01=01000000").await;
    host.expect(v6, 0x20, "", "01=02000000").await;
    host.expect(v6, 0x2D, "10=00010000", "25=20010db8000000000000000000000002.40").await;
    host.release(v4).await;
    assert_eq!(host.sim.snapshot().sessions.len(), 1);

    host.indications().await;
    host.sim.change_coverage(|coverage| coverage.state = Service::None).unwrap();
    host.hears(&[(v6, 0x22, "01=0100 10=0300 11=0300.d107 12=06")]).await;
    host.fails_with(v6, 0x20, "", 14, "10=0300 11=0300.d107").await;
}

#[tokio::test(start_paused = true)]
async fn profiles_name_the_apn_and_survive_a_reboot() {
    let (mut host, wds) = Host::of(WDS).await;
    host.expect(wds, 0x27, "01=00 14=6e6f", "01=0002").await;
    host.sim.reboot();
    host.sim.wait_for(|now| now.registration.attached).await;
    let wds = host.allocate(WDS).await;
    host.expect(wds, 0x2B, "01=0002", "10= 11=03 14=6e6f 1b= 1c= 1d=00").await;
    assert_eq!(host.ask(wds, 0x20, "31=02").await.0, 14);
    host.fails(wds, 0x28, "01=0002 11=07", 48).await;
    host.ok(wds, 0x28, "01=0002 14=").await;
    host.expect(wds, 0x20, "31=02", "01=01000000").await;
    host.ok(wds, 0x29, "01=0002").await;
    host.fails(wds, 0x2B, "01=0002", 10).await;
}

#[tokio::test(start_paused = true)]
async fn both_data_format_requests_set_the_same_framing() {
    let (mut host, wda) = Host::of(WDA).await;
    let raw_ip = "10=00 11=02000000 12=00000000 13=00000000";
    host.expect(wda, 0x20, "11=02000000 12=05000000", raw_ip).await;
    host.expect(CTL, 0x26, "01=00 10=0100", "10=0100").await;
    host.expect(wda, 0x21, "", &raw_ip.replace("11=02", "11=01")).await;
    host.fails(CTL, 0x26, "01=00 10=0300", 45).await;
}
