//! DMS: the device's identity and operating mode, and the SIM as it was reached before UIM.

use std::collections::BTreeMap;

use super::frame::ClientId;
use super::outcome::{Error, Outcome, done};
use super::pin;
use super::service::{Context, Request, Service};
use super::tlv::{List8, Tlvs};
use crate::modem::card::CardState;
use crate::modem::{Event, Modem, Radio, identity};

const EVENT_REPORT: u16 = 0x01;
const GET_CAPABILITIES: u16 = 0x20;
const GET_MANUFACTURER: u16 = 0x21;
const GET_MODEL: u16 = 0x22;
const GET_REVISION: u16 = 0x23;
const GET_MSISDN: u16 = 0x24;
const GET_IDS: u16 = 0x25;
const SET_PIN_PROTECTION: u16 = 0x27;
const VERIFY_PIN: u16 = 0x28;
const UNBLOCK_PIN: u16 = 0x29;
const CHANGE_PIN: u16 = 0x2A;
const GET_PIN_STATUS: u16 = 0x2B;
const GET_OPERATING_MODE: u16 = 0x2D;
const SET_OPERATING_MODE: u16 = 0x2E;
const GET_ICCID: u16 = 0x3C;
const GET_IMSI: u16 = 0x43;
const GET_CARD_STATE: u16 = 0x44;

const ONLINE: u8 = 0;
const LOW_POWER: u8 = 1;
const FACTORY_TEST: u8 = 2;
const OFFLINE: u8 = 3;
const RESET: u8 = 4;
const SHUTTING_DOWN: u8 = 5;
const PERSISTENT_LOW_POWER: u8 = 6;
const MODE_ONLY_LOW_POWER: u8 = 7;

#[derive(Clone, Copy, Default)]
struct Reports {
    pin: bool,
    mode: bool,
    card: bool,
}

#[derive(Default)]
pub struct Dms {
    reports: BTreeMap<ClientId, Reports>,
    /// The operating mode, which tells apart several ways for the radio to be off.
    mode: u8,
}

impl Service for Dms {
    fn answer(&mut self, request: &Request, context: &mut Context) -> Outcome {
        let (tlvs, modem) = (&request.tlvs, &mut *context.modem);
        let text = |text| Ok(Tlvs::one(0x01, text));
        match request.message {
            EVENT_REPORT => self.set_reports(request),
            GET_CAPABILITIES => Ok(capabilities()),
            GET_MANUFACTURER => text(identity::MANUFACTURER),
            GET_MODEL => text(identity::MODEL),
            GET_REVISION => text(identity::REVISION),
            GET_IDS => Ok(Tlvs::one(0x11, identity::IMEI).with(0x13, identity::SOFTWARE_VERSION)),
            GET_OPERATING_MODE => Ok(Tlvs::one(0x01, self.mode)),
            SET_OPERATING_MODE => self.set_mode(tlvs.required(0x01)?, context),
            GET_CARD_STATE => Ok(Tlvs::one(0x01, card_state(modem))),
            GET_ICCID => modem.require_card().map(|()| text(identity::ICCID))?,
            GET_IMSI => modem.require_unlocked_card().map(|()| text(identity::IMSI))?,
            GET_MSISDN => modem.require_unlocked_card().map(|()| text(identity::MSISDN))?,
            GET_PIN_STATUS => {
                modem.require_card()?;
                Ok(Tlvs::one(0x11, pin::status(modem.card_status())).with(0x12, pin::ABSENT))
            }
            SET_PIN_PROTECTION => pin::set_protection(modem, tlvs.required(0x01)?),
            VERIFY_PIN => pin::verify(modem, tlvs.required(0x01)?),
            UNBLOCK_PIN => pin::unblock(modem, tlvs.required(0x01)?),
            CHANGE_PIN => pin::change(modem, tlvs.required(0x01)?),
            _ => Err(Error::UnknownCommand.into()),
        }
    }

    fn report(&mut self, event: &Event, context: &mut Context) {
        match (event, context.modem.radio()) {
            (Event::Rebooted | Event::RadioChanged, Radio::On) => self.enter(ONLINE, context),
            (Event::RadioChanged, _) if self.mode == ONLINE => self.enter(LOW_POWER, context),
            (Event::CardChanged(_), _) => self.report_card(context),
            _ => {}
        }
    }

    fn release(&mut self, client: ClientId, _: &mut Modem) {
        self.reports.remove(&client);
    }
}

impl Dms {
    fn set_reports(&mut self, Request { client, tlvs, .. }: &Request) -> Outcome {
        let mut reports = self.reports.get(client).copied().unwrap_or_default();
        tlvs.update(0x12, &mut reports.pin)?;
        tlvs.update(0x14, &mut reports.mode)?;
        tlvs.update(0x15, &mut reports.card)?;
        self.reports.insert(*client, reports);
        done()
    }

    fn set_mode(&mut self, mode: u8, context: &mut Context) -> Outcome {
        let radio = match mode {
            RESET => {
                context.modem.reboot();
                return done();
            }
            _ if self.mode == OFFLINE && mode != OFFLINE => Err(Error::InvalidTransition),
            ONLINE => Ok(Radio::On),
            LOW_POWER | OFFLINE | PERSISTENT_LOW_POWER | MODE_ONLY_LOW_POWER => Ok(Radio::Off),
            FACTORY_TEST | SHUTTING_DOWN => Err(Error::Unsupported),
            _ => Err(Error::InvalidArgument),
        };
        context.modem.set_radio(radio?);
        self.enter(mode, context);
        done()
    }

    fn enter(&mut self, mode: u8, context: &mut Context) {
        if std::mem::replace(&mut self.mode, mode) != mode {
            for (client, _) in self.reports.iter().filter(|(_, reports)| reports.mode) {
                context.indicate(*client, EVENT_REPORT, Tlvs::one(0x14, mode));
            }
        }
    }

    fn report_card(&self, context: &mut Context) {
        let (pin, card) = (pin::status(context.modem.card_status()), card_state(context.modem));
        for (client, reports) in self.reports.iter().filter(|(_, wants)| wants.pin || wants.card) {
            let tlvs = Tlvs::new()
                .with_some(0x11, reports.pin.then_some(pin))
                .with_some(0x15, reports.card.then_some(card));
            context.indicate(*client, EVENT_REPORT, tlvs);
        }
    }
}

fn capabilities() -> Tlvs {
    const UPLINK_BITS_PER_SECOND: u32 = 50_000_000;
    const DOWNLINK_BITS_PER_SECOND: u32 = 150_000_000;
    const VOICE_AND_DATA_AT_ONCE: u8 = 3;
    const TAKES_A_SIM: u8 = 2;
    let rates = (UPLINK_BITS_PER_SECOND, DOWNLINK_BITS_PER_SECOND);
    // GSM, UMTS, LTE and NR, which has another number here than in NAS.
    let radios = List8(vec![4u8, 5, 8, 10]);
    Tlvs::one(0x01, (rates, VOICE_AND_DATA_AT_ONCE, TAKES_A_SIM, radios))
}

/// Initialised, locked or failed, or not present.
fn card_state(modem: &Modem) -> u8 {
    match modem.card_state() {
        CardState::Ready => 0,
        CardState::Absent => 2,
        _ => 1,
    }
}
