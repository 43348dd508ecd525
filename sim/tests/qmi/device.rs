use rilhost_sim::{Radio, identity};

use crate::host::*;

#[tokio::test(start_paused = true)]
async fn gives_its_identity() {
    let (mut host, dms) = Host::of(DMS).await;
    for (message, text) in
        [(0x21, identity::MANUFACTURER), (0x22, identity::MODEL), (0x23, identity::REVISION)]
    {
        host.expect(dms, message, "", &format!("01={}", hex::encode(text))).await;
    }
    host.expect(dms, 0x25, "", &format!("11={} 13=3031", hex::encode(identity::IMEI))).await;
}

#[tokio::test(start_paused = true)]
async fn reports_the_operating_mode_to_those_who_ask() {
    let (mut host, dms) = Host::of(DMS).await;
    let other = host.allocate(DMS).await;
    host.ok(dms, 0x01, "14=01").await;
    for (mode, radio) in [("01", Radio::Off), ("06", Radio::Off), ("00", Radio::On)] {
        host.ok(other, 0x2E, &format!("01={mode}")).await;
        host.hears(&[(dms, 0x01, &format!("14={mode}"))]).await;
        host.expect(dms, 0x2D, "", &format!("01={mode}")).await;
        assert_eq!(host.sim.snapshot().radio, radio);
    }
    host.fails(dms, 0x2E, "01=09", 48).await;

    host.release(dms).await;
    assert_eq!(host.allocate(DMS).await, dms);
    host.ok(dms, 0x2E, "01=01").await;
    host.hears(&[]).await;
}

#[tokio::test(start_paused = true)]
async fn only_a_reset_leaves_offline() {
    let (mut host, dms) = Host::of(DMS).await;
    host.ok(dms, 0x2E, "01=03").await;
    host.fails(dms, 0x2E, "01=00", 60).await;
    host.ok(dms, 0x2E, "01=04").await;
    host.hears(&[(CTL, 0x27, "")]).await;
    let dms = host.allocate(DMS).await;
    host.expect(dms, 0x2D, "", "01=00").await;
}
