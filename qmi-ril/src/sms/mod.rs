//! Text messages: sending here, and receiving in [`inbox`].

mod inbox;

pub use inbox::{Inbox, acknowledge, run};
use ril_codec::sms::{self, Address};
use ril_sdk::wit::sms::{SmsMemory, SmsPdu, SmsSent};
use ril_sdk::wit::{Errno, Failure, FailureDetail};

use crate::card;
use crate::error::{Answer, Error, code};
use crate::messages::wms;
use crate::modem::Modem;
use crate::wire::{Bytes, Service};

/// The longest SMS-SUBMIT, TS 23.040 clause 9.2.2.2.
const MAX_TPDU: usize = 164;
const KEEP_LINK_SECONDS: u8 = 5;
/// The RP causes that TS 24.011 table 8.4 classes as temporary.
const TEMPORARY_CAUSES: [u16; 5] = [27, 38, 41, 42, 47];

pub async fn send(modem: &Modem, pdu: SmsPdu) -> Result<SmsSent, Failure> {
    submit(modem, pdu, None).await
}

pub async fn send_expecting_more(modem: &Modem, pdu: SmsPdu) -> Result<SmsSent, Failure> {
    submit(modem, pdu, Some(KEEP_LINK_SECONDS)).await
}

async fn submit(
    modem: &Modem,
    pdu: SmsPdu,
    keep_link_seconds: Option<u8>,
) -> Result<SmsSent, Failure> {
    let centre = match pdu.smsc.map(|number| number.parse::<Address>()) {
        Some(Ok(centre)) if !centre.is_alphanumeric() => Some(centre),
        Some(_) => return Err(Errno::InvalidSmscAddress.into()),
        None => None,
    };
    if !(1..=MAX_TPDU).contains(&pdu.tpdu.len()) {
        return Err(Errno::InvalidSmsFormat.into());
    }
    let raw_data = Bytes::new(sms::join_smsc(centre.as_ref(), &pdu.tpdu));
    let message = wms::Outgoing { format: wms::GSM_FORMAT, raw_data };
    let client = modem.link.client(Service::WMS)?;
    let response = modem.link.exchange(client, wms::Submit { message, keep_link_seconds }).await;
    match response.verdict {
        Ok(()) => {
            Ok(SmsSent { reference: response.reply.and_then(|it| it.reference), ack_tpdu: None })
        }
        Err(error) => Err(send_failure(error, response.reply)),
    }
}

fn send_failure(error: Error, reply: Option<wms::Submitted>) -> Failure {
    use code::*;
    let (cause, permanent) = reply.map_or((None, None), |it| (it.cause, it.permanent));
    if let Some(wms::SendCause { rp_cause, tp_cause }) = cause {
        let permanent = permanent.unwrap_or(!TEMPORARY_CAUSES.contains(&rp_cause));
        let errno = if permanent { Errno::NetworkReject } else { Errno::SmsSendFailRetry };
        // TS 27.005 clause 3.2.5 has RP causes below 128, and TP causes from there on.
        let cause = if tp_cause >= 0x80 { tp_cause.into() } else { rp_cause };
        return errno.with(FailureDetail::SmsCause(cause));
    }
    error.named(match error {
        Error::Refused(SMS_NOT_SENT | SMS_NOT_DELIVERED) if permanent != Some(true) => {
            Errno::SmsSendFailRetry
        }
        Error::Refused(SMS_NOT_SENT | SMS_NOT_DELIVERED | SMS_CAUSE) => Errno::NetworkErr,
        Error::Refused(NETWORK_NOT_READY | NO_NETWORK) => Errno::NetworkNotReady,
        Error::Refused(SMS_ENCODING | BAD_TPDU_TYPE) => Errno::InvalidSmsFormat,
        Error::Refused(BAD_SMSC) => Errno::InvalidSmscAddress,
        Error::Refused(FDN) => Errno::FdnCheckFailure,
        Error::Refused(INTERNAL) => Errno::ModemErr,
        _ => return card::failure(error),
    })
}

pub async fn centre(modem: &Modem) -> Result<Option<String>, Failure> {
    let centre = match modem.link.ask(wms::GetCentre {}).await {
        Err(Error::Refused(code::NOT_PROVISIONED | code::NO_ENTRY)) => return Ok(None),
        reply => reply.map_err(card::failure)?.centre,
    };
    let type_of_address = centre.r#type.leading_digits().parse().unwrap_or(129);
    let address = centre.digits.trimmed().map(|digits| Address::new(&digits, type_of_address));
    Ok(address.transpose().map_err(|_| Errno::InvalidResponse)?.map(|it| it.to_string()))
}

pub async fn report_memory(modem: &Modem, memory: SmsMemory) -> Result<(), Failure> {
    if memory.available {
        modem.inbox.offer_refused_again();
    }
    match modem.link.ask(wms::SetMemory { available: memory.available }).await.done() {
        // Messages wait in the modem's storage, and the modem tells the network how full that is.
        Err(Error::Refused(_)) => Ok(()),
        told => Ok(told?),
    }
}
