//! Joins the plugin to the scripted modem.

mod frames;
mod modem;

use std::time::Duration;

pub use frames::*;
pub use modem::*;
use qmi_ril::QmiRil;
use ril_sdk::testing::Harness;
pub use ril_sdk::wit::{Errno, Failure, FailureDetail, RadioState, Unsolicited, requests};
use ril_sdk::wit::{Request, Token, TypedRequest};

pub const PROXY: &[(&str, &str)] = &[("proxy-device", "/dev/cdc-wdm0")];

pub struct Rig {
    pub host: Harness<QmiRil>,
    pub modem: Modem,
    /// Every request so far, from any instance.
    pub sent: Vec<Sent>,
    settings: &'static [(&'static str, &'static str)],
}

impl Rig {
    /// With the port still closed.
    pub fn new(settings: &'static [(&str, &str)]) -> Self {
        let host = Harness::start(settings, &[]).expect("good settings");
        Self { host, modem: Modem::new(), sent: Vec::new(), settings }
    }

    /// In service with the usual modem.
    pub fn ready() -> Self {
        let mut rig = Self::after(|_| ());
        rig.host.take_unsolicited();
        rig
    }

    /// Started on a modem that `arrange` has changed.
    pub fn after(arrange: impl FnOnce(&mut Self)) -> Self {
        let mut rig = Self::new(&[]);
        arrange(&mut rig);
        rig.open();
        rig
    }

    pub fn open(&mut self) {
        self.host.open("qmi");
        self.settle();
    }

    /// Replaces the instance with one that has its memento, as after a crash.
    pub fn restart(&mut self) {
        self.restart_with(&self.host.memento.clone());
    }

    pub fn restart_with(&mut self, memento: &[u8]) {
        self.settle();
        self.host = Harness::start(self.settings, memento).expect("good settings");
        self.open();
    }

    pub fn on(&mut self, message: Message, reply: impl Into<String>) {
        let reply = reply.into();
        self.modem.script(message, move |_| Some(reply.clone()));
    }

    /// Gives these replies in turn, and then repeats the last.
    pub fn in_turn(&mut self, message: Message, replies: &[&str]) {
        let mut replies: Vec<String> = replies.iter().rev().map(|&reply| reply.into()).collect();
        self.modem.script(message, move |_| {
            if replies.len() > 1 { replies.pop() } else { replies.last().cloned() }
        });
    }

    pub fn ignore(&mut self, message: Message) {
        self.modem.script(message, |_| None);
    }

    /// Lets the modem answer until the plugin has nothing more to say.
    pub fn settle(&mut self) {
        for _ in 0..1000 {
            let writes = self.host.take_writes("qmi");
            if writes.is_empty() {
                return;
            }
            for sent in writes.into_iter().map(Sent::parse) {
                if let Some(reply) = self.modem.answer(&sent) {
                    self.host.feed("qmi", response(&sent, &reply));
                }
                self.sent.push(sent);
            }
        }
        panic!("the plugin never stops asking");
    }

    pub fn feed(&mut self, bytes: impl AsRef<[u8]>) {
        self.host.feed("qmi", bytes);
        self.settle();
    }

    /// Sends an indication to the service's first client.
    pub fn indicate(&mut self, message: Message, spec: &str) {
        self.feed(frame(message, (message.0 != CTL).into(), None, &tlvs(spec)));
    }

    pub fn wait(&mut self, seconds: u32) {
        for _ in 0..seconds * 20 {
            self.host.advance(Duration::from_millis(50));
            self.settle();
        }
    }

    pub fn begin(&mut self, request: impl Into<Request>) -> Token {
        let token = self.host.request(request);
        self.settle();
        token
    }

    pub fn reply<R: TypedRequest>(&self, token: Token) -> Result<R::Reply, Failure> {
        let outcome = self.host.outcome(token).expect("the request has ended");
        outcome.map(|response| R::reply(response).expect("the request's own response"))
    }

    /// The outcome of a request that takes no time.
    pub fn ask<R: TypedRequest>(&mut self, request: R) -> Result<R::Reply, Failure> {
        let token = self.begin(request);
        self.reply::<R>(token)
    }

    pub fn errno(&mut self, request: impl TypedRequest) -> Option<Errno> {
        self.ask(request).err().map(|failure| failure.code)
    }

    pub fn last(&self, message: Message) -> Sent {
        self.sent.iter().rfind(|sent| sent.message == message).expect("such a request").clone()
    }

    /// The TLVs of each such request so far.
    pub fn all(&self, message: Message) -> Vec<String> {
        self.sent.iter().filter(|sent| sent.message == message).map(Sent::spec).collect()
    }

    /// Whether this was among the unsolicited messages since they were last taken.
    pub fn raised(&mut self, message: impl Into<Unsolicited>) -> bool {
        self.host.take_unsolicited().contains(&message.into())
    }

    pub fn logged(&self, text: &str) -> bool {
        self.host.log.iter().any(|(_, line)| line.contains(text))
    }
}

pub fn response(sent: &Sent, reply: &str) -> Vec<u8> {
    let result = if reply.contains("02=") { "" } else { "02=00000000" };
    sent.response(&tlvs(&format!("{result} {reply}")))
}
