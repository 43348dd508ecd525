//! The basic commands of V.250 6, and the general and power commands of TS 27.007.

use super::{Context, calls, parameter};
use crate::at::outcome::{Failure, Outcome, Reply, reply};
use crate::at::settings::{Charset, ErrorStyle, Settings};
use crate::at::syntax::Form;
use crate::modem::Radio;
use crate::modem::identity::{IMEI, MANUFACTURER, MODEL, REVISION, SOFTWARE_VERSION};

pub fn basic(context: &mut Context, name: &str, value: u8) -> Outcome {
    match (name, value) {
        ("A", 0) => context.modem.answer().map_err(|_| Failure::NoCarrier)?,
        // TS 27.007 6.20: in this mode `H` is accepted and ignored.
        ("H", 0) if context.settings.calls.hang_up_mode == 1 => {}
        ("H", 0) => return calls::hang_up(context),
        ("I", 0) => return reply!("{MANUFACTURER}\r\n{MODEL}\r\nRevision: {REVISION}"),
        ("E", 0 | 1) => context.settings.echo = value == 1,
        ("V", 0 | 1) => context.settings.verbose = value == 1,
        ("Q", 0 | 1) => context.settings.quiet = value == 1,
        ("&F", 0) => restore_defaults(context),
        ("Z", 0) => {
            // V.250 6.1.1: a reset also takes the modem off the line.
            context.modem.release_all();
            restore_defaults(context);
        }
        // These govern data calls and the control lines, and the port has neither.
        ("&C", 0 | 1) | ("&D", 0..=2) | ("X", 0..=4) => {}
        _ => return Err(Failure::Syntax),
    }
    Ok(Reply::Done)
}

fn restore_defaults(context: &mut Context) {
    *context.settings = Settings::default();
    context.modem.drop_sms_route(context.face);
}

/// No automatic answer, and the usual terminator, formatting and editing characters: all fixed.
pub fn register(register: u8, value: Option<u8>) -> Outcome {
    let fixed = match register {
        0 => 0,
        3 => b'\r',
        4 => b'\n',
        5 => 0x08,
        _ => return Err(Failure::Syntax),
    };
    match value {
        None => reply!("{fixed:03}"),
        Some(value) if value == fixed => Ok(Reply::Done),
        Some(_) => Err(Failure::Syntax),
    }
}

/// `+CGSN`, 5.4.
pub fn serial_number(form: Form) -> Outcome {
    let kind = match form {
        Form::Run => 0,
        Form::Set(values) => values.take::<1>()?[0].number_or(0, 0..=3)?,
        Form::Test => return reply!("+CGSN: (0-3)"),
        Form::Read => return Err(Failure::Syntax),
    };
    match kind {
        0 => reply!("{IMEI}"),
        1 => reply!("+CGSN: \"{IMEI}\""),
        2 => reply!("+CGSN: \"{IMEI:.14}{SOFTWARE_VERSION}\""),
        _ => reply!("+CGSN: \"{SOFTWARE_VERSION}\""),
    }
}

/// `+CMEE`, 9.1.
pub fn error_style(context: &mut Context, form: Form) -> Outcome {
    let mut style = context.settings.errors as u8;
    let reply = parameter("+CMEE", &mut style, 2, form)?;
    context.settings.errors =
        [ErrorStyle::Plain, ErrorStyle::Numeric, ErrorStyle::Verbose][usize::from(style)];
    Ok(reply)
}

/// `+CSCS`, 5.5.
pub fn charset(context: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [name] = values.take()?;
            let name = name.string()?;
            let known = Charset::ALL.into_iter().find(|charset| charset.name() == name);
            context.settings.charset = known.ok_or(Failure::Syntax)?;
            Ok(Reply::Done)
        }
        Form::Read => reply!("+CSCS: \"{}\"", context.settings.charset.name()),
        Form::Test => reply!("+CSCS: (\"{}\")", Charset::ALL.map(Charset::name).join("\",\"")),
        Form::Run => Err(Failure::Syntax),
    }
}

/// `+CFUN`, 8.2.
pub fn functionality(context: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [level, reset] = values.take()?;
            match (level.number(0..=4)?, reset.flag()?) {
                (0, false) => context.modem.set_radio(Radio::Minimum),
                (1, false) => context.modem.set_radio(Radio::On),
                (4, false) => context.modem.set_radio(Radio::Off),
                (1, true) => context.modem.reboot(),
                _ => return Err(Failure::Syntax),
            }
            Ok(Reply::Done)
        }
        Form::Read => match context.modem.radio() {
            Radio::Minimum => reply!("+CFUN: 0"),
            Radio::On => reply!("+CFUN: 1"),
            Radio::Off => reply!("+CFUN: 4"),
        },
        Form::Test => reply!("+CFUN: (0,1,4),(0,1)"),
        Form::Run => Err(Failure::Syntax),
    }
}
