//! Sending text messages: `sms.wit`.

use ril_codec::sms::StatusReport;
use ril_wit::RequestKind::*;
use ril_wit::sms::SmsPdu;
use ril_wit::sms::Unsolicited::NewSmsStatusReport;
use ril_wit::{Unsolicited, requests};
use rilhost_sim::{Service, identity};

use crate::bench::{FRIEND, STRANGER, submit, submit_parts};
use crate::case::{Case, case};
use crate::finding::{given, same, same_if_given};

pub fn cases() -> Vec<Case> {
    vec![
        case("sms.send").rule("`send-sms` sends the message, once.").needs(&[SendSms]).run(
            async |bench| {
                bench.send_text("Hello").await?;
                bench.settle().await;
                bench.friend_has(&["Hello"])
            },
        ),
        case("sms.send-longest")
            .rule("A message with all 140 octets of user data is sent whole.")
            .needs(&[SendSms])
            .run(async |bench| bench.send_text(&"0123456789".repeat(16)).await),
        case("sms.send-any-octets")
            .rule(
                "Octets that mean something on a serial line, such as 00, 0D, 1A and 1B, are sent \
                 as they are.",
            )
            .needs(&[SendSms])
            .run(async |bench| bench.send_text("КЛ\r\nĚě 😀").await),
        case("sms.send-in-parts")
            .rule("Parts sent with `send-sms-expect-more` and a last `send-sms` make one text.")
            .needs(&[SendSms, SendSmsExpectMore])
            .run(async |bench| {
                let text = "The quick brown fox. ".repeat(20);
                let mut parts = submit_parts(&text, false);
                let last = parts.split_off(parts.len() - 1).remove(0);
                for (part, reference) in parts.into_iter().zip(1..) {
                    let sent = bench.send(requests::SendSmsExpectMore(part)).await?;
                    same_if_given("the reference", sent.reference, reference)?;
                }
                bench.send(requests::SendSms(last)).await?;
                bench.friend_has(&[&text])
            }),
        case("sms.send-reference")
            .rule("`send-sms` gives the reference that the modem chose, not the TPDU's own.")
            .needs(&[SendSms])
            .run(async |bench| {
                for reference in 1..=3 {
                    let sent = bench.send(requests::SendSms(submit("Hello"))).await?;
                    same("the reference", sent.reference, Some(reference))?;
                }
                Ok(())
            }),
        case("sms.send-together")
            .rule("Two messages that are sent at once both arrive.")
            .needs(&[SendSms])
            .run(async |bench| {
                let send = || bench.send(requests::SendSms(submit("Hello")));
                tokio::try_join!(send(), send())?;
                bench.friend_has(&["Hello", "Hello"])
            }),
        case("sms.send-through-named-centre")
            .rule("A message goes through the service centre that it names, and no other.")
            .needs(&[SendSms])
            .run(async |bench| {
                let through = |centre: &str| {
                    requests::SendSms(SmsPdu { smsc: Some(centre.into()), ..submit("Hello") })
                };
                bench.is_refused_harmlessly(through(STRANGER)).await?;
                bench.send(through(identity::SERVICE_CENTRE)).await?;
                bench.friend_has(&["Hello"])
            }),
        case("sms.send-without-service")
            .rule("Without coverage `send-sms` fails, and the plugin does not send it later.")
            .needs(&[SendSms])
            .run(async |bench| {
                bench.change_coverage(|now| now.state = Service::None)?;
                bench.settle().await;
                bench.is_refused(requests::SendSms(submit("Lost"))).await?;
                bench.change_coverage(|now| now.state = Service::Home)?;
                bench.settle().await;
                bench.send_text("Hello").await
            }),
        case("sms.status-report")
            .rule(
                "A status report is raised with its message's reference, and settled like a \
                 message.",
            )
            .needs(&[SendSms, SmsAcknowledge])
            .run(async |bench| {
                let sent =
                    bench.send(requests::SendSms(submit_parts("Hello", true).remove(0))).await?;
                let pick = |message: &Unsolicited| match message {
                    Unsolicited::Sms(NewSmsStatusReport(pdu)) => {
                        Some(StatusReport::decode(&pdu.tpdu))
                    }
                    _ => None,
                };
                let report = bench.take("new-sms-status-report", pick).await?;
                let report = given("an SMS-STATUS-REPORT in the TPDU", report.ok())?;
                same("the recipient", report.recipient.to_string(), FRIEND)?;
                same_if_given("the reference", sent.reference, u16::from(report.reference))?;
                bench.accept().await?;
                bench.messages_kept_become(0).await
            }),
        case("sms.service-centre")
            .rule("`get-smsc-address` gives the default service centre, with its `+`.")
            .needs(&[GetSmscAddress])
            .run(async |bench| bench.verify(requests::GetSmscAddress).await),
    ]
}
