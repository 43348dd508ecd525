//! Prints a QMI message as JSON, from the declarations that the plugin itself runs on.
//!
//! ```
//! let frame = hex::decode("010f000000000001220004000101001a")?;
//! let message = qmi_ril::decode::decode(&frame, None)?;
//! assert_eq!(message["message"], "Allocate CID");
//! assert_eq!(message["tlvs"]["0x01"]["value"], 26);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use serde_json::{Map, Value, json};

use crate::messages::{RESULT_TLV, Verdict, ctl, dms, nas, uim, voice, wda, wds, wms};
use crate::wire::{Bytes, Declared, Field, Frame, Kind, Service, TlvWalk, Wire};

/// Why bytes could not be decoded.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    /// The lengths in them fit none of the framings.
    #[error("this is not a QMUX frame, a QRTR datagram or a bare QMI message")]
    NotQmi,
    /// They start as a QMUX frame of another length.
    #[error("the frame says that it has {expected} bytes, but has {actual}")]
    Length {
        /// What the header says.
        expected: usize,
        /// What was given.
        actual: usize,
    },
    /// The last TLV is longer than the message.
    #[error("a TLV overruns the message")]
    Overrun,
    /// The hint is not a service that the plugin uses.
    #[error("`{0}` is not one of ctl, dms, nas, uim, voice, wda, wds and wms")]
    UnknownService(String),
}

/// Decodes a QMUX frame, a QRTR datagram (from its kind byte) or a bare message (from its id).
///
/// Only a frame names its service. For the others it is `service`, or else the one whose declared
/// message of that id the TLVs fit best; a bare message's kind is found likewise. What stays
/// unknown is `null`, and an undeclared TLV has only its `raw` bytes.
pub fn decode(bytes: &[u8], service: Option<&str>) -> Result<Value, DecodeError> {
    let hint = service.map(service_named).transpose()?;
    let mut message =
        qmux(bytes).or_else(|error| qrtr(bytes).or_else(|| bare(bytes, "message")).ok_or(error))?;
    if !TlvWalk(&message.tlvs).is_sound() {
        return Err(DecodeError::Overrun);
    }
    message.service = message.service.or(hint);
    Ok(message.print())
}

/// The service, id and name of every request that the plugin can send.
pub fn requests() -> impl Iterator<Item = (String, u16, &'static str)> {
    let requests = declared().filter(|it| it.kind == Kind::Request);
    requests.map(|it| (it.service.to_string(), it.id, it.name))
}

fn declared() -> impl Iterator<Item = &'static Declared> {
    let device = [ctl::DECLARED, dms::DECLARED, uim::DECLARED, nas::DECLARED];
    device
        .into_iter()
        .chain([voice::DECLARED, wms::DECLARED, wds::DECLARED, wda::DECLARED])
        .flatten()
}

fn service_named(name: &str) -> Result<Service, DecodeError> {
    let mut services = declared().map(|it| it.service);
    let named = services.find(|service| service.to_string().eq_ignore_ascii_case(name));
    named.ok_or_else(|| DecodeError::UnknownService(name.into()))
}

pub(crate) fn show<F: Field>(value: &mut &[u8]) -> Option<Value> {
    F::Value::read(value).map(|value| value.show())
}

struct Message {
    /// The fields that depend on the framing.
    header: Value,
    service: Option<Service>,
    kind: Option<Kind>,
    id: u16,
    tlvs: Vec<u8>,
}

fn qmux(bytes: &[u8]) -> Result<Message, DecodeError> {
    let (frame, body) = Frame::header(bytes).map_err(|_| DecodeError::NotQmi)?;
    if body.end != bytes.len() {
        return Err(DecodeError::Length { expected: body.end, actual: bytes.len() });
    }
    Ok(Message {
        header: json!({
            "framing": "qmux",
            "qmux_flags": bytes[3],
            "client": frame.client.id,
            "transaction": frame.transaction,
        }),
        service: Some(frame.client.service),
        kind: Some(frame.kind),
        id: frame.message,
        tlvs: bytes[body].to_vec(),
    })
}

fn qrtr(mut bytes: &[u8]) -> Option<Message> {
    let kind = Kind::from_byte(u8::read(&mut bytes)?, false)?;
    let transaction = u16::read(&mut bytes)?;
    let mut message = bare(bytes, "qrtr")?;
    message.header["transaction"] = transaction.into();
    Some(Message { kind: Some(kind), ..message })
}

fn bare(mut bytes: &[u8], framing: &str) -> Option<Message> {
    let (id, tlvs) = (u16::read(&mut bytes)?, Bytes::<u16>::read(&mut bytes)?.0);
    let has_result = TlvWalk(&tlvs).any(|it| matches!(it, (RESULT_TLV, [0 | 1, 0, _, _])));
    let (header, kind) = (json!({ "framing": framing }), has_result.then_some(Kind::Response));
    bytes.is_empty().then_some(Message { header, service: None, kind, id, tlvs })
}

impl Message {
    fn declaration(&self) -> Option<&'static Declared> {
        let candidates = declared().filter(|it| {
            it.id == self.id
                && self.service.map_or(it.service != Service::CTL, |service| service == it.service)
                && self.kind.map_or(it.kind != Kind::Response, |kind| kind == it.kind)
        });
        let certain = self.service.is_some() && self.kind.is_some();
        let mut ranked: Vec<_> = candidates.map(|it| (self.fit(it), it)).collect();
        ranked.sort_by_key(|&(fit, _)| fit);
        let (fit, best) = ranked.pop()?;
        (certain || fit > ranked.pop().map_or(0, |(second, _)| second)).then_some(best)
    }

    /// How many of the TLVs are declared, or 0 if one of those has not its declared length.
    fn fit(&self, declared: &Declared) -> usize {
        let exact = |(tlv, mut bytes)| {
            let (_, value) = (declared.show)(tlv, &mut bytes)?;
            Some((value.is_some() && bytes.is_empty()).then_some(1))
        };
        TlvWalk(&self.tlvs).filter_map(exact).sum::<Option<_>>().unwrap_or(0)
    }

    fn print(self) -> Value {
        let declared = self.declaration();
        let kind = self.kind.or(declared.map(|it| it.kind));
        let print_tlv = |(tlv, mut bytes): (u8, &[u8])| {
            let mut printed = json!({ "raw": hex::encode(bytes) });
            let shown = match (tlv, kind) {
                (RESULT_TLV, Some(Kind::Response)) => Some(("Result", show::<Verdict>(&mut bytes))),
                _ => declared.and_then(|declared| (declared.show)(tlv, &mut bytes)),
            };
            if let Some((name, value)) = shown {
                printed["name"] = name.into();
                value.into_iter().for_each(|value| printed["value"] = value);
            }
            (format!("{tlv:#04x}"), printed)
        };
        let mut out = self.header;
        out["service"] =
            self.service.or(declared.map(|it| it.service)).map(|it| it.to_string()).into();
        out["kind"] = kind.map(|kind| kind.to_string()).into();
        out["message_id"] = format!("{:#06x}", self.id).into();
        out["message"] = declared.map(|it| it.name).into();
        out["tlvs"] = TlvWalk(&self.tlvs).map(print_tlv).collect::<Map<_, _>>().into();
        out
    }
}
