//! A host, and a modem that answers from a table.

use std::collections::BTreeMap;
use std::mem;
use std::time::Duration;

use reference_ril::ReferenceRil;
use ril_sdk::testing::Harness;
use ril_sdk::wit::{Failure, Request, Token, TypedRequest, Unsolicited};

/// The answer of a modem that says nothing.
pub const SILENCE: &str = "";

/// An answer's lines are joined by `|`. A command that is not here gets `ERROR`.
const HEALTHY: &[(&str, &str)] = &[
    ("AT+CMEE?", "+CMEE: 1|OK"),
    ("AT+CMEE=?", "+CMEE: (0-2)|OK"),
    ("ATE0", "OK"),
    ("AT+CMEE=1", "OK"),
    ("AT+CFUN?", "+CFUN: 1|OK"),
    ("AT+CPIN?", "+CPIN: READY|OK"),
    ("AT+CREG=2", "OK"),
    ("AT+CMER=3,0,0,1", "OK"),
    ("AT+CIND=?", r#"+CIND: ("battchg",(0-5)),("signal",(0-5)),("call",(0,1))|OK"#),
    ("AT+CGMR", "1.0|OK"),
    ("AT+CLCC", "OK"),
    ("AT+CMGF=0", "OK"),
    ("AT+CSMS?", "+CSMS: 0,1,1,1|OK"),
    ("AT+CSMS=?", "+CSMS: (0,1)|OK"),
    ("AT+CSMS=0", "+CSMS: 1,1,1|OK"),
    ("AT+CSMS=1", "+CSMS: 1,1,1|OK"),
    ("AT+CPMS=?", r#"+CPMS: ("SM","ME"),("SM","ME"),("SM","ME")|OK"#),
    (r#"AT+CPMS="ME","ME","ME""#, "+CPMS: 0,9,0,9,0,9|OK"),
    (r#"AT+CPMS="ME""#, "+CPMS: 0,9,0,9,0,9|OK"),
    (r#"AT+CPMS="SM""#, "+CPMS: 0,9,0,9,0,9|OK"),
    ("AT+CNMI=?", "+CNMI: (0-2),(0-3),(0,2),(0-2),(0,1)|OK"),
    (DIRECT, "OK"),
    (STORED, "OK"),
    ("AT+CMGL=4", "OK"),
    ("AT+CNMA=1", "OK"),
];

pub const DIRECT: &str = "AT+CNMI=2,2,0,1,0";
pub const STORED: &str = "AT+CNMI=2,1,0,2,0";

pub struct Rig {
    pub host: Harness<ReferenceRil>,
    pub echoes: bool,
    /// How many bytes the modem's output is cut into at a time.
    pub chunk: usize,
    answers: BTreeMap<String, String>,
    one_off: Vec<(String, String)>,
    commands: Vec<String>,
}

impl Rig {
    /// A plugin whose port is still closed.
    pub fn new(settings: &[(&str, &str)], answers: &[(&str, &str)]) -> Self {
        let host = Harness::start(settings, &[]).expect("the settings are valid");
        let (one_off, commands) = Default::default();
        let mut rig =
            Self { host, echoes: true, chunk: 1, answers: BTreeMap::new(), one_off, commands };
        HEALTHY.iter().chain(answers).for_each(|(command, answer)| rig.on(command, answer));
        rig
    }

    /// A plugin that has finished setting up, with the record of that cleared.
    pub fn ready(answers: &[(&str, &str)]) -> Self {
        let mut rig = Self::new(&[], answers);
        rig.open();
        rig.commands();
        rig.unsolicited();
        rig
    }

    pub fn open(&mut self) {
        self.host.open("at");
        self.run();
    }

    pub fn on(&mut self, command: &str, answer: &str) {
        self.answers.insert(command.into(), answer.into());
    }

    pub fn once(&mut self, command: &str, answer: &str) {
        self.one_off.push((command.into(), answer.into()));
    }

    /// The modem says these lines unasked.
    pub fn say(&mut self, lines: &str) {
        self.print(lines);
        self.run();
    }

    pub fn start(&mut self, request: impl Into<Request>) -> Token {
        let token = self.host.request(request);
        self.run();
        token
    }

    pub fn ask<R: TypedRequest>(&mut self, request: R) -> Result<R::Reply, Failure> {
        let token = self.start(request);
        let outcome = self.host.outcome(token).expect("the request has ended");
        outcome.map(|response| R::reply(response).expect("the response is the request's own"))
    }

    pub fn wait(&mut self, seconds: u32) {
        for _ in 0..seconds * 4 {
            self.host.advance(Duration::from_millis(250));
            self.run();
        }
    }

    /// The commands and PDUs since this was last asked.
    pub fn commands(&mut self) -> Vec<String> {
        mem::take(&mut self.commands)
    }

    /// Whether `command` is among [`Rig::commands`].
    pub fn was_sent(&mut self, command: &str) -> bool {
        self.commands().iter().any(|sent| sent == command)
    }

    pub fn unsolicited(&mut self) -> Vec<Unsolicited> {
        self.host.take_unsolicited()
    }

    /// Whether `message` is among [`Rig::unsolicited`].
    pub fn was_raised(&mut self, message: impl Into<Unsolicited>) -> bool {
        self.unsolicited().contains(&message.into())
    }

    pub fn run(&mut self) {
        while self.answer_writes() {}
    }

    /// One round trip. Says whether anything had been written.
    pub fn answer_writes(&mut self) -> bool {
        let writes = self.host.take_writes("at");
        for write in &writes {
            let text = str::from_utf8(write).expect("commands are ASCII");
            let command = text.trim_matches(char::is_control);
            let answer = match self.one_off.iter().position(|(known, _)| known == command) {
                Some(found) => self.one_off.remove(found).1,
                None => self.answers.get(command).cloned().unwrap_or("ERROR".into()),
            };
            if self.echoes && answer != SILENCE {
                self.host.feed("at", text);
            }
            self.echoes &= command != "ATE0";
            self.commands.push(command.into());
            self.print(&answer);
            assert!(self.commands.len() < 2000, "the plugin is spinning on {command}");
        }
        !writes.is_empty()
    }

    fn print(&mut self, lines: &str) {
        let framed = |line| if line == ">" { "\r\n> ".into() } else { format!("\r\n{line}\r\n") };
        let output: String = lines.split('|').map(framed).collect();
        output.as_bytes().chunks(self.chunk).for_each(|chunk| self.host.feed("at", chunk));
    }
}
