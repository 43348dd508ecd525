//! Every command that the modem knows. Any other is an `ERROR`.

pub mod calls;
pub mod card;
mod general;
pub mod indicators;
pub mod network;
pub mod sms;
mod sms_storage;

use super::outcome::{Failure, Outcome, Reply, reply};
use super::settings::Settings;
use super::syntax::{Command, Form};
use crate::modem::{FaceId, Modem, identity};
use network::Domain;
pub use sms::finish;

/// What a command works on.
pub struct Context<'a> {
    pub face: FaceId,
    pub settings: &'a mut Settings,
    pub modem: &'a mut Modem,
}

pub fn run(context: &mut Context, command: Command) -> Outcome {
    match command {
        Command::Basic(name, value) => general::basic(context, &name, value),
        Command::Register(register, value) => general::register(register, value),
        Command::Dial { string, voice } => calls::dial(context, &string, voice),
        Command::Extended(name, form) => extended(context, &name, form),
    }
}

fn extended(context: &mut Context, name: &str, form: Form) -> Outcome {
    match name {
        "+CGMI" | "+GMI" => action(form, || reply!("{}", identity::MANUFACTURER)),
        "+CGMM" | "+GMM" => action(form, || reply!("{}", identity::MODEL)),
        "+CGMR" | "+GMR" => action(form, || reply!("{}", identity::REVISION)),
        "+GSN" => action(form, || reply!("{}", identity::IMEI)),
        "+GCAP" => action(form, || reply!("+GCAP: +CGSM")),
        "+CGSN" => general::serial_number(form),
        "+CMEE" => general::error_style(context, form),
        "+CSCS" => general::charset(context, form),
        "+CFUN" => general::functionality(context, form),

        "+CPIN" => card::enter_pin(context, form),
        "+CPINR" => card::remaining_attempts(context, form),
        "+CLCK" => card::facility_lock(context, form),
        "+CPWD" => card::change_password(context, form),
        "+CIMI" => action(form, || card::imsi(context)),
        "+CNUM" => action(form, || card::own_number(context)),
        "+CRSM" => card::restricted_access(context, form),

        "+CREG" => network::registration(context, Domain::Circuit, form),
        "+CGREG" => network::registration(context, Domain::Gprs, form),
        "+CEREG" => network::registration(context, Domain::Eps, form),
        "+C5GREG" => network::registration(context, Domain::FiveG, form),
        "+COPS" => network::operator(context, form),
        "+WS46" => network::technologies(form),
        "+CGATT" => network::attach(context, form),

        "+CSQ" => indicators::signal_quality(context, form),
        "+CESQ" => indicators::extended_signal_quality(context, form),
        "+CIND" => indicators::control(context, form),
        "+CMER" => indicators::event_reporting(context, form),

        "+CHUP" => action(form, || calls::hang_up(context)),
        "+CLCC" => action(form, || calls::list(context)),
        "+CEER" => action(form, || calls::release_report(context)),
        "+CVHU" => parameter(name, &mut context.settings.calls.hang_up_mode, 2, form),
        "+CRC" => switch(name, &mut context.settings.calls.extended_ring, form),
        "+CLIP" => calls::caller_identity(context, form),
        "+CCWA" => calls::call_waiting(context, form),
        "+CHLD" => calls::hold(context, form),
        "+CPAS" => calls::activity(context, form),
        "+VTS" => calls::tone(context, form),

        "+CMGF" => sms::format(form),
        "+CMMS" => parameter(name, &mut context.settings.sms.keep_link, 2, form),
        "+CSMS" => with_card(context, form, sms::service),
        "+CSCA" => with_card(context, form, sms::service_centre),
        "+CNMI" => with_card(context, form, sms::indications),
        "+CNMA" => with_card(context, form, sms::acknowledge),
        "+CMGS" => with_card(context, form, sms::send),
        "+CPMS" => with_card(context, form, sms_storage::memories),
        "+CMGR" => with_card(context, form, sms_storage::read),
        "+CMGL" => with_card(context, form, sms_storage::list),
        "+CMGW" => with_card(context, form, sms_storage::write),
        "+CMGD" => with_card(context, form, sms_storage::delete),

        _ => Err(Failure::Syntax),
    }
}

/// A command that takes no values.
fn action(form: Form, run: impl FnOnce() -> Outcome) -> Outcome {
    match form {
        Form::Run => run(),
        Form::Test => Ok(Reply::Done),
        Form::Read | Form::Set(_) => Err(Failure::Syntax),
    }
}

/// A command that only keeps a number from 0 to `highest`.
fn parameter(name: &str, setting: &mut u8, highest: u8, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [value] = values.take()?;
            *setting = value.number_or(0, 0..=highest)?;
            Ok(Reply::Done)
        }
        Form::Read => reply!("{name}: {setting}"),
        Form::Test if highest == 1 => reply!("{name}: (0,1)"),
        Form::Test => reply!("{name}: (0-{highest})"),
        Form::Run => Err(Failure::Syntax),
    }
}

fn switch(name: &str, setting: &mut bool, form: Form) -> Outcome {
    let mut number = u8::from(*setting);
    let outcome = parameter(name, &mut number, 1, form);
    *setting = number == 1;
    outcome
}

/// An SMS command, which needs an unlocked SIM in every form.
fn with_card(context: &mut Context, form: Form, run: fn(&mut Context, Form) -> Outcome) -> Outcome {
    context.modem.require_unlocked_card().map_err(Failure::sms)?;
    run(context, form)
}
