//! The SIM commands of TS 27.007.

use super::Context;
use crate::at::outcome::{Failure, Outcome, Reply, reply};
use crate::at::syntax::{Form, Value};
use crate::modem::card::{CardState, PIN_ATTEMPTS, PUK_ATTEMPTS, Pin};
use crate::modem::files::{File, StatusWord};
use crate::modem::{Refusal, identity};

const READ_BINARY: u8 = 176;
const READ_RECORD: u8 = 178;
const GET_RESPONSE: u8 = 192;
const UPDATE_BINARY: u8 = 214;
const UPDATE_RECORD: u8 = 220;
const ABSOLUTE_RECORD: u8 = 4;

/// `<code>` of `+CPIN`, for a card that has one.
pub fn pin_code(state: CardState) -> Option<&'static str> {
    match state {
        CardState::Ready => Some("READY"),
        CardState::PinRequired => Some("SIM PIN"),
        CardState::PukRequired => Some("SIM PUK"),
        CardState::Absent | CardState::Unpowered | CardState::Blocked => None,
    }
}

fn pin(value: &Value) -> Result<Pin, Failure> {
    value.string()?.parse().map_err(|_| Failure::INCORRECT_PARAMETERS)
}

fn require_sim_facility(facility: &Value) -> Result<(), Failure> {
    if facility.string()? == "SC" { Ok(()) } else { Err(Failure::NOT_SUPPORTED) }
}

/// `+CPIN`, 8.3.
pub fn enter_pin(context: &mut Context, form: Form) -> Outcome {
    let modem = &mut *context.modem;
    match form {
        Form::Set(values) => {
            let [first, new_pin] = values.take()?;
            if new_pin.is_omitted() {
                modem.enter_pin(&pin(&first)?)?;
            } else {
                modem.enter_puk(first.string()?, &pin(&new_pin)?)?;
            }
            Ok(Reply::Done)
        }
        Form::Read => {
            modem.require_card()?;
            reply!("+CPIN: {}", pin_code(modem.card_state()).ok_or(Refusal::CardUnusable)?)
        }
        Form::Test => Ok(Reply::Done),
        Form::Run => Err(Failure::Syntax),
    }
}

/// `+CPINR`, 8.65.
pub fn remaining_attempts(context: &mut Context, form: Form) -> Outcome {
    let pattern = match form {
        Form::Run => "*".to_owned(),
        Form::Set(values) => values.take::<1>()?[0].string()?.to_owned(),
        Form::Test => return Ok(Reply::Done),
        Form::Read => return Err(Failure::Syntax),
    };
    context.modem.require_card()?;
    let card = context.modem.card_status();
    let chosen = |code: &str| match pattern.split_once('*') {
        Some((start, end)) => code.starts_with(start) && code.ends_with(end),
        None => code == pattern,
    };
    let counters = [
        ("SIM PIN", card.pin_attempts, PIN_ATTEMPTS),
        ("SIM PUK", card.puk_attempts, PUK_ATTEMPTS),
    ];
    let counters = counters.into_iter().filter(|(code, ..)| chosen(code));
    Ok(Reply::lines(counters.map(|(code, left, most)| format!("+CPINR: {code},{left},{most}"))))
}

/// `+CLCK`, 7.4.
pub fn facility_lock(context: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [facility, mode, password, class] = values.take()?;
            require_sim_facility(&facility)?;
            class.number_or(7, 1..=255)?;
            match mode.number(0..=2)? {
                2 => {
                    context.modem.require_card()?;
                    reply!("+CLCK: {}", u8::from(context.modem.card_status().pin_enabled))
                }
                mode => {
                    context.modem.set_pin_enabled(mode == 1, &pin(&password)?)?;
                    Ok(Reply::Done)
                }
            }
        }
        Form::Test => reply!("+CLCK: (\"SC\")"),
        Form::Run | Form::Read => Err(Failure::Syntax),
    }
}

/// `+CPWD`, 7.5.
pub fn change_password(context: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [facility, old, new] = values.take()?;
            require_sim_facility(&facility)?;
            context.modem.change_pin(&pin(&old)?, pin(&new)?)?;
            Ok(Reply::Done)
        }
        Form::Test => reply!("+CPWD: (\"SC\",8)"),
        Form::Run | Form::Read => Err(Failure::Syntax),
    }
}

/// `+CIMI`, 5.6.
pub fn imsi(context: &Context) -> Outcome {
    context.modem.require_unlocked_card()?;
    reply!("{}", identity::IMSI)
}

/// `+CNUM`, 7.1.
pub fn own_number(context: &Context) -> Outcome {
    context.modem.require_unlocked_card()?;
    let label = context.settings.charset.encode(identity::MSISDN_LABEL);
    reply!("+CNUM: \"{label}\",\"{}\",145", identity::MSISDN)
}

/// `+CRSM`, 8.18. The card's own refusals come back as status words, with `OK`.
pub fn restricted_access(context: &mut Context, form: Form) -> Outcome {
    let [command, id, p1, p2, p3, _data, path] = match form {
        Form::Set(values) => values.take()?,
        Form::Test => return Ok(Reply::Done),
        Form::Run | Form::Read => return Err(Failure::Syntax),
    };
    let command = command.number(0..=255)?;
    let octet = |value: &Value| match command {
        GET_RESPONSE => value.number_or(0_u8, 0..=255),
        _ => value.number(0..=255),
    };
    let (p1, p2, length) = (octet(&p1)?, octet(&p2)?, octet(&p3)?.into());
    let file = File::select(&folders(&path)?, id.number(0..=u16::MAX)?);

    let modem = &*context.modem;
    modem.require_card()?;
    let offset = u16::from_be_bytes([p1, p2]).into();
    let response = match command {
        GET_RESPONSE => file.map(File::control_parameters),
        READ_BINARY => file.and_then(|file| modem.read_binary(file, offset, length)).map(Vec::from),
        READ_RECORD if p2 == ABSOLUTE_RECORD => {
            file.and_then(|file| modem.read_record(file, p1.into(), length)).map(Vec::from)
        }
        READ_RECORD => Err(StatusWord::WRONG_PARAMETERS),
        UPDATE_BINARY | UPDATE_RECORD => file.and(Err(StatusWord::ACCESS_DENIED)),
        _ => return Err(Failure::NOT_SUPPORTED),
    };
    let StatusWord(sw1, sw2) = response.as_ref().err().unwrap_or(&StatusWord::DONE);
    let data = response.as_ref().map(|data| format!(",\"{}\"", hex::encode_upper(data)));
    reply!("+CRSM: {sw1},{sw2}{}", data.unwrap_or_default())
}

fn folders(path: &Value) -> Result<Vec<u16>, Failure> {
    if path.is_omitted() {
        return Ok(Vec::new());
    }
    let octets = hex::decode(path.string()?).map_err(|_| Failure::Syntax)?;
    let (ids, []) = octets.as_chunks() else { return Err(Failure::Syntax) };
    Ok(ids.iter().copied().map(u16::from_be_bytes).collect())
}
