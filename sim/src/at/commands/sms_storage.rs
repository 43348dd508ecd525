//! The message memory commands of TS 27.005, in PDU mode.

use super::Context;
use super::sms::{length_and_pdu, memory_name, prompt};
use crate::at::outcome::{Failure, Outcome, Purpose, Reply, reply};
use crate::at::syntax::{Form, Value};
use crate::modem::sms::{Location, Memory, Status, Stored};

/// In the order of `<stat>` (3.1).
const STATUSES: [Status; 4] = [Status::Unread, Status::Read, Status::Unsent, Status::Sent];

fn describe(Stored { status, pdu }: &Stored) -> String {
    let stat = STATUSES.iter().take_while(|other| *other != status).count();
    format!("{stat},,{}", length_and_pdu(pdu))
}

fn location(context: &Context, index: &Value) -> Result<Location, Failure> {
    Ok(Location { memory: context.settings.sms.read_memory, index: index.number(0..=65535)? })
}

/// Where the messages with one of `statuses` are in the memory for reading.
fn find(context: &Context, statuses: &[Status]) -> Vec<Location> {
    let stored = context.modem.stored_sms(context.settings.sms.read_memory);
    stored.filter(|(_, stored)| statuses.contains(&stored.status)).map(|(at, _)| at).collect()
}

/// `+CPMS`, 3.2.2.
pub fn memories(context: &mut Context, form: Form) -> Outcome {
    let (settings, modem) = (&mut context.settings.sms, &mut *context.modem);
    let mut chosen = [settings.read_memory, settings.write_memory, modem.receive_memory()];
    let named = match form {
        Form::Set(values) => {
            let names = values.take::<3>()?;
            names[0].string()?;
            for (memory, name) in
                chosen.iter_mut().zip(names).filter(|(_, name)| !name.is_omitted())
            {
                *memory = match name.string()? {
                    "SM" => Memory::Sim,
                    "ME" => Memory::Modem,
                    _ => return Err(Failure::SMS_NOT_SUPPORTED),
                };
            }
            [settings.read_memory, settings.write_memory, _] = chosen;
            modem.set_receive_memory(chosen[2]);
            false
        }
        Form::Read => true,
        Form::Test => return reply!("+CPMS: {}", [r#"("ME","SM")"#; 3].join(",")),
        Form::Run => return Err(Failure::Syntax),
    };
    let usage = chosen.map(|memory| {
        let name = if named { format!("\"{}\",", memory_name(memory)) } else { String::new() };
        format!("{name}{},{}", modem.stored_sms(memory).count(), memory.capacity())
    });
    reply!("+CPMS: {}", usage.join(","))
}

/// `+CMGR`, 4.2.
pub fn read(context: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [index] = values.take()?;
            let stored =
                context.modem.read_sms(location(context, &index)?).map_err(Failure::sms)?;
            reply!("+CMGR: {}", describe(&stored))
        }
        Form::Test => Ok(Reply::Done),
        Form::Run | Form::Read => Err(Failure::Syntax),
    }
}

/// `+CMGL`, 4.1.
pub fn list(context: &mut Context, form: Form) -> Outcome {
    let stat = match form {
        Form::Run => 0,
        Form::Set(values) => values.take::<1>()?[0].number_or(0, 0..=4)?,
        Form::Test => return reply!("+CMGL: (0-4)"),
        Form::Read => return Err(Failure::Syntax),
    };
    let mut lines = Vec::new();
    for location in find(context, STATUSES.get(stat..=stat).unwrap_or(&STATUSES)) {
        let stored = context.modem.read_sms(location).map_err(Failure::sms)?;
        lines.push(format!("+CMGL: {},{}", location.index, describe(&stored)));
    }
    Ok(Reply::lines(lines))
}

/// `+CMGW`, 4.4.
pub fn write(_: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [length, stat] = values.take()?;
            prompt(&length, Purpose::Write(STATUSES[stat.number_or(2_usize, 0..=3)?]))
        }
        Form::Test => Ok(Reply::Done),
        Form::Run | Form::Read => Err(Failure::Syntax),
    }
}

/// `+CMGD`, 3.5.4.
pub fn delete(context: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [index, flag] = values.take()?;
            let named = location(context, &index)?;
            // Each flag takes one more status than the one before, and ignores the index.
            let sweep = [Status::Read, Status::Sent, Status::Unsent, Status::Unread];
            let doomed = match flag.number_or(0, 0..=sweep.len())? {
                0 => vec![named],
                flag => find(context, &sweep[..flag]),
            };
            for location in doomed {
                context.modem.delete_sms(location).map_err(Failure::sms)?;
            }
            Ok(Reply::Done)
        }
        Form::Test => {
            let used = find(context, &STATUSES).into_iter().map(|at| at.index.to_string());
            reply!("+CMGD: ({}),(0-4)", Vec::from_iter(used).join(","))
        }
        Form::Run | Form::Read => Err(Failure::Syntax),
    }
}
