//! Receiving text messages, and losing none: `sms.wit`.

use ril_codec::sms::join_text;
use ril_wit::Errno::NoSmsToAck;
use ril_wit::RequestKind::*;
use ril_wit::requests;
use ril_wit::sms::{SmsAcknowledgement, SmsMemory};
use rilhost_sim::{CallState, identity};

use crate::bench::{Given, seconds};
use crate::case::{Case, case};
use crate::finding::same;

const ACCEPT: requests::SmsAcknowledge = requests::SmsAcknowledge(SmsAcknowledgement::Accepted);
/// TP-FCS, TS 23.040 clause 9.2.3.22.
const MEMORY_FULL: u8 = 0xD3;
const UNSPECIFIED: u8 = 0xFF;

pub fn cases() -> Vec<Case> {
    vec![
        case("sms.receive")
            .rule("A message raises `new-sms` once, and no copy is left after `sms-acknowledge`.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.friend_texts("Hello")?;
                bench.receives("Hello").await?;
                seconds(60).await;
                bench.friend_texts("Again")?;
                bench.receives("Again").await
            }),
        case("sms.receive-from-name")
            .rule("A message from a name, in UCS-2, comes as the network sent it.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.try_to("a name texts", |far| far.send_sms("Test Sender", "Привет 😀"))?;
                let message = bench.next_message().await?;
                same("the sender", message.originator.value(), "Test Sender")?;
                same("the text", message.user_data.text().as_deref(), Some("Привет 😀"))
            }),
        case("sms.receive-in-parts")
            .rule("Each part of a long text is raised whole, one at a time.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                let (text, mut parts) = ("The quick brown fox. ".repeat(20), Vec::new());
                bench.friend_texts(&text)?;
                for _ in 0..3 {
                    parts.push(bench.next_message().await?.user_data);
                    bench.accept().await?;
                }
                parts.sort_by_key(|part| part.header.concat().map(|it| it.sequence));
                same("the text", join_text(&parts), Some(text))?;
                bench.messages_kept_become(0).await
            }),
        case("sms.receive-burst")
            .rule("More messages at once than the modem can store are all raised, once each.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                let texts = Vec::from_iter((10..70).map(|number| format!("Text {number}")));
                texts.iter().try_for_each(|text| bench.friend_texts(text))?;
                bench.receives_in_any_order(&texts).await
            }),
        case("sms.kept-until-acknowledged")
            .rule("The plugin neither acknowledges nor deletes a message before `sms-acknowledge`.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.friend_texts("Hello")?;
                bench.is_offered("Hello").await?;
                bench.settle().await;
                bench.messages_kept_become(1).await
            }),
        case("sms.one-at-a-time")
            .rule("A second message waits until the first is acknowledged.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.friend_texts("First")?;
                bench.is_offered("First").await?;
                bench.friend_texts("Second")?;
                seconds(5).await;
                bench.accept().await?;
                bench.receives("Second").await
            }),
        case("sms.refused")
            .rule("A message that the host refuses stays with the network or in storage.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.friend_texts("Hello")?;
                bench.is_offered("Hello").await?;
                bench
                    .send(requests::SmsAcknowledge(SmsAcknowledgement::Refused(UNSPECIFIED)))
                    .await?;
                bench.settle().await;
                bench.messages_kept_become(1).await
            }),
        case("sms.memory-full")
            .rule(
                "A message refused for want of room comes again after `report-sms-memory-status`.",
            )
            .needs(&[SmsAcknowledge, ReportSmsMemoryStatus])
            .run(async |bench| {
                let memory = |available| requests::ReportSmsMemoryStatus(SmsMemory { available });
                bench.friend_texts("Hello")?;
                bench.is_offered("Hello").await?;
                bench
                    .send(requests::SmsAcknowledge(SmsAcknowledgement::Refused(MEMORY_FULL)))
                    .await?;
                bench.send(memory(false)).await?;
                bench.settle().await;
                bench.send(memory(true)).await?;
                bench.receives("Hello").await
            }),
        case("sms.acknowledge-nothing")
            .rule("`sms-acknowledge` with no message fails with `no-sms-to-ack`.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| bench.fails_with(ACCEPT, &[NoSmsToAck]).await.map(drop)),
        case("sms.acknowledge-twice")
            .rule("A second `sms-acknowledge` of one message fails with `no-sms-to-ack`.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.friend_texts("Hello")?;
                bench.receives("Hello").await?;
                bench.fails_with(ACCEPT, &[NoSmsToAck]).await.map(drop)
            }),
        case("sms.acknowledge-late")
            .rule("Messages still come after the host was too slow for the network with one.")
            .needs(&[SmsAcknowledge])
            .run(async |bench| {
                bench.friend_texts("Slow")?;
                bench.is_offered("Slow").await?;
                seconds(40).await;
                let _ = bench.attempt(ACCEPT).await;
                bench.friend_texts("Next")?;
                bench.receives_perhaps_after("Slow", "Next").await
            }),
        case("sms.stored-before-start")
            .rule("A message that the modem stored while no host was there is raised.")
            .needs(&[SmsAcknowledge])
            .given(Given::TextStored("Earlier"))
            .run(async |bench| bench.receives("Earlier").await),
        case("sms.stored-settled-with-radio-off")
            .rule("A stored message can be acknowledged with the radio off.")
            .needs(&[SmsAcknowledge])
            .given(Given::TextStored("Earlier"))
            .run(async |bench| {
                bench.is_offered("Earlier").await?;
                bench.power(false).await?;
                bench.accept().await?;
                bench.messages_kept_become(0).await
            }),
        case("sms.after-radio-on")
            .rule("A message that waited for the radio is raised when that comes on.")
            .needs(&[SmsAcknowledge])
            .given(Given::RadioOff)
            .run(async |bench| {
                bench.friend_texts("Hello")?;
                bench.power(true).await?;
                bench.receives("Hello").await
            }),
        case("sms.after-unlock")
            .rule("Messages are raised once a card that was locked at the start has its PIN.")
            .needs(&[SmsAcknowledge, EnterSimPin])
            .given(Given::Locked)
            .run(async |bench| {
                bench.friend_texts("Hello")?;
                bench.unlock(identity::PIN).await?;
                bench.receives("Hello").await
            }),
        case("sms.during-call")
            .rule("A message comes during a call, and disturbs neither.")
            .needs(&[SmsAcknowledge, Dial, GetCurrentCalls])
            .run(async |bench| {
                bench.talk().await?;
                bench.friend_texts("Hello")?;
                bench.receives("Hello").await?;
                bench.calls_become(&[CallState::Active]).await
            }),
    ]
}
