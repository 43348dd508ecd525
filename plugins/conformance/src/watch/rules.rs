//! The contract's general rules, which hold in every case.

use std::collections::BTreeMap;

use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::Milliseconds;
use ril_wit::manifest::{PortNeed, Protocol};
use ril_wit::print::{Message, Privacy};
use ril_wit::{Outcome, RadioState, RequestKind, Token, Unsolicited, modem, sms};
use rilhost_sim::identity;

use super::qmux;
use crate::bench::FRIEND;
use crate::finding::Check;
use crate::{Breach, contract};

/// The simulator answers at once, so a plugin that asks without pause would stop the clock.
const CALLS_AT_ONE_INSTANT: usize = 2000;
const PRIVATE: [(&str, &str); 5] = [
    ("the IMSI", identity::IMSI),
    ("the ICCID", identity::ICCID),
    ("the IMEI", identity::IMEI),
    ("the PUK", identity::PUK),
    ("a phone number", FRIEND),
];

/// What one instance has been asked and has said.
pub struct Rules {
    ports: Vec<PortNeed>,
    open: BTreeMap<Token, RequestKind>,
    radio: RadioState,
    text_unacknowledged: bool,
    instant: Milliseconds,
    calls_at_instant: usize,
}

impl Rules {
    pub fn new(ports: Vec<PortNeed>) -> Self {
        Self {
            ports,
            open: BTreeMap::new(),
            radio: RadioState::Unavailable,
            text_unacknowledged: false,
            instant: 0,
            calls_at_instant: 0,
        }
    }

    /// The next instance owes nothing of what this one did.
    pub fn start_afresh(&mut self) {
        *self = Self::new(std::mem::take(&mut self.ports));
    }

    pub fn open(&self) -> &BTreeMap<Token, RequestKind> {
        &self.open
    }

    pub fn input(&mut self, now: Milliseconds, input: &Input) -> Check {
        match input {
            Input::Request { token, request } => {
                use RequestKind::{AcknowledgeIncomingGsmSmsWithPdu, SmsAcknowledge};
                let kind = request.kind();
                self.open.insert(*token, kind);
                self.text_unacknowledged &=
                    !matches!(kind, SmsAcknowledge | AcknowledgeIncomingGsmSmsWithPdu);
            }
            Input::PortClosed { .. } => self.text_unacknowledged = false,
            _ => {}
        }
        self.calls_at_instant = if now == self.instant { self.calls_at_instant + 1 } else { 0 };
        self.instant = now;
        if self.calls_at_instant > CALLS_AT_ONE_INSTANT {
            let actual = format!("{CALLS_AT_ONE_INSTANT} calls while no time passed");
            return Err(Breach::new("a plugin does not poll without pause", "a timer", actual));
        }
        Ok(())
    }

    pub fn output(&mut self, output: &Output) -> Check {
        match output {
            Output::Complete { token, outcome } => match self.open.remove(token) {
                Some(kind) => fits(kind, outcome),
                None => Err(not_open("each token is completed once", *token)),
            },
            Output::Ack { token } if !self.open.contains_key(token) => {
                Err(not_open("only an open request is acknowledged", *token))
            }
            Output::Unsolicited { message } => self.unsolicited(message),
            Output::Write { port, data } => self.write(port, data),
            Output::Log { message, .. } => log_line(message),
            Output::Return(Returned::CurrentState(state)) if *state != self.radio => {
                let rule = "current-state gives what radio-state-changed last said";
                Err(Breach::new(rule, self.radio, state))
            }
            _ => Ok(()),
        }
    }

    fn unsolicited(&mut self, message: &Unsolicited) -> Check {
        use sms::Unsolicited::{NewSms, NewSmsStatusReport};
        match message {
            Unsolicited::Modem(modem::Unsolicited::RadioStateChanged(state)) => {
                self.radio = *state;
                self.text_unacknowledged &= *state != RadioState::Unavailable;
            }
            Unsolicited::Modem(modem::Unsolicited::ModemRestart(_)) => {
                self.text_unacknowledged = false;
            }
            Unsolicited::Modem(modem::Unsolicited::RilConnected(_)) => {
                let rule = "ril-connected is made by the host alone";
                return Err(Breach::new(rule, "none from the plugin", "one"));
            }
            Unsolicited::Sms(NewSms(_) | NewSmsStatusReport(_))
                if std::mem::replace(&mut self.text_unacknowledged, true) =>
            {
                let rule = "at most one message is unacknowledged at a time";
                return Err(Breach::new(rule, "sms-acknowledge first", "another message"));
            }
            _ => {}
        }
        Ok(())
    }

    /// A cdc-wdm device takes each write as one message.
    fn write(&self, port: &str, data: &[u8]) -> Check {
        let is_qmi = self.ports.iter().any(|it| it.name == port && it.protocol == Protocol::Qmi);
        if is_qmi && qmux::Request::parse(data).is_none() {
            let actual = format!("{} bytes that are not", data.len());
            return Err(Breach::new("each write to a QMI port", "one whole request", actual));
        }
        Ok(())
    }
}

fn not_open(rule: &str, token: Token) -> Breach {
    Breach::new(rule, "a token that is open", format_args!("[{token:04}], which is not"))
}

fn fits(kind: RequestKind, outcome: &Outcome) -> Check {
    match outcome {
        Ok(response) if !kind.is_answered_by(response) => Err(Breach::new(
            "a request gets its own kind of response",
            format_args!("the response to {kind}"),
            format_args!("another{}", response.payload(Privacy::Masked)),
        )),
        Err(failure) if !contract::is_general(failure.code) => {
            let own = contract::own_errors(kind);
            if own.contains(&failure.code) {
                return Ok(());
            }
            let own: String = own.iter().map(|errno| format!(", or {errno}")).collect();
            let rule = format_args!("{kind} fails only with the errors that the contract lists");
            Err(Breach::new(rule, format_args!("a general error{own}"), failure))
        }
        _ => Ok(()),
    }
}

fn log_line(line: &str) -> Check {
    match PRIVATE.iter().find(|(_, value)| line.contains(value.trim_start_matches('+'))) {
        Some((name, _)) => Err(Breach::new("a line of the log", "nothing private", name)),
        None => Ok(()),
    }
}
