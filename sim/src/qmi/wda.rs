//! WDA: how packets are framed on the network interface.

use super::outcome::{Error, Outcome};
use super::service::{Context, Request, Service};
use super::tlv::Tlvs;
use crate::modem::Modem;
use crate::modem::data::Framing;

const SET_DATA_FORMAT: u16 = 0x20;
const GET_DATA_FORMAT: u16 = 0x21;

const NO_AGGREGATION: u32 = 0;

pub struct Wda;

impl Service for Wda {
    /// Both responses give the format in force, which never has QoS headers or aggregation.
    fn answer(&mut self, request: &Request, context: &mut Context) -> Outcome {
        match request.message {
            SET_DATA_FORMAT => set_framing(context.modem, request.tlvs.optional(0x11)?)?,
            GET_DATA_FORMAT => {}
            _ => return Err(Error::UnknownCommand.into()),
        }
        let qos_header = false;
        Ok(Tlvs::one(0x10, qos_header)
            .with(0x11, u32::from(link_protocol(context.modem.framing())))
            .with(0x12, NO_AGGREGATION)
            .with(0x13, NO_AGGREGATION))
    }
}

/// The CTL request that came before WDA.
pub fn set_old_data_format(tlvs: &Tlvs, modem: &mut Modem) -> Outcome {
    let qos_header: bool = tlvs.required(0x01)?;
    if qos_header {
        return Err(Error::InvalidDataFormat.into());
    }
    set_framing(modem, tlvs.optional::<u16>(0x10)?.map(u32::from))?;
    Ok(Tlvs::one(0x10, link_protocol(modem.framing())))
}

fn link_protocol(framing: Framing) -> u16 {
    match framing {
        Framing::Ethernet => 1,
        Framing::RawIp => 2,
    }
}

fn set_framing(modem: &mut Modem, link_protocol: Option<u32>) -> Result<(), Error> {
    match link_protocol {
        None => {}
        Some(1) => modem.set_framing(Framing::Ethernet),
        Some(2) => modem.set_framing(Framing::RawIp),
        Some(_) => return Err(Error::InvalidDataFormat),
    }
    Ok(())
}
