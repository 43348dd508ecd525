//! Frames for tests, made and read without the plugin's own code.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

/// A service and a message id.
pub type Message = (u8, u16);

pub const CTL: u8 = 0;
pub const WDS: u8 = 1;
pub const DMS: u8 = 2;
pub const NAS: u8 = 3;
pub const WMS: u8 = 5;
pub const VOICE: u8 = 9;
pub const UIM: u8 = 11;
pub const WDA: u8 = 26;

/// Bytes from hex, with text between single quotes. Dots only help the eye.
pub fn bytes(spec: &str) -> Vec<u8> {
    let piece = |(at, piece): (usize, &str)| match at % 2 {
        0 => hex::decode(piece.replace('.', "")).expect("hex"),
        _ => piece.into(),
    };
    spec.split('\'').enumerate().flat_map(piece).collect()
}

fn counted(bytes: &[u8]) -> Vec<u8> {
    [&u16::try_from(bytes.len()).expect("a short value").to_le_bytes(), bytes].concat()
}

/// TLVs from `type=value` pairs, such as `01=02.00 10='text'`.
pub fn tlvs(spec: &str) -> Vec<u8> {
    let tlv = |pair: &str| {
        let (tlv, value) = pair.split_once('=').expect("type=value");
        [bytes(tlv), counted(&bytes(value))].concat()
    };
    spec.split([' ', '\n']).filter(|pair| !pair.is_empty()).flat_map(tlv).collect()
}

/// A response, or if there is no transaction, an indication.
pub fn frame((service, id): Message, client: u8, transaction: Option<u16>, tlvs: &[u8]) -> Vec<u8> {
    let [low, high] = transaction.unwrap_or(0).to_le_bytes();
    let kind = if transaction.is_some() { 1 } else { 2 };
    let header = if service == CTL { vec![kind, low] } else { vec![kind * 2, low, high] };
    let body = [&[0x80, service, client], &header[..], &id.to_le_bytes(), &counted(tlvs)].concat();
    let length = u16::try_from(body.len() + 2).expect("a short frame");
    [&[1], &length.to_le_bytes()[..], &body].concat()
}

/// One write of the plugin's, which must be exactly one request.
#[derive(Debug, Clone)]
pub struct Sent {
    pub message: Message,
    pub client: u8,
    pub transaction: u16,
    pub tlvs: BTreeMap<u8, Vec<u8>>,
    pub raw: Vec<u8>,
}

impl Sent {
    pub fn parse(raw: Vec<u8>) -> Self {
        let word = |at: usize| u16::from_le_bytes([raw[at], raw[at + 1]]);
        assert_eq!((raw[0], usize::from(word(1)) + 1, raw[3], raw[6]), (1, raw.len(), 0, 0));
        let (transaction, id_at) = if raw[4] == CTL { (raw[7].into(), 8) } else { (word(7), 9) };
        let mut at = id_at + 4;
        assert_ne!(transaction, 0);
        assert_eq!(at + usize::from(word(id_at + 2)), raw.len());
        let mut tlvs = BTreeMap::new();
        while at < raw.len() {
            let end = at + 3 + usize::from(word(at + 1));
            tlvs.insert(raw[at], raw[at + 3..end].to_vec());
            at = end;
        }
        Self { message: (raw[4], word(id_at)), client: raw[5], transaction, tlvs, raw }
    }

    pub fn response(&self, tlvs: &[u8]) -> Vec<u8> {
        frame(self.message, self.client, Some(self.transaction), tlvs)
    }

    /// Its TLVs in the form that [`tlvs`] reads, all in hex.
    pub fn spec(&self) -> String {
        let pair = |(tlv, value)| format!("{tlv:02x}={}", hex::encode(value));
        self.tlvs.iter().map(pair).collect::<Vec<_>>().join(" ")
    }
}

pub fn corpus() -> Vec<Value> {
    let Some(path) = rilhost_testkit::corpus("qmi-frames.jsonl") else { return Vec::new() };
    let text = fs::read_to_string(path).expect("a readable corpus");
    text.lines().map(|line| serde_json::from_str(line).expect("JSON")).collect()
}

/// TLVs of our own making and, if the corpus is there, those of the real frame that they imitate.
pub fn samples(record: &str, own: &str) -> Vec<String> {
    let corpus = corpus();
    let real = corpus.iter().find(|it| it["name"] == record).map(|record| {
        let tlvs = record["expected"]["tlvs"].as_object().expect("TLVs");
        let pair = |(tlv, it): (&String, &Value)| {
            format!("{}={} ", &tlv[2..], it["raw"].as_str().expect("hex"))
        };
        tlvs.iter().map(pair).collect()
    });
    assert_eq!(real.is_some(), !corpus.is_empty(), "the corpus has no {record}");
    [own.to_owned()].into_iter().chain(real).collect()
}
