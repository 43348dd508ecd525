//! A host that sends frames to the QMI port and checks what comes back.
//!
//! Fields are written `TYPE=VALUE` in hexadecimal, in order of type, with dots for the eye.

use std::time::Duration;

use rilhost_sim::{Connection, Options, Port, Simulator};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{sleep, timeout};

pub const FRIEND: &str = "+15550123";

pub const WDS: u8 = 1;
pub const DMS: u8 = 2;
pub const NAS: u8 = 3;
pub const WMS: u8 = 5;
pub const VOICE: u8 = 9;
pub const UIM: u8 = 11;
pub const WDA: u8 = 26;
pub const CTL: Client = Client(0, 0);

/// A service and a client id.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Client(pub u8, pub u8);

/// Whom an indication is for, its id and its fields.
pub type Indication = (Client, u16, String);

pub struct Host {
    pub sim: Simulator,
    port: Connection,
    transaction: u8,
    indications: Vec<Indication>,
}

/// `text` after its length.
pub fn counted(text: &str) -> String {
    format!("{:02x}{}", text.len(), hex::encode(text))
}

pub fn frame(Client(service, id): Client, transaction: u8, message: u16, fields: &str) -> Vec<u8> {
    let length = |bytes: usize| u16::try_from(bytes).expect("a short frame").to_le_bytes();
    let mut tlvs = Vec::new();
    for field in fields.split_whitespace() {
        let bytes = hex::decode(field.replace(['=', '.'], "")).expect("hexadecimal");
        tlvs.extend([&bytes[..1], &length(bytes.len() - 1), &bytes[1..]].concat());
    }
    let header = [0, service, id, 0, transaction, 0];
    let header = if service == 0 { &header[..5] } else { &header };
    let body = [header, &message.to_le_bytes(), &length(tlvs.len()), &tlvs].concat();
    [&[1][..], &length(body.len() + 2), &body].concat()
}

/// Takes a frame from the front of `bytes`, and returns its kind, its transaction and the rest.
fn parse(bytes: &mut &[u8]) -> (u8, u8, Indication) {
    let word = |bytes: &[u8]| u16::from_le_bytes([bytes[0], bytes[1]]);
    let frame = bytes.split_off(..1 + usize::from(word(&bytes[1..]))).expect("a whole frame");
    assert_eq!((frame[0], frame[3]), (1, 0x80));
    let message = if frame[4] == 0 { &frame[8..] } else { &frame[9..] };
    let (mut tlvs, mut fields) = (&message[4..], Vec::new());
    assert_eq!(usize::from(word(&message[2..])), tlvs.len());
    while !tlvs.is_empty() {
        let tlv = tlvs.split_off(..3 + usize::from(word(&tlvs[1..]))).expect("a whole TLV");
        fields.push(format!("{:02x}={}", tlv[0], hex::encode(&tlv[3..])));
    }
    (frame[6], frame[7], (Client(frame[4], frame[5]), word(message), fields.join(" ")))
}

fn plain(fields: &str) -> String {
    Vec::from_iter(fields.replace('.', "").split_whitespace()).join(" ")
}

impl Host {
    pub fn on(sim: Simulator) -> Self {
        Self { port: sim.connect(Port::Qmi), sim, transaction: 0, indications: Vec::new() }
    }

    /// A fresh modem, and a client of `service`.
    pub async fn of(service: u8) -> (Self, Client) {
        Self::with(Options::default(), service).await
    }

    pub async fn with(options: Options, service: u8) -> (Self, Client) {
        let mut host = Self::on(Simulator::new(options));
        let client = host.allocate(service).await;
        (host, client)
    }

    pub async fn allocate(&mut self, service: u8) -> Client {
        let (error, fields) = self.ask(CTL, 0x22, &format!("01={service:02x}")).await;
        assert_eq!((error, &fields[..5]), (0, &*format!("01={service:02x}")));
        Client(service, u8::from_str_radix(&fields[5..], 16).expect("a client id"))
    }

    pub async fn release(&mut self, Client(service, id): Client) {
        let client = format!("01={service:02x}{id:02x}");
        self.expect(CTL, 0x23, &client, &client).await;
    }

    /// Writes `bytes` at once, and returns all that comes before the port falls silent.
    pub async fn raw(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.port.write_all(bytes).await.expect("the port is open");
        let mut received = Vec::new();
        let _ = timeout(Duration::from_millis(1), self.port.read_to_end(&mut received)).await;
        received
    }

    /// Returns the response's error code, or 0, and its other fields.
    pub async fn ask(&mut self, client: Client, message: u16, fields: &str) -> (u8, String) {
        self.transaction = self.transaction % 255 + 1;
        let responses = self.exchange(&frame(client, self.transaction, message, fields)).await;
        let [(transaction, (to, id, fields))] = &*responses else { panic!("{responses:?}") };
        assert_eq!((*transaction, *to, *id), (self.transaction, client, message));
        let (result, others): (Vec<_>, _) = fields.split(' ').partition(|f| f.starts_with("02="));
        let error = u8::from_str_radix(&result[0][7..9], 16).expect("an error code");
        assert_eq!(result, [format!("02={:02x}00{error:02x}00", u8::from(error != 0))]);
        (error, others.join(" "))
    }

    pub async fn expect(&mut self, client: Client, message: u16, fields: &str, answer: &str) {
        self.fails_with(client, message, fields, 0, answer).await;
    }

    pub async fn ok(&mut self, client: Client, message: u16, fields: &str) {
        self.expect(client, message, fields, "").await;
    }

    pub async fn fails(&mut self, client: Client, message: u16, fields: &str, error: u8) {
        self.fails_with(client, message, fields, error, "").await;
    }

    pub async fn fails_with(&mut self, to: Client, id: u16, fields: &str, error: u8, more: &str) {
        assert_eq!(self.ask(to, id, fields).await, (error, plain(more)), "after {id:#x} {fields}");
    }

    /// The indications since the last look.
    pub async fn indications(&mut self) -> Vec<Indication> {
        assert_eq!(self.exchange(&[]).await, []);
        std::mem::take(&mut self.indications)
    }

    pub async fn hears(&mut self, expected: &[(Client, u16, &str)]) {
        let expected = expected.iter().map(|&(client, id, fields)| (client, id, plain(fields)));
        assert_eq!(self.indications().await, Vec::from_iter(expected));
    }

    pub async fn hears_after(&mut self, millis: u64, expected: &[(Client, u16, &str)]) {
        sleep(Duration::from_millis(millis)).await;
        self.hears(expected).await;
    }

    async fn exchange(&mut self, bytes: &[u8]) -> Vec<(u8, Indication)> {
        let received = self.raw(bytes).await;
        let (mut rest, mut responses) = (&*received, Vec::new());
        while !rest.is_empty() {
            let (kind, transaction, message) = parse(&mut rest);
            match (message.0.0, kind) {
                (0, 1) | (1.., 2) => responses.push((transaction, message)),
                (0, 2) | (1.., 4) => self.indications.push(message),
                other => panic!("a service and kind of {other:?}"),
            }
        }
        responses
    }
}
