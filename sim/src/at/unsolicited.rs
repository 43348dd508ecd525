//! The result codes that the modem's events give rise to.

use super::commands::{Context, calls, card, indicators, network, sms};
use super::outcome::Code;
use super::settings::CallSettings;
use crate::modem::calls::{Call, Cause, Direction, Release};
use crate::modem::network::Registration;
use crate::modem::sms::{Kind, Pdu, Settlement};
use crate::modem::{Event, Modem};

/// Whether a result code could reach a host now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    Free,
    /// The host is typing a PDU.
    Reserved,
    Closed,
}

/// Remembers what was last true, as only changes are reported.
#[derive(Default)]
pub struct Reporter {
    registration: Option<Registration>,
    levels: Option<indicators::Levels>,
}

impl Reporter {
    /// Notes the present state, if none is known, before a command can ask to hear of changes.
    pub fn catch_up(&mut self, modem: &Modem) {
        self.registration.get_or_insert_with(|| modem.registration());
        self.levels.get_or_insert_with(|| indicators::levels(modem));
    }

    pub fn codes(&mut self, context: &mut Context, event: &Event, link: Link) -> Vec<Code> {
        // Indicators go first: ModemManager 1.20 overlooks a `NO CARRIER` that anything follows.
        let mut codes = self.indicator_changes(context, link);
        let settings = &context.settings.calls;
        codes.extend(match event {
            Event::NetworkChanged => self.registration_changes(context),
            // The standards have no codes for these two. Quectel documents them: `+CPIN` under
            // `AT+QSIMDET`, and `RDY` in its summary of unsolicited codes.
            Event::Rebooted => vec!["RDY".to_owned().into()],
            Event::CardChanged(state) => {
                vec![format!("+CPIN: {}", card::pin_code(*state).unwrap_or("NOT READY")).into()]
            }
            Event::Ringing(call) => ring(settings, call),
            Event::CallWaiting(call) if settings.show_waiting => {
                let (number, validity) = calls::caller(call);
                vec![format!("+CCWA: {number},1,,{validity}").into()]
            }
            Event::CallEnded(call, release) => Vec::from_iter(call_ended(call, *release)),
            Event::SmsOffered(face, kind, pdu) if *face == context.face => {
                Vec::from_iter(hand_over(context, *kind, pdu, link))
            }
            Event::SmsStored(face, kind, location) if *face == context.face => {
                let name = if *kind == Kind::Message { "+CMTI" } else { "+CDSI" };
                let memory = sms::memory_name(location.memory);
                // TS 27.005 3.4.1: mode 1 discards what it cannot send at once.
                let discard = link == Link::Reserved && context.settings.sms.indications.mode == 1;
                let code = format!("{name}: \"{memory}\",{}", location.index);
                Vec::from_iter((!discard).then(|| code.into()))
            }
            Event::SmsOfferExpired(face) if *face == context.face => {
                // TS 27.005 3.4.4.
                let indications = &mut context.settings.sms.indications;
                (indications.mt, indications.ds) = (0, 0);
                context.modem.drop_sms_route(context.face);
                Vec::new()
            }
            _ => Vec::new(),
        });
        codes
    }

    fn registration_changes(&mut self, context: &Context) -> Vec<Code> {
        let new = context.modem.registration();
        let old = self.registration.replace(new.clone());
        old.map_or_else(Vec::new, |old| network::changes(context.settings, &old, &new))
    }

    fn indicator_changes(&mut self, context: &Context, link: Link) -> Vec<Code> {
        let (new, settings) = (indicators::levels(context.modem), &context.settings.indicators);
        // TS 27.007 8.10: mode 0 sends nothing, and mode 1 only while the link is free.
        let forwarded = settings.mode > 1 || settings.mode == 1 && link == Link::Free;
        match self.levels.replace(new) {
            Some(old) if forwarded && settings.indicators != 0 => indicators::changes(&old, &new),
            _ => Vec::new(),
        }
    }
}

fn ring(settings: &CallSettings, call: &Call) -> Vec<Code> {
    let ring = if settings.extended_ring { "+CRING: VOICE".to_owned().into() } else { Code::Ring };
    let (number, validity) = calls::caller(call);
    let caller = settings.show_caller.then(|| format!("+CLIP: {number},,,,{validity}").into());
    [ring].into_iter().chain(caller).collect()
}

fn call_ended(call: &Call, release: Release) -> Option<Code> {
    let unanswered = call.direction == Direction::Out && !call.is_established();
    match release {
        Release::ByPhone(_) => None,
        Release::ByNetwork(Cause::BUSY) if unanswered => Some(Code::Busy),
        Release::ByNetwork(Cause::NO_ANSWER) if unanswered => Some(Code::NoAnswer),
        Release::ByNetwork(_) | Release::ServiceLost => Some(Code::NoCarrier),
    }
}

/// Shows a message to the host only if it can see it now. Otherwise it stays safe elsewhere.
fn hand_over(context: &mut Context, kind: Kind, pdu: &Pdu, link: Link) -> Option<Code> {
    let link = if context.settings.quiet { Link::Closed } else { link };
    let settlement = match link {
        Link::Closed => Some(Settlement::Store),
        Link::Reserved => Some(Settlement::Refused),
        Link::Free => (!context.settings.sms.host_acknowledges).then_some(Settlement::Taken),
    };
    if let Some(settlement) = settlement {
        context.modem.settle_offer(context.face, settlement).ok()?;
    }
    let header = if kind == Kind::Message { "+CMT: ," } else { "+CDS: " };
    (link == Link::Free).then(|| format!("{header}{}", sms::length_and_pdu(pdu)).into())
}
