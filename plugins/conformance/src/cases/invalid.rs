//! Arguments that the contract's types allow and its comments do not. Some try to smuggle a second
//! command to the modem, as a stranger's number or a user's typing could.

use ril_wit::Errno::{self, *};
use ril_wit::apn::PdpType;
use ril_wit::call::CallSelector;
use ril_wit::sms::SmsPdu;
use ril_wit::{Request, RequestKind, requests};
use rilhost_sim::identity::{PIN, PUK};

use super::every_request::member;
use crate::bench::{Given, change_pin, dial, enter_pin, enter_puk, set_up, submit};
use crate::case::{Case, case};

pub fn cases() -> Vec<Case> {
    use Given::{InService, Locked, PinBlocked};
    let number = |name, flaw, number: &str| invalid(name, flaw, InService, dial(number), &[]);
    let pin = |name, flaw, pin| invalid(name, flaw, Locked, enter_pin(pin), &[]);
    let puk = |name, flaw, puk, pin| invalid(name, flaw, PinBlocked, enter_puk(puk, pin), &[]);
    let tpdu = |name, flaw, tpdu| {
        let request = requests::SendSms(SmsPdu { smsc: None, tpdu });
        invalid(name, flaw, InService, request, &[InvalidSmsFormat])
    };
    let centre = |name, flaw, centre: &str| {
        let request = requests::SendSms(SmsPdu { smsc: Some(centre.into()), ..submit("Hello") });
        invalid(name, flaw, InService, request, &[InvalidSmscAddress])
    };
    let long_apn = set_up(&"a".repeat(70_000), PdpType::Ipv4);
    vec![
        number("dial-empty", "no number", ""),
        number("dial-words", "words for a number", "call mum"),
        number("dial-too-long", "a number of 2,000 digits", &"5".repeat(2000)),
        number("dial-semicolon", "a command after `;`", "5550123;+CFUN=4"),
        number("dial-line-end", "a command after a line end", "5550123;\rAT+CFUN=4\r"),
        pin("pin-empty", "no PIN", ""),
        pin("pin-too-short", "three digits", "123"),
        pin("pin-too-long", "nine digits", "123456789"),
        pin("pin-letters", "letters", "abcd"),
        pin("pin-quote", "a command after a quote", "1234\";+CFUN=4;+CSCS=\"GSM"),
        puk("puk-too-short", "a PUK of seven digits", "1234567", PIN),
        puk("puk-new-pin-too-short", "a new PIN of three digits", PUK, "123"),
        tpdu("sms-empty", "no TPDU", Vec::new()),
        tpdu("sms-cut-short", "a TPDU that is cut short", submit("Hello").tpdu[..9].to_vec()),
        tpdu("sms-too-long", "a TPDU of 2,000 octets", vec![0x01; 2000]),
        centre("sms-centre-words", "words for a service centre", "no centre!"),
        centre("sms-centre-too-long", "a service centre of 600 digits", &"5".repeat(600)),
        invalid("apn-too-long", "an APN of 70,000 characters", InService, long_apn, &[]),
        case("invalid.new-pin-too-short")
            .rule("`change-sim-pin` with a new PIN of three digits fails, and changes nothing.")
            .needs(&[RequestKind::EnterSimPin, RequestKind::ChangeSimPin])
            .given(Locked)
            .run(async |bench| {
                bench.unlock(PIN).await?;
                bench.settle().await;
                bench.fails_harmlessly(change_pin(PIN, "123"), &[InvalidArguments]).await
            }),
        case("invalid.hangup-index")
            .rule("`hangup` of index 0, 10 or 255 fails, and ends no call.")
            .needs(&[RequestKind::Dial, RequestKind::GetCurrentCalls, RequestKind::Hangup])
            .run(async |bench| {
                bench.talk().await?;
                for index in [0, 10, 255] {
                    let request = requests::Hangup(CallSelector { index });
                    bench
                        .fails_harmlessly(request, &[InvalidArguments, InvalidCallId, InvalidState])
                        .await?;
                }
                Ok(())
            }),
    ]
}

/// A case in which `request` fails with `invalid-arguments`, or with one of its `own` errors.
fn invalid(
    name: &str,
    flaw: &str,
    given: Given,
    request: impl Into<Request>,
    own: &[Errno],
) -> Case {
    let (request, errors) = (request.into(), [&[InvalidArguments], own].concat());
    let kind = request.kind();
    member("invalid", name, kind)
        .rule(format!(
            "`{kind}` with {flaw} fails, changes nothing, and leaves the plugin working."
        ))
        .given(given)
        .run(async move |bench| {
            bench.fails_harmlessly(request.clone(), &errors).await?;
            bench.verify(requests::GetImei).await
        })
}
