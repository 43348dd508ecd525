//! The current calls: +CLCC, TS 27.007 clause 7.18.

use std::collections::BTreeMap;

use ril_sdk::at::{Error, Field, Line};
use ril_sdk::wit::RadioState;
use ril_sdk::wit::call::{Call, CallDirection, CallState};
use ril_sdk::wit::party::Presentation;

use crate::modem::Modem;
use crate::sim::Card;
use crate::text::{Charset, phone_number};

/// What +CLIP or +CCWA said of an incoming call.
pub struct Caller {
    number: Option<String>,
    presentation: Presentation,
    /// The call, once it has been seen in the list.
    index: Option<u8>,
}

impl Caller {
    /// Clauses 7.6 and 7.12. Both lines start `<number>,<type>`.
    pub fn parse(line: &Line) -> Self {
        let fields = line.fields();
        let number = phone_number(fields.at(0), fields.at(1));
        let validity = fields.at(if line.name() == Some("+CLIP") { 5 } else { 4 });
        Self { presentation: presentation(number.is_some(), validity), number, index: None }
    }

    /// Fills in the call that was announced. `None` once there is no such call.
    fn complete(self, calls: &mut [Call]) -> Option<Self> {
        let call = calls.iter_mut().find(|call| match self.index {
            Some(index) => call.index == index && call.direction == CallDirection::Incoming,
            None => is_ringing(call),
        })?;
        if call.number.is_none() && call.number_presentation == Presentation::Unknown {
            (call.number, call.number_presentation) = (self.number.clone(), self.presentation);
        }
        Some(Self { index: Some(call.index), ..self })
    }
}

pub fn is_ringing(call: &Call) -> bool {
    call.voice && matches!(call.state, CallState::Incoming | CallState::Waiting)
}

pub async fn list(modem: &Modem) -> Result<Vec<Call>, Error> {
    let mut calls = match modem.send("AT+CLCC").await {
        Ok(reply) => parse(reply.lines(), modem.reports.charset()).ok_or(Error::InvalidResponse)?,
        // Some modems refuse to list calls when they can have none. A busy card proves nothing.
        Err(error) if Card::implied_by(&error).is_some_and(|card| card != Card::Starting) => vec![],
        Err(error) if error.is_refusal() && modem.env.radio_state() != RadioState::On => vec![],
        Err(error) => return Err(error),
    };
    let caller = &modem.call.caller;
    caller.replace(caller.take().and_then(|caller| caller.complete(&mut calls)));
    Ok(calls)
}

/// `None` if a line is garbled: leaving its call out would say that it had ended.
fn parse(lines: &[Line], charset: Charset) -> Option<Vec<Call>> {
    // Some modems also send these lines unasked, so a call may be there twice.
    let mut calls = BTreeMap::new();
    for line in lines {
        let fields = line.fields();
        let number_at = |index| fields.at(index).number::<u8>();
        let index = number_at(0)?;
        let Some(state) = state(number_at(2)?) else {
            calls.remove(&index);
            continue;
        };
        let number = phone_number(fields.at(5), fields.at(6));
        let name = charset.decode(fields.at(7));
        let call = Call {
            index,
            state,
            direction: match number_at(1)? {
                0 => CallDirection::Outgoing,
                _ => CallDirection::Incoming,
            },
            // 3 to 5 are calls that alternate with data or fax, while they carry voice.
            voice: matches!(number_at(3)?, 0 | 3..=5),
            multiparty: number_at(4) == Some(1),
            number_presentation: presentation(number.is_some(), fields.at(9)),
            number,
            name_presentation: presentation(name.is_some(), Field::default()),
            name,
            domain: None,
            alternate_line: false,
            voice_privacy: false,
            uus: None,
        };
        calls.insert(index, call);
    }
    Some(calls.into_values().collect())
}

/// `None` for a call that has ended, which some modems list as 6.
fn state(stat: u8) -> Option<CallState> {
    use CallState::{Active, Alerting, Dialing, Holding, Incoming, Waiting};
    [Active, Holding, Dialing, Alerting, Incoming, Waiting].get(usize::from(stat)).copied()
}

fn presentation(is_given: bool, validity: Field) -> Presentation {
    match validity.number::<u8>() {
        Some(1) => Presentation::Restricted,
        Some(3) => Presentation::Payphone,
        _ if is_given => Presentation::Allowed,
        _ => Presentation::Unknown,
    }
}
