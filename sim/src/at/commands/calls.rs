//! The call commands of TS 27.007.

use super::{Context, switch};
use crate::at::outcome::{Failure, Outcome, Reply, reply};
use crate::at::syntax::{Form, Value};
use crate::modem::calls::{Call, CallState, Cause, Direction, Release};

const VOICE_CLASS: u8 = 1;

/// `D`, 6.2. It succeeds as soon as the call is under way.
pub fn dial(context: &mut Context, string: &str, voice: bool) -> Outcome {
    // Without the semicolon this is a circuit data call, which the network does not offer.
    if !voice {
        return Err(Failure::NoCarrier);
    }
    // Neither phone books nor service codes exist here.
    if string.starts_with('>') || string.starts_with(['*', '#']) && string.ends_with('#') {
        return Err(Failure::NOT_SUPPORTED);
    }
    // V.250 6.3.1 ignores punctuation. Of the modifiers, none changes the call.
    let mut digits = string.trim_end_matches(['I', 'G']).to_owned();
    digits.retain(|character| !"-().,!@DTPW".contains(character));
    context.modem.dial(digits.parse().map_err(|_| Failure::DIAL_STRING)?)?;
    Ok(Reply::Done)
}

/// `H` and `+CHUP`, 6.5.
pub fn hang_up(context: &mut Context) -> Outcome {
    context.modem.release_all();
    Ok(Reply::Done)
}

/// `<number>,<type>` of a call, and its `<CLI validity>`.
pub fn caller(call: &Call) -> (String, u8) {
    match call.presented_number() {
        Some(number) => (format!("\"{number}\",{}", number.address_type()), 0),
        None => ("\"\",128".to_owned(), 1),
    }
}

/// `+CLCC`, 7.18.
pub fn list(context: &Context) -> Outcome {
    Ok(Reply::lines(context.modem.calls().iter().map(|call| {
        let state = match call.state {
            CallState::Active => 0,
            CallState::Held => 1,
            CallState::Dialing => 2,
            CallState::Alerting => 3,
            CallState::Incoming => 4,
            CallState::Waiting => 5,
        };
        let direction = u8::from(call.direction == Direction::In);
        let (multiparty, (number, _)) = (u8::from(call.multiparty), caller(call));
        format!("+CLCC: {},{direction},{state},0,{multiparty},{number}", call.id)
    })))
}

/// `+CHLD`, 7.13.
pub fn hold(context: &mut Context, form: Form) -> Outcome {
    let [action] = match form {
        Form::Set(values) => values.take()?,
        Form::Test => return reply!("+CHLD: (0,1,1x,2,2x,3,4)"),
        Form::Run | Form::Read => return Err(Failure::Syntax),
    };
    let modem = &mut *context.modem;
    match action.number(0..=29)? {
        0 => modem.release_waiting_or_held(),
        1 => modem.release_and_accept(),
        2 => modem.hold_and_accept(),
        3 => modem.conference(),
        4 => modem.transfer(),
        action @ 11..=19 => modem.release(action - 10),
        action @ 21..=29 => modem.split(action - 20),
        _ => return Err(Failure::Syntax),
    }?;
    Ok(Reply::Done)
}

/// `+CLIP`, 7.6.
pub fn caller_identity(context: &mut Context, form: Form) -> Outcome {
    let show = &mut context.settings.calls.show_caller;
    if form != Form::Read {
        return switch("+CLIP", show, form);
    }
    let provisioned = if context.modem.service().is_registered() { 1 } else { 2 };
    reply!("+CLIP: {},{provisioned}", u8::from(*show))
}

/// `+CCWA`, 7.12.
pub fn call_waiting(context: &mut Context, form: Form) -> Outcome {
    let Form::Set(values) = form else {
        return switch("+CCWA", &mut context.settings.calls.show_waiting, form);
    };
    let [show, mode, class] = values.take()?;
    let show = show.number_or(context.settings.calls.show_waiting.into(), 0_u8..=1)? == 1;
    let class = class.number_or(7, 1..=u8::MAX)?;
    let mut reply = Reply::Done;
    if !mode.is_omitted() {
        let (mode, enabled) = (mode.number(0..=2)?, context.modem.call_waiting()?);
        match (mode, class & VOICE_CLASS != 0) {
            (2, true) if enabled => reply = Reply::Text(format!("+CCWA: 1,{VOICE_CLASS}")),
            (2, _) => reply = Reply::Text(format!("+CCWA: 0,{class}")),
            (_, true) => context.modem.set_call_waiting(mode == 1)?,
            (_, false) => return Err(Failure::NOT_SUPPORTED),
        }
    }
    context.settings.calls.show_waiting = show;
    Ok(reply)
}

/// `+CPAS`, 8.1.
pub fn activity(context: &Context, form: Form) -> Outcome {
    let calls = context.modem.calls();
    match form {
        Form::Run if calls.is_empty() => reply!("+CPAS: 0"),
        Form::Run if calls[0].state == CallState::Incoming => reply!("+CPAS: 3"),
        Form::Run => reply!("+CPAS: 4"),
        Form::Test => reply!("+CPAS: (0,3,4)"),
        Form::Read | Form::Set(_) => Err(Failure::Syntax),
    }
}

/// `+VTS`, C.2.11. Modems take the tone with or without quotes.
pub fn tone(context: &mut Context, form: Form) -> Outcome {
    let [tone, duration] = match form {
        Form::Set(values) => values.take()?,
        Form::Test => return reply!("+VTS: (0-9,*,#,A-D),(0-255)"),
        Form::Run | Form::Read => return Err(Failure::Syntax),
    };
    duration.number_or(0, 0..=255)?;
    let (Value::Bare(tone) | Value::Quoted(tone)) = tone else { return Err(Failure::Syntax) };
    let Ok(tone @ ('0'..='9' | '*' | '#' | 'A'..='D')) = tone.parse() else {
        return Err(Failure::Syntax);
    };
    context.modem.send_tone(tone)?;
    Ok(Reply::Done)
}

/// `+CEER`, 6.10, which leaves the text to the maker. The names are as Quectel lists them.
pub fn release_report(context: &Context) -> Outcome {
    let Cause(cause) = match context.modem.last_release() {
        Some(Release::ByPhone(cause) | Release::ByNetwork(cause)) => cause,
        Some(Release::ServiceLost) => return reply!("+CEER: No service available"),
        None => return reply!("+CEER: No cause information available"),
    };
    let name = match cause {
        1 => "Unassigned/unallocated number",
        3 => "No route to destination",
        8 => "Operator determined barring",
        16 => "Normal call clearing",
        17 => "User busy",
        18 => "No user responding",
        19 => "User alerting, no answer",
        21 => "Call rejected",
        22 => "Number changed",
        27 => "Destination out of order",
        28 => "Invalid/incomplete number",
        31 => "Normal, unspecified",
        34 => "No circuit/channel available",
        38 => "Network out of order",
        41 => "Temporary failure",
        42 => "Switching equipment congestion",
        _ => return reply!("+CEER: Cause {cause}"),
    };
    reply!("+CEER: {name}")
}
