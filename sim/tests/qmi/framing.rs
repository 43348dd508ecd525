use std::time::Duration;

use proptest::prelude::*;
use rilhost_sim::{Options, Port, Simulator};
use tokio::io::AsyncWriteExt;
use tokio::time::sleep;

use crate::host::*;

const SYNC: &str = "010b00000000000127000000";
const SYNCED: &str = "01120080000001012700070002040000000000";

async fn raw(host: &mut Host, bytes: &str) -> String {
    hex::encode(host.raw(&hex::decode(bytes).expect("hexadecimal")).await)
}

#[tokio::test(start_paused = true)]
async fn frames_may_be_split_or_joined_but_each_such_write_is_counted() {
    let mut host = Host::on(Simulator::default());
    assert_eq!(raw(&mut host, SYNC).await, SYNCED);
    assert_eq!(host.sim.snapshot().qmi.misframed_writes, 0);

    assert_eq!(raw(&mut host, &SYNC[..6]).await, "");
    assert_eq!(raw(&mut host, &SYNC[6..]).await, SYNCED);
    assert_eq!(raw(&mut host, &SYNC.repeat(2)).await, SYNCED.repeat(2));
    assert_eq!(host.sim.snapshot().qmi.misframed_writes, 3);
}

#[tokio::test(start_paused = true)]
async fn whole_writes_are_not_counted_when_the_stream_cuts_them() {
    let sim = Simulator::default();
    let mut port = sim.connect(Port::Qmi);
    let long = frame(CTL, 1, 0x21, &format!("10={}", "00".repeat(3000)));
    for _ in 0..5 {
        port.write_all(&long).await.unwrap();
    }
    sleep(Duration::from_millis(1)).await;
    assert_eq!((sim.commands_served(), sim.snapshot().qmi.misframed_writes), (5, 0));
}

#[tokio::test(start_paused = true)]
async fn finds_the_next_frame_after_garbage() {
    let mut host = Host::on(Simulator::default());
    let too_long = "01ffff00000000012700f4ff";
    let lengths_disagree = "010c00000000000127000000";
    for garbage in ["41540d", "010101", too_long, lengths_disagree, SYNCED] {
        assert_eq!(raw(&mut host, &format!("{garbage}{SYNC}")).await, SYNCED, "{garbage}");
    }
    let whole = frame(CTL, 1, 0x22, "01=02 10=0000");
    for length in 1..whole.len() {
        assert_eq!(host.raw(&whole[..length]).await, b"");
        assert_eq!(raw(&mut host, SYNC).await, SYNCED, "after {length} bytes");
    }
}

#[tokio::test(start_paused = true)]
async fn refuses_bad_requests() {
    let (mut host, dms) = Host::of(DMS).await;
    host.fails(dms, 0x5555, "", 71).await;
    host.fails(CTL, 0x5555, "", 71).await;
    for stranger in [Client(DMS, 2), Client(DMS, 255), Client(NAS, 1), Client(99, 1), Client(0, 1)]
    {
        host.fails(stranger, 0x21, "", 7).await;
    }
    host.fails(dms, 0x2E, "", 17).await;
    for malformed in ["01=", "01=0000", "01=00 01=00"] {
        host.fails(dms, 0x2E, malformed, 1).await;
    }
    host.expect(dms, 0x2D, "7f=0102", "01=00").await;

    let tlv_overruns = "010f0000000000012200040001090002";
    assert!(raw(&mut host, tlv_overruns).await.ends_with("02040001000100"));
    assert!(hex::encode(host.raw(&frame(dms, 0, 0x2D, "")).await).ends_with("02040001000600"));
}

#[tokio::test(start_paused = true)]
async fn clients_run_out_and_outlive_their_host() {
    let (mut host, first) = Host::of(NAS).await;
    for id in 2..=8 {
        assert_eq!(host.allocate(NAS).await, Client(NAS, id));
    }
    let sim = host.sim.clone();
    drop(host);
    let mut host = Host::on(sim);
    host.fails(CTL, 0x22, "01=03", 5).await;
    host.fails(CTL, 0x22, "01=63", 31).await;

    host.release(first).await;
    host.fails(CTL, 0x23, "01=03.01", 7).await;
    host.fails(first, 0x24, "", 7).await;
    assert_eq!(host.sim.snapshot().qmi.clients, 7);
    host.ok(CTL, 0x27, "").await;
    assert_eq!(host.sim.snapshot().qmi.clients, 0);
}

#[tokio::test(start_paused = true)]
async fn a_reboot_drops_every_client_and_says_only_sync() {
    let (mut host, nas) = Host::of(NAS).await;
    host.sim.reboot();
    host.hears_after(1000, &[(CTL, 0x27, "")]).await;
    host.fails(nas, 0x24, "", 7).await;
}

#[tokio::test(start_paused = true)]
async fn a_legacy_modem_lacks_uim_and_the_newer_nas_messages() {
    let (mut host, nas) = Host::with(Options { legacy_qmi: true, pin: None }, NAS).await;
    let versions =
        "01=07.0001000500.0101002400.0201000e00.0301000400.0501000a00.0901000100.1a01001000";
    host.expect(CTL, 0x21, "", versions).await;
    host.fails(CTL, 0x22, "01=0b", 31).await;
    for message in [0x4D, 0x4F, 0x50, 0x6C] {
        host.fails(nas, message, "", 71).await;
    }
    host.ok(nas, 0x03, "13=00 18=01").await;
    host.sim.change_coverage(|coverage| coverage.cell = 1).unwrap();
    host.hears(&[]).await;
}

fn any_fields() -> impl Strategy<Value = String> {
    let byte = prop_oneof![4 => 0..4u8, 1 => any::<u8>()];
    let kind = prop_oneof![1..4u8, 0x10..0x1Du8];
    prop::collection::btree_map(kind, prop::collection::vec(byte, 0..7), 0..4).prop_map(|fields| {
        fields.iter().map(|(kind, value)| format!("{kind:02x}={} ", hex::encode(value))).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn every_request_gets_one_response_whatever_it_holds_or_follows(
        requests in prop::collection::vec((0..7usize, 0..0x52u16, any_fields()), 100),
        garbage in prop::collection::vec(any::<u8>(), 0..200),
    ) {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        runtime.enable_time().start_paused(true).build()?.block_on(async {
            let (mut host, mut clients) = (Host::on(Simulator::default()), Vec::new());
            host.raw(&garbage).await;
            for service in [WDS, DMS, NAS, WMS, VOICE, UIM, WDA] {
                clients.push(host.allocate(service).await);
            }
            for (client, message, fields) in requests {
                host.ask(clients[client], message, &fields).await;
            }
        });
    }
}
