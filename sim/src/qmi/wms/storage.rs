//! Messages in the SIM's and the modem's memory.

use ril_codec::sms::Submit;

use super::{MODE_3GPP, POINT_TO_POINT, parse_pdu};
use crate::modem::Modem;
use crate::modem::sms::{Location, Memory, Status, Stored};
use crate::qmi::outcome::{Error, Outcome, done};
use crate::qmi::tlv::{List16, List32, Tlvs};

pub fn memory(code: u8) -> Result<Memory, Error> {
    let known = [Memory::Sim, Memory::Modem].into_iter().find(|known| memory_code(*known) == code);
    known.ok_or(Error::InvalidArgument)
}

pub fn memory_code(memory: Memory) -> u8 {
    match memory {
        Memory::Sim => 0,
        Memory::Modem => 1,
    }
}

pub fn index(location: Location) -> u32 {
    u32::try_from(location.index).unwrap_or(u32::MAX)
}

fn location((storage, index): (u8, u32)) -> Result<Location, Error> {
    Ok(Location { memory: memory(storage)?, index: index as usize })
}

fn status(code: u8) -> Result<Status, Error> {
    let all = [Status::Read, Status::Unread, Status::Sent, Status::Unsent];
    all.into_iter().find(|status| tag(*status) == code).ok_or(Error::InvalidArgument)
}

fn tag(status: Status) -> u8 {
    match status {
        Status::Read => 0,
        Status::Unread => 1,
        Status::Sent => 2,
        Status::Unsent => 3,
    }
}

/// The mode's TLV has an optional type, but modems that could do CDMA insist on it.
fn require_mode(modem: &Modem, mode: u8) -> Result<(), Error> {
    if mode != MODE_3GPP {
        return Err(Error::InvalidArgument);
    }
    Ok(modem.require_unlocked_card()?)
}

/// The messages in the storage that a request names, with the tag that it names, if any.
fn matching(modem: &Modem, tlvs: &Tlvs) -> Result<Vec<(Location, Status)>, Error> {
    let memory = memory(tlvs.required(0x01)?)?;
    let wanted = tlvs.optional(0x11)?.map(status).transpose()?;
    require_mode(modem, tlvs.required(0x12)?)?;
    let all = modem.stored_sms(memory).map(|(location, stored)| (location, stored.status));
    Ok(all.filter(|(_, status)| wanted.is_none_or(|wanted| wanted == *status)).collect())
}

pub fn list(modem: &Modem, tlvs: &Tlvs) -> Outcome {
    let found = matching(modem, tlvs)?.into_iter();
    Ok(Tlvs::one(0x01, List32(found.map(|(at, status)| (index(at), tag(status))).collect())))
}

/// Unlike `+CMGR`, it leaves an unread message unread.
pub fn read(modem: &Modem, tlvs: &Tlvs) -> Outcome {
    let wanted = location(tlvs.required(0x01)?)?;
    require_mode(modem, tlvs.required(0x10)?)?;
    let found = modem.stored_sms(wanted.memory).find(|(location, _)| *location == wanted);
    let (_, Stored { status, pdu }) = found.ok_or(Error::InvalidIndex)?;
    Ok(Tlvs::one(0x01, (tag(*status), POINT_TO_POINT, List16(pdu.octets()))))
}

pub fn write(modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
    let (storage, format, List16(octets)) = tlvs.required(0x01)?;
    let pdu = parse_pdu(format, &octets)?;
    let outgoing = Submit::decode_strict(&pdu.tpdu).is_ok();
    let status = if outgoing { Status::Unsent } else { Status::Unread };
    Ok(Tlvs::one(0x01, index(modem.write_sms(memory(storage)?, Stored { status, pdu })?)))
}

pub fn modify_tag(modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
    let (place, tag) = tlvs.required(0x01)?;
    require_mode(modem, tlvs.required(0x10)?)?;
    modem.mark_sms(location(place)?, status(tag)?)?;
    done()
}

/// Deletes one message, those with one tag, or all.
pub fn delete(modem: &mut Modem, tlvs: &Tlvs) -> Outcome {
    let mut doomed = matching(modem, tlvs)?;
    if let Some(wanted) = tlvs.optional::<u32>(0x10)? {
        doomed.retain(|(location, _)| index(*location) == wanted);
        if doomed.is_empty() {
            return Err(Error::InvalidIndex.into());
        }
    }
    doomed.into_iter().try_for_each(|(location, _)| modem.delete_sms(location))?;
    done()
}
