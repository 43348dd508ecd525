//! Registration and operator selection (TS 27.007 7.2, 7.3 and 10.1).

use super::{Context, parameter};
use crate::at::outcome::{Code, Failure, Outcome, Reply, reply};
use crate::at::settings::Settings;
use crate::at::syntax::{Form, Value, Values};
use crate::modem::network::{Cell, Operator, Registration, Selection, Service, Technology};

const NUMERIC_FORMAT: u8 = 2;

/// What one registration command reports on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    Circuit,
    Gprs,
    Eps,
    FiveG,
}

impl Domain {
    const ALL: [Self; 4] = [Self::Circuit, Self::Gprs, Self::Eps, Self::FiveG];

    fn command(self) -> &'static str {
        match self {
            Self::Circuit => "+CREG",
            Self::Gprs => "+CGREG",
            Self::Eps => "+CEREG",
            Self::FiveG => "+C5GREG",
        }
    }

    fn covers(self, technology: Technology) -> bool {
        match self {
            Self::Circuit => true,
            Self::Gprs => matches!(technology, Technology::Gsm | Technology::Umts),
            Self::Eps => technology == Technology::Lte,
            Self::FiveG => technology == Technology::Nr,
        }
    }

    /// `<stat>`, and the cell if `reporting` asks for it.
    fn status(self, registration: &Registration, reporting: u8) -> String {
        let state = match registration.state {
            Service::None => 0,
            Service::Home => 1,
            Service::Searching => 2,
            Service::Denied => 3,
            Service::Roaming => 5,
        };
        let Some(Cell { technology, area, id }) = registration.cell else {
            return state.to_string();
        };
        let access = access_technology(technology);
        match (self, technology) {
            // "Unknown" is what the standard suggests for being out of this domain's coverage.
            _ if !self.covers(technology) => "4".to_owned(),
            _ if self != Self::Circuit && !registration.attached => "0".to_owned(),
            _ if reporting < 2 => state.to_string(),
            // An NR area and cell do not fit the fields of `+CREG`.
            (Self::Circuit, Technology::Nr) => state.to_string(),
            (Self::FiveG, _) => format!("{state},\"{area:06X}\",\"{id:010X}\",{access},1,\"01\""),
            (Self::Gprs, _) => format!("{state},\"{area:04X}\",\"{id:08X}\",{access},\"01\""),
            _ => format!("{state},\"{area:04X}\",\"{id:08X}\",{access}"),
        }
    }
}

fn access_technology(technology: Technology) -> u8 {
    match technology {
        Technology::Gsm => 0,
        Technology::Umts => 2,
        Technology::Lte => 7,
        Technology::Nr => 11,
    }
}

/// `+CREG`, `+CGREG`, `+CEREG` and `+C5GREG`.
pub fn registration(context: &mut Context, domain: Domain, form: Form) -> Outcome {
    let reporting = &mut context.settings.network.reporting[domain as usize];
    if form != Form::Read {
        return parameter(domain.command(), reporting, 2, form);
    }
    let status = domain.status(&context.modem.registration(), *reporting);
    reply!("{}: {reporting},{status}", domain.command())
}

/// The unsolicited forms of those commands.
pub fn changes(settings: &Settings, old: &Registration, new: &Registration) -> Vec<Code> {
    let change = |(domain, reporting): (Domain, u8)| {
        let status = domain.status(new, reporting);
        (reporting > 0 && status != domain.status(old, reporting))
            .then(|| format!("{}: {status}", domain.command()).into())
    };
    Domain::ALL.into_iter().zip(settings.network.reporting).filter_map(change).collect()
}

/// `+COPS`.
pub fn operator(context: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => select_operator(context, values),
        Form::Read => {
            let mode = match context.modem.selection() {
                Selection::Automatic => 0,
                Selection::Manual { .. } => 1,
                Selection::Deregistered => 2,
            };
            let Some(operator) = context.modem.operator() else { return reply!("+COPS: {mode}") };
            let format = context.settings.network.operator_format;
            let name = &names(context.settings, operator)[usize::from(format)];
            let access = access_technology(context.modem.coverage().technology);
            reply!("+COPS: {mode},{format},\"{name}\",{access}")
        }
        Form::Test => {
            context.modem.require_radio_and_card()?;
            let found = context.modem.audible_coverage().map(|coverage| {
                let status = match coverage.state {
                    Service::Denied => 3,
                    _ if context.modem.operator().is_some() => 2,
                    _ => 1,
                };
                let [long, short, plmn] = names(context.settings, coverage.operator());
                let access = access_technology(coverage.technology);
                format!("({status},\"{long}\",\"{short}\",\"{plmn}\",{access})")
            });
            reply!("+COPS: {},,(0-4),(0-2)", found.unwrap_or_default())
        }
        Form::Run => Err(Failure::Syntax),
    }
}

/// The operator in each `<format>`.
fn names(settings: &Settings, operator: Operator) -> [String; 3] {
    let encode = |name| settings.charset.encode(name);
    [encode(operator.long_name), encode(operator.short_name), operator.plmn.to_owned()]
}

fn select_operator(context: &mut Context, values: Values) -> Outcome {
    let [mode, format, name, access] = values.take()?;
    let mode = mode.number(0..=4)?;
    let format = match mode {
        0 | 2 => format.number_or(context.settings.network.operator_format, 0..=2)?,
        _ => format.number(0..=2)?,
    };
    // There is one cell, so a preferred technology has nothing to choose between.
    access.number_or(0, 0..=13)?;
    match mode {
        0 => context.modem.select_network(Selection::Automatic)?,
        2 => context.modem.select_network(Selection::Deregistered)?,
        3 => {}
        _ => {
            let plmn = named_network(context, format, &name)?;
            match context.modem.select_network(Selection::Manual { plmn }) {
                Err(_) if mode == 4 => context.modem.select_network(Selection::Automatic)?,
                selected => selected?,
            }
        }
    }
    context.settings.network.operator_format = format;
    Ok(Reply::Done)
}

fn named_network(context: &Context, format: u8, name: &Value) -> Result<String, Failure> {
    let name = name.string()?;
    let nearby = context.modem.coverage().operator();
    if format == NUMERIC_FORMAT {
        let valid = matches!(name.len(), 5 | 6) && name.bytes().all(|digit| digit.is_ascii_digit());
        valid.then(|| name.to_owned()).ok_or(Failure::Syntax)
    } else if names(context.settings, nearby)[usize::from(format)] == name {
        Ok(nearby.plmn.to_owned())
    } else {
        Err(Failure::Equipment(22, "not found"))
    }
}

/// `+WS46`, 5.9, from which hosts learn which registration commands to ask.
pub fn technologies(form: Form) -> Outcome {
    const GSM_UMTS_LTE_AND_NR: u8 = 35;
    match form {
        Form::Set(values) => {
            values.take::<1>()?[0].number(GSM_UMTS_LTE_AND_NR..=GSM_UMTS_LTE_AND_NR)?;
            Ok(Reply::Done)
        }
        Form::Read => reply!("+WS46: {GSM_UMTS_LTE_AND_NR}"),
        Form::Test => reply!("+WS46: ({GSM_UMTS_LTE_AND_NR})"),
        Form::Run => Err(Failure::Syntax),
    }
}

/// `+CGATT`.
pub fn attach(context: &mut Context, form: Form) -> Outcome {
    match form {
        Form::Set(values) => {
            let [state] = values.take()?;
            context.modem.set_attached(state.number(0..=1)? == 1)?;
            Ok(Reply::Done)
        }
        Form::Read => reply!("+CGATT: {}", u8::from(context.modem.registration().attached)),
        Form::Test => reply!("+CGATT: (0,1)"),
        Form::Run => Err(Failure::Syntax),
    }
}
