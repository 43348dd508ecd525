use rilhost_sim::{Options, identity};

use crate::host::*;

const IMSI_FILE: &str = "01=0000 02=076f.04.003fff7f";
const MSISDN_FILE: &str = "01=0000 02=406f.04.003fff7f";

async fn locked(service: u8) -> (Host, Client) {
    Host::with(Options { pin: "4711".parse().ok(), ..Options::default() }, service).await
}

/// The card status with the USIM in `state`, and its PIN's state and tries.
fn usim(state: &str, pin: &str) -> String {
    format!(
        "10=0000ffffffffffff.01.0100000000.01.02{state}020b0000.07a0000000871002.00.{pin}.000000"
    )
}

fn pins(digits: &[&str]) -> String {
    format!("01=0600 02=01{}", String::from_iter(digits.iter().map(|pin| counted(pin))))
}

#[tokio::test(start_paused = true)]
async fn wrong_pins_block_the_card_and_the_puk_frees_it() {
    let (mut host, uim) = locked(UIM).await;
    host.expect(uim, 0x2F, "", &usim("02", "01030a")).await;
    host.expect(uim, 0x2E, "01=07000000", "10=01000000").await;
    host.fails(uim, 0x26, &pins(&["12"]), 48).await;
    for (error, tries) in [(12, "10=020a"), (12, "10=010a"), (35, "10=000a")] {
        host.fails_with(uim, 0x26, &pins(&["0000"]), error, tries).await;
    }
    host.hears(&[(uim, 0x32, &usim("03", "04000a"))]).await;
    host.fails_with(uim, 0x26, &pins(&["4711"]), 35, "10=000a").await;
    host.fails_with(uim, 0x27, &pins(&["00000000", "2222"]), 12, "10=0009").await;
    host.ok(uim, 0x27, &pins(&[identity::PUK, "2222"])).await;
    host.hears(&[(uim, 0x32, &usim("07", "02030a"))]).await;
    host.ok(uim, 0x28, &pins(&["2222", "3333"])).await;
    host.ok(uim, 0x25, &format!("01=0600 02=01.00{}", counted("3333"))).await;
    host.fails_with(uim, 0x26, &pins(&["3333"]), 82, "10=030a").await;
}

#[tokio::test(start_paused = true)]
async fn reads_files() {
    let (mut host, uim) = locked(UIM).await;
    let read_imsi = format!("{IMSI_FILE} 03=0000.0000");
    host.fails_with(uim, 0x20, &read_imsi, 82, "10=6982").await;
    host.ok(uim, 0x26, &pins(&["4711"])).await;
    host.expect(uim, 0x20, &read_imsi, "10=9000 11=0900.080910100050551000").await;
    host.expect(uim, 0x20, "01=0600 02=e22f.02.003f 03=0100.0200", "10=9000 11=0200.0001").await;

    let (_, attributes) = host.ask(uim, 0x24, MSISDN_FILE).await;
    assert!(attributes.starts_with("10=9000 11=3c00406f021e000200040100"), "{attributes}");
    let free = format!("10=9000 11=1e00{}", "ff".repeat(30));
    host.expect(uim, 0x21, &format!("{MSISDN_FILE} 03=0200.1e00"), &free).await;

    host.fails_with(uim, 0x21, &format!("{MSISDN_FILE} 03=0300.1e00"), 48, "10=6a83").await;
    host.fails_with(uim, 0x24, "01=0000 02=076f.02.003f", 80, "10=6a82").await;
    host.fails(uim, 0x24, "01=0700 02=e22f.02.003f", 48).await;
    host.fails(uim, 0x20, IMSI_FILE, 17).await;
    host.hears(&[]).await;
}

#[tokio::test(start_paused = true)]
async fn an_empty_slot() {
    let (mut host, uim) = Host::of(UIM).await;
    host.sim.remove_card();
    host.expect(uim, 0x2F, "", "10=ffffffffffffffff.01.0000000000.00").await;
    host.fails(uim, 0x24, IMSI_FILE, 102).await;
    host.fails(uim, 0x26, &pins(&["1234"]), 102).await;
}

#[tokio::test(start_paused = true)]
async fn dms_reaches_the_card_too() {
    let (mut host, dms) = locked(DMS).await;
    host.ok(dms, 0x01, "12=01 15=01").await;
    host.expect(dms, 0x2B, "", "11=01030a 12=000000").await;
    host.expect(dms, 0x44, "", "01=01").await;
    host.expect(dms, 0x3C, "", &format!("01={}", hex::encode(identity::ICCID))).await;
    host.fails(dms, 0x43, "", 37).await;
    host.ok(dms, 0x28, &format!("01=01{}", counted("4711"))).await;
    host.hears(&[(dms, 0x01, "11=02030a 15=00")]).await;
    host.expect(dms, 0x43, "", &format!("01={}", hex::encode(identity::IMSI))).await;
    host.sim.remove_card();
    host.hears(&[(dms, 0x01, "11=00030a 15=02")]).await;
}
