//! WMS: sending, receiving and storing short messages.

mod incoming;
mod storage;

use super::frame::ClientId;
use super::outcome::{Error, Outcome, done};
use super::service::{Context, Request, Service};
use super::tlv::{List8, List16, Tlvs};
use crate::modem::sms::Pdu;
use crate::modem::{Event, FaceId, Modem, Radio, Refusal};
use incoming::Incoming;

const EVENT_REPORT: u16 = 0x01;
const SEND: u16 = 0x20;
const WRITE: u16 = 0x21;
const READ: u16 = 0x22;
const MODIFY_TAG: u16 = 0x23;
const DELETE: u16 = 0x24;
const GET_PROTOCOL: u16 = 0x30;
const LIST: u16 = 0x31;
const SET_ROUTES: u16 = 0x32;
const GET_ROUTES: u16 = 0x33;
const GET_SERVICE_CENTRE: u16 = 0x34;
const SET_SERVICE_CENTRE: u16 = 0x35;
const ACKNOWLEDGE: u16 = 0x37;
const SET_MEMORY_STATUS: u16 = 0x3B;

/// The message mode and protocol that is not CDMA.
const MODE_3GPP: u8 = 1;
/// The format of a 3GPP message that is not a broadcast.
const POINT_TO_POINT: u8 = 6;

pub struct Wms {
    incoming: Incoming,
}

impl Wms {
    pub fn new(face: FaceId) -> Self {
        Self { incoming: Incoming::new(face) }
    }
}

impl Service for Wms {
    fn answer(&mut self, request: &Request, context: &mut Context) -> Outcome {
        let (tlvs, modem) = (&request.tlvs, &mut *context.modem);
        match request.message {
            SEND => send(modem, tlvs.required(0x01)?),
            GET_PROTOCOL => Ok(Tlvs::one(0x01, MODE_3GPP)),
            GET_SERVICE_CENTRE => service_centre(modem),
            SET_SERVICE_CENTRE => set_service_centre(modem, tlvs),
            EVENT_REPORT => self.incoming.set_reports(modem, request.client, tlvs.required(0x10)?),
            SET_ROUTES => self.incoming.set_routes(modem, tlvs),
            GET_ROUTES => Ok(self.incoming.routes()),
            ACKNOWLEDGE => self.incoming.acknowledge(modem, tlvs),
            SET_MEMORY_STATUS => self.incoming.set_host_has_room(tlvs.required(0x01)?),
            LIST => storage::list(modem, tlvs),
            READ => storage::read(modem, tlvs),
            WRITE => storage::write(modem, tlvs),
            MODIFY_TAG => storage::modify_tag(modem, tlvs),
            DELETE => storage::delete(modem, tlvs),
            _ => Err(Error::UnknownCommand.into()),
        }
    }

    fn report(&mut self, event: &Event, context: &mut Context) {
        self.incoming.report(event, context);
    }

    fn release(&mut self, client: ClientId, modem: &mut Modem) {
        self.incoming.forget(modem, client);
    }
}

/// Reads a message that starts with its service centre's address.
fn parse_pdu(format: u8, octets: &[u8]) -> Result<Pdu, Error> {
    if format == POINT_TO_POINT { Ok(Pdu::parse(octets)?) } else { Err(Error::InvalidArgument) }
}

fn send(modem: &mut Modem, (format, List16(octets)): (u8, List16<u8>)) -> Outcome {
    // RP causes of TS 24.011 table 8.4.
    const UNASSIGNED_NUMBER: u16 = 1;
    const CONGESTION: u16 = 42;
    let rejected = |rp_cause: u16, permanent: bool| {
        let no_tp_cause = 0u8;
        Error::SeeCause.with(Tlvs::one(0x12, (rp_cause, no_tp_cause)).with(0x13, permanent))
    };
    match modem.submit_sms(&parse_pdu(format, &octets)?) {
        Ok(reference) => Ok(Tlvs::one(0x01, u16::from(reference))),
        Err(Refusal::NoServiceCentre) => Err(rejected(UNASSIGNED_NUMBER, true)),
        Err(Refusal::Congestion) => Err(rejected(CONGESTION, false)),
        Err(Refusal::NoService) if modem.radio() == Radio::On => Err(Error::NetworkNotReady.into()),
        Err(Refusal::NoService) => Err(Error::DeviceNotReady.into()),
        Err(refusal) => Err(refusal.into()),
    }
}

fn service_centre(modem: &Modem) -> Outcome {
    let number = modem.service_centre()?;
    Ok(Tlvs::one(0x01, (number.address_type().to_string().as_str(), List8::text(number.as_str()))))
}

fn set_service_centre(modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
    let mut address: String = tlvs.required(0x01)?;
    if tlvs.optional::<String>(0x10)?.is_some_and(|kind| kind == "145") && !address.starts_with('+')
    {
        address.insert(0, '+');
    }
    modem.set_service_centre(address.parse().map_err(|_| Error::InvalidArgument)?)?;
    done()
}
