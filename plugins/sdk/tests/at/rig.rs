//! A plugin that is nothing but a channel.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use ril_sdk::at::{Channel, Command, Error, Event, Events, Reply};
use ril_sdk::futures::FutureExt;
use ril_sdk::futures::future::{AbortHandle, abortable};
use ril_sdk::testing::Harness;
use ril_sdk::wit::manifest::Description;
use ril_sdk::wit::{Errno, Outcome, Request, RequestKind};
use ril_sdk::{Env, InitError, Ril, Settings, Ticket};

pub const READ_ANSWER: &str = "\r\n+CMEE: 1\r\n\r\nOK\r\n";
pub const TEST_ANSWER: &str = "\r\n+CMEE: (0-2)\r\n\r\nOK\r\n";
pub const TIMEOUT: Duration = Duration::from_secs(10);
pub const SECOND: Duration = Duration::from_secs(1);

thread_local! {
    static STARTED: RefCell<Option<(Env, Channel, Events)>> = const { RefCell::new(None) };
}

pub struct Bare;

impl Ril for Bare {
    const VERSION: &str = "0";

    fn describe() -> Description {
        Description { name: "bare".into(), vendor: "test".into(), ports: vec![], settings: vec![] }
    }

    fn supports(_: RequestKind) -> bool {
        false
    }

    fn init(env: &Env, _: &Settings) -> Result<Self, InitError> {
        let (channel, events) = Channel::open(env, env.port("at"));
        STARTED.set(Some((env.clone(), channel, events)));
        Ok(Self)
    }

    async fn on_request(&self, _: Request, _: Ticket) -> Outcome {
        Err(Errno::RequestNotSupported.into())
    }
}

pub struct Rig {
    pub host: Harness<Bare>,
    env: Env,
    channel: Channel,
    events: Events,
}

/// A command that has been handed to the channel.
pub struct Sent {
    outcome: Rc<RefCell<Option<Result<Reply, Error>>>>,
    pub caller: AbortHandle,
}

impl Sent {
    pub fn outcome(&self) -> Option<Result<Reply, Error>> {
        self.outcome.borrow().clone()
    }

    pub fn lines(&self) -> Vec<String> {
        let reply = self.outcome().expect("it has ended").expect("it succeeded");
        reply.lines().iter().map(|line| line.text().to_owned()).collect()
    }

    pub fn error(&self) -> Error {
        self.outcome().expect("it has ended").expect_err("it failed")
    }
}

impl Rig {
    pub fn closed() -> Self {
        let host = Harness::start(&[], &[]).expect("it starts");
        let (env, channel, events) = STARTED.take().expect("init ran");
        Self { host, env, channel, events }
    }

    pub fn opened() -> Self {
        let mut rig = Self::closed();
        rig.host.open("at");
        rig
    }

    pub fn ready() -> Self {
        let mut rig = Self::opened();
        rig.feed(READ_ANSWER);
        rig.feed(TEST_ANSWER);
        assert_eq!(rig.written(), "\x1bAT+CMEE?\rAT+CMEE=?\r");
        assert_eq!(rig.events(), [Event::Ready]);
        rig
    }

    pub fn send(&mut self, command: impl Into<Command>) -> Sent {
        let (channel, command) = (self.channel.clone(), command.into());
        let outcome = Rc::<RefCell<_>>::default();
        let slot = Rc::clone(&outcome);
        let (work, caller) = abortable(async move {
            let outcome = channel.send(command).await;
            slot.replace(Some(outcome));
        });
        self.env.spawn(work.map(drop));
        self.run();
        Sent { outcome, caller }
    }

    /// Sends a command and has the modem say `output`, a byte at a time.
    pub fn ask(&mut self, command: impl Into<Command>, output: &str) -> Sent {
        let sent = self.send(command);
        output.bytes().for_each(|byte| self.feed([byte]));
        sent
    }

    pub fn feed(&mut self, bytes: impl AsRef<[u8]>) {
        self.host.feed("at", bytes);
    }

    /// Any call from the host runs the tasks that are ready.
    pub fn run(&mut self) {
        self.host.radio_state();
    }

    pub fn written(&mut self) -> String {
        String::from_utf8(self.host.take_writes("at").concat()).expect("commands are ASCII")
    }

    pub fn events(&mut self) -> Vec<Event> {
        std::iter::from_fn(|| self.events.next().now_or_never()).collect()
    }

    /// The unsolicited lines, each with its PDU if it has one.
    pub fn reports(&mut self) -> Vec<String> {
        let text = |event| match event {
            Event::Unsolicited(line) => match line.pdu() {
                Some(pdu) => format!("{} / {pdu}", line.text()),
                None => line.text().to_owned(),
            },
            other => panic!("unexpected {other:?}"),
        };
        self.events().into_iter().map(text).collect()
    }
}
