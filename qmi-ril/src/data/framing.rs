//! Agrees with the modem on what is in front of each packet.

use ril_sdk::wit::data_call::LinkFraming;

use crate::error::{Answer, Error};
use crate::messages::wda::{ETHERNET, RAW_IP};
use crate::messages::{ctl, wda};
use crate::modem::Modem;
use crate::wire::Service;

pub fn current(modem: &Modem) -> Option<LinkFraming> {
    match modem.link.memory.get().framing {
        ETHERNET => Some(LinkFraming::Ethernet),
        RAW_IP => Some(LinkFraming::RawIp),
        _ => None,
    }
}

/// Asks for raw IP, the only framing of newer modems, and notes what the modem really does.
pub async fn negotiate(modem: &Modem) -> Result<(), Error> {
    // A change would break the connections that are up.
    if modem.link.memory.get().bearers.is_empty() {
        let framing = match through_wda(modem).await? {
            Some(framing) => Some(framing),
            None => through_ctl(modem).await?,
        };
        let framing = framing.and_then(|framing| framing.try_into().ok());
        modem.link.memory.change(|memento| memento.framing = framing.unwrap_or_default());
    }
    Ok(())
}

async fn through_wda(modem: &Modem) -> Result<Option<u32>, Error> {
    let link = &modem.link;
    if !modem.offers(Service::WDA) || link.lease(Service::WDA).await.optional()?.is_none() {
        return Ok(None);
    }
    let protocol = |reply: Result<wda::Format, Error>| {
        reply.optional().map(|format| format.and_then(|format| format.protocol))
    };
    let raw_ip = RAW_IP.into();
    if protocol(link.ask(wda::GetFormat {}).await)? == Some(raw_ip) {
        return Ok(Some(raw_ip));
    }
    let granted = protocol(link.ask(wda::SetFormat { protocol: raw_ip }).await)?;
    // Some modems accept a format and keep their own.
    Ok(protocol(link.ask(wda::GetFormat {}).await)?.or(granted))
}

async fn through_ctl(modem: &Modem) -> Result<Option<u32>, Error> {
    for protocol in [RAW_IP, ETHERNET].map(u16::from) {
        let request = ctl::SetDataFormat { qos_header: false, protocol };
        if let Some(reply) = modem.link.ask(request).await.optional()? {
            return Ok(Some(reply.protocol.unwrap_or(protocol).into()));
        }
    }
    Ok(None)
}
