//! Setting up, sending and acknowledging short messages in PDU mode (TS 27.005).

use super::Context;
use crate::at::outcome::{Failure, Outcome, Prompt, Purpose, Reply, reply};
use crate::at::settings::NewMessageIndications;
use crate::at::syntax::{Form, Value};
use crate::modem::Refusal;
use crate::modem::sms::{Disposal, Memory, Pdu, Route, Settlement, Stored};

/// An SMS-SUBMIT with the longest address, validity period and user data.
const MAX_TPDU: usize = 164;

pub fn memory_name(memory: Memory) -> &'static str {
    match memory {
        Memory::Sim => "SM",
        Memory::Modem => "ME",
    }
}

/// `<length>`, which leaves out the service centre's address, and on a new line `<pdu>`.
pub fn length_and_pdu(pdu: &Pdu) -> String {
    format!("{}\r\n{}", pdu.tpdu.len(), hex::encode_upper(pdu.octets()))
}

/// Opens the prompt for a TPDU of `length` octets.
pub fn prompt(length: &Value, purpose: Purpose) -> Outcome {
    let length = length.number(0..=usize::MAX)?;
    if !(1..=MAX_TPDU).contains(&length) {
        return Err(Failure::sms(Refusal::InvalidPdu));
    }
    Ok(Reply::Prompt(Prompt { length, purpose }))
}

/// Finishes the command that opened the prompt.
pub fn finish(context: &mut Context, prompt: Prompt, digits: &[u8]) -> Outcome {
    use_pdu(context, prompt, digits).map_err(Failure::sms)
}

fn use_pdu(context: &mut Context, prompt: Prompt, digits: &[u8]) -> Result<Reply, Refusal> {
    let octets = hex::decode(digits).map_err(|_| Refusal::InvalidPdu)?;
    let pdu = match prompt.purpose {
        // 4.6: an acknowledgement has no service centre address.
        Purpose::Acknowledge(_) => Pdu { centre: None, tpdu: octets },
        Purpose::Send | Purpose::Write(_) => Pdu::parse(&octets)?,
    };
    if pdu.tpdu.len() != prompt.length {
        return Err(Refusal::InvalidPdu);
    }
    match prompt.purpose {
        Purpose::Send => reply!("+CMGS: {}", context.modem.submit_sms(&pdu)?),
        Purpose::Write(status) => {
            let memory = context.settings.sms.write_memory;
            reply!("+CMGW: {}", context.modem.write_sms(memory, Stored { status, pdu })?.index)
        }
        Purpose::Acknowledge(settlement) => {
            context.modem.settle_offer(context.face, settlement)?;
            Ok(Reply::Done)
        }
    }
}

/// `+CMGF`, 3.2.3.
pub fn format(form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [text_mode] = values.take()?;
            if text_mode.flag()? { Err(Failure::SMS_NOT_SUPPORTED) } else { Ok(Reply::Done) }
        }
        Form::Read => reply!("+CMGF: 0"),
        Form::Test => reply!("+CMGF: (0)"),
        Form::Run => Err(Failure::Syntax),
    }
}

/// `+CSMS`, 3.2.1.
pub fn service(context: &mut Context, form: Form) -> Outcome {
    let host_acknowledges = &mut context.settings.sms.host_acknowledges;
    match form {
        Form::Set(values) => {
            let [service] = values.take()?;
            *host_acknowledges = service.number(0..=1)? == 1;
            reply!("+CSMS: 1,1,1")
        }
        Form::Read => reply!("+CSMS: {},1,1,1", u8::from(*host_acknowledges)),
        Form::Test => reply!("+CSMS: (0,1)"),
        Form::Run => Err(Failure::Syntax),
    }
}

/// `+CSCA`, 3.3.1. The address is in the character set of `+CSCS`.
pub fn service_centre(context: &mut Context, form: Form) -> Outcome {
    let charset = context.settings.charset;
    match form {
        Form::Set(values) => {
            let [address, kind] = values.take()?;
            let mut address = charset.decode(address.string()?)?;
            if kind.number_or(129, 128..=255)? == 145 && !address.starts_with('+') {
                address.insert(0, '+');
            }
            let number = address.parse().map_err(|_| Failure::Syntax)?;
            context.modem.set_service_centre(number).map_err(Failure::sms)?;
            Ok(Reply::Done)
        }
        Form::Read => {
            let number = context.modem.service_centre().map_err(Failure::sms)?;
            reply!("+CSCA: \"{}\",{}", charset.encode(number.as_str()), number.address_type())
        }
        Form::Test => Ok(Reply::Done),
        Form::Run => Err(Failure::Syntax),
    }
}

/// `+CNMI`, 3.4.1.
pub fn indications(context: &mut Context, form: Form) -> Outcome {
    let old = context.settings.sms.indications;
    match form {
        Form::Set(values) => {
            let [mode, mt, bm, ds, bfr] = values.take()?;
            let new = NewMessageIndications {
                mode: mode.number_or(old.mode, 0..=3)?,
                mt: mt.number_or(old.mt, 0..=3)?,
                bm: bm.number_or(old.bm, 0..=3)?,
                ds: ds.number_or(old.ds, 0..=2)?,
                bfr: bfr.number_or(old.bfr, 0..=1)?,
            };
            if new.mode == 3 || !matches!(new.bm, 0 | 2) {
                return Err(Failure::SMS_NOT_SUPPORTED);
            }
            context.settings.sms.indications = new;
            // Mode 0 keeps every result code from the host, so nothing may be handed over.
            let messages = match (new.mode, new.mt) {
                (0, _) | (_, 0) => Disposal::Store,
                (_, 2) => Disposal::HandOver,
                _ => Disposal::StoreAndNotify,
            };
            let reports = match (new.mode, new.ds) {
                (0, _) | (_, 0) => Disposal::Store,
                (_, 1) => Disposal::HandOver,
                _ => Disposal::StoreAndNotify,
            };
            context.modem.set_sms_route(Route { face: context.face, messages, reports });
            Ok(Reply::Done)
        }
        Form::Read => reply!("+CNMI: {},{},{},{},{}", old.mode, old.mt, old.bm, old.ds, old.bfr),
        Form::Test => reply!("+CNMI: (0-2),(0-3),(0,2),(0-2),(0,1)"),
        Form::Run => Err(Failure::Syntax),
    }
}

/// `+CNMA`, 4.6.
pub fn acknowledge(context: &mut Context, form: Form) -> Outcome {
    let [kind, length] = match form {
        Form::Run => [Value::Omitted, Value::Omitted],
        Form::Set(values) => values.take()?,
        Form::Test => return reply!("+CNMA: (0-2)"),
        Form::Read => return Err(Failure::Syntax),
    };
    let refused = kind.number_or(0, 0..=2)? == 2;
    let settlement = if refused { Settlement::Refused } else { Settlement::Taken };
    if length.number_or(0, 0..=MAX_TPDU)? > 0 {
        context.modem.require_offer(context.face).map_err(Failure::sms)?;
        return prompt(&length, Purpose::Acknowledge(settlement));
    }
    context.modem.settle_offer(context.face, settlement).map_err(Failure::sms)?;
    Ok(Reply::Done)
}

/// `+CMGS`, 4.3.
pub fn send(_: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => prompt(&values.take::<1>()?[0], Purpose::Send),
        Form::Test => Ok(Reply::Done),
        Form::Run | Form::Read => Err(Failure::Syntax),
    }
}
