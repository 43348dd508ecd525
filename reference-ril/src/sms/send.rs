//! Sending: +CMGS, clause 4.3.

use std::time::Duration;

use ril_codec::sms::{Address, join_smsc};
use ril_sdk::Ticket;
use ril_sdk::at::{Command, Error, Line, cme, cms};
use ril_sdk::wit::sms::{SmsPdu, SmsSent};
use ril_sdk::wit::{Errno, Failure};

use super::select_pdu_mode;
use crate::modem::Modem;
use crate::sim::Card;

/// One modem was seen to take 135 seconds.
const TIMEOUT: Duration = Duration::from_secs(240);

/// The longest SMS-SUBMIT, TS 23.040 clause 9.2.2.2.
const MAX_TPDU_OCTETS: u8 = 164;

pub async fn send(modem: &Modem, message: SmsPdu, ticket: &Ticket) -> Result<SmsSent, Failure> {
    let command = command(&message)?;
    // In text mode, the modem would take the length for a phone number.
    if !modem.sms.in_pdu_mode.get() {
        select_pdu_mode(modem).await.map_err(failure)?;
    }
    ticket.ack();
    let reply = modem.send(command).await.map_err(failure)?;
    Ok(reply.line().map_or(SmsSent { reference: None, ack_tpdu: None }, parse_sent))
}

pub async fn send_and_keep_link(
    modem: &Modem,
    message: SmsPdu,
    ticket: &Ticket,
) -> Result<SmsSent, Failure> {
    // This lapses by itself a few seconds after the last message (clause 3.5.6).
    modem.try_send("AT+CMMS=1").await?;
    send(modem, message, ticket).await
}

fn command(message: &SmsPdu) -> Result<Command, Errno> {
    let smsc = match message.smsc.as_deref().filter(|smsc| !smsc.is_empty()).map(str::parse) {
        None => None,
        Some(Ok(smsc)) if !Address::is_alphanumeric(&smsc) => Some(smsc),
        Some(_) => return Err(Errno::InvalidSmscAddress),
    };
    let Ok(length @ 1..=MAX_TPDU_OCTETS) = u8::try_from(message.tpdu.len()) else {
        return Err(Errno::InvalidSmsFormat);
    };
    let pdu = join_smsc(smsc.as_ref(), &message.tpdu);
    Ok(Command::new("AT+CMGS").number(length).pdu(&pdu).timeout(TIMEOUT))
}

/// `+CMGS: <mr>[,<ackpdu>]`.
fn parse_sent(line: &Line) -> SmsSent {
    let fields = line.fields();
    let ack_tpdu = hex::decode(fields.at(1).text()).ok().filter(|tpdu| !tpdu.is_empty());
    SmsSent { reference: fields.at(0).number(), ack_tpdu }
}

fn failure(error: Error) -> Failure {
    use Error::{Cme, Cms};
    let errno = match error {
        // The temporary ones among the causes of TS 24.011 table 8.4, and a busy service centre.
        Cms(27 | 38 | 41 | 42 | 47 | 0xC0) => Errno::SmsSendFailRetry,
        Cms(..=255) => Errno::NetworkReject,
        Cms(cms::NO_NETWORK) | Cme(cme::NO_NETWORK) => Errno::NetworkNotReady,
        // The message may have gone, so this is no invitation to send it again.
        Cms(cms::NETWORK_TIMEOUT) | Cme(cme::NETWORK_TIMEOUT) => Errno::NetworkErr,
        Cms(cms::INVALID_PDU) => Errno::InvalidSmsFormat,
        Cms(cms::SMSC_UNKNOWN) => Errno::InvalidSmscAddress,
        Cms(cms::NOT_ALLOWED) | Cme(cme::NOT_ALLOWED) => Errno::OperationNotAllowed,
        _ => match Card::implied_by(&error) {
            Some(Card::Broken) => Errno::InvalidSimState,
            Some(card) => card.errno(),
            None => return error.into(),
        },
    };
    error.reported_as(errno)
}
