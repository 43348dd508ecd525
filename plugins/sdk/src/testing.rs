//! A host for a plugin's unit tests: the test plays the modem and moves the clock.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem;
use std::rc::Rc;
use std::time::Duration;

use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::{LogLevel, Milliseconds};
use ril_wit::manifest::Setting;
use ril_wit::{Outcome, RadioState, Request, Token, Unsolicited};

use crate::driver::Driver;
use crate::{InitError, Ril};

/// One instance of `R` in virtual time. Each method runs it until it waits again.
pub struct Harness<R> {
    driver: Driver<R>,
    outputs: Rc<RefCell<Vec<Output>>>,
    now: Milliseconds,
    timers: BTreeMap<u32, Milliseconds>,
    last_token: Token,
    writes: BTreeMap<String, Vec<Vec<u8>>>,
    outcomes: BTreeMap<Token, Outcome>,
    unsolicited: Vec<Unsolicited>,
    /// The tokens that the plugin has acknowledged.
    pub acked: Vec<Token>,
    /// What the plugin has logged.
    pub log: Vec<(LogLevel, String)>,
    /// What the plugin last asked the host to remember.
    pub memento: Vec<u8>,
}

impl<R: Ril> Harness<R> {
    /// Starts an instance, with its ports closed.
    pub fn start(settings: &[(&str, &str)], memento: &[u8]) -> Result<Self, InitError> {
        let outputs = Rc::<RefCell<Vec<Output>>>::default();
        let sink = Rc::clone(&outputs);
        let mut harness = Self {
            driver: Driver::new(Rc::new(move |output| sink.borrow_mut().push(output))),
            outputs,
            now: 0,
            timers: BTreeMap::new(),
            last_token: 0,
            writes: BTreeMap::new(),
            outcomes: BTreeMap::new(),
            unsolicited: Vec::new(),
            acked: Vec::new(),
            log: Vec::new(),
            memento: memento.to_vec(),
        };
        let setting =
            |&(name, value): &(&str, &str)| Setting { name: name.into(), value: value.into() };
        let settings = settings.iter().map(setting).collect();
        match harness.call(Input::Init { settings, memento: memento.to_vec() }) {
            Some(Returned::Init(Err(reason))) => Err(InitError(reason)),
            _ => Ok(harness),
        }
    }

    /// Opens a port.
    pub fn open(&mut self, port: &str) {
        self.call(Input::PortOpened { port: port.into() });
    }

    /// Closes a port.
    pub fn close(&mut self, port: &str) {
        self.call(Input::PortClosed { port: port.into() });
    }

    /// Delivers bytes from the modem.
    pub fn feed(&mut self, port: &str, data: impl AsRef<[u8]>) {
        self.call(Input::PortData { port: port.into(), data: data.as_ref().to_vec() });
    }

    /// Sends a request.
    pub fn request(&mut self, request: impl Into<Request>) -> Token {
        self.last_token += 1;
        self.call(Input::Request { token: self.last_token, request: request.into() });
        self.last_token
    }

    /// Cancels a request.
    pub fn cancel(&mut self, token: Token) {
        self.call(Input::Cancel { token });
    }

    /// Stops the plugin, as before a swap.
    pub fn stop(&mut self) {
        self.call(Input::Stop);
    }

    /// Moves the clock, firing each timer at its own moment.
    pub fn advance(&mut self, duration: Duration) {
        let end = self.now + Milliseconds::try_from(duration.as_millis()).expect("a sane duration");
        while let Some((&timer, &due)) = self.timers.iter().min_by_key(|&(_, due)| due)
            && due <= end
        {
            self.timers.remove(&timer);
            self.now = due;
            self.call(Input::TimedCallback { timer });
        }
        self.now = end;
    }

    /// Whether the plugin would sleep for ever unless the modem or the host woke it.
    pub fn is_idle(&self) -> bool {
        self.timers.is_empty()
    }

    /// The plugin's radio state.
    pub fn radio_state(&mut self) -> RadioState {
        match self.call(Input::CurrentState) {
            Some(Returned::CurrentState(state)) => state,
            other => unreachable!("current-state returned {other:?}"),
        }
    }

    /// Each write to a port since this was last asked.
    pub fn take_writes(&mut self, port: &str) -> Vec<Vec<u8>> {
        self.writes.remove(port).unwrap_or_default()
    }

    /// The unsolicited messages since this was last asked.
    pub fn take_unsolicited(&mut self) -> Vec<Unsolicited> {
        mem::take(&mut self.unsolicited)
    }

    /// How a request ended, or `None` while it is open.
    pub fn outcome(&self, token: Token) -> Option<Outcome> {
        self.outcomes.get(&token).cloned()
    }

    fn call(&mut self, input: Input) -> Option<Returned> {
        let returned = self.driver.call(self.now, input);
        for output in self.outputs.take() {
            match output {
                Output::Complete { token, outcome } => {
                    self.outcomes.insert(token, outcome);
                }
                Output::RequestTimedCallback { timer, delay } => {
                    self.timers.insert(timer, self.now.saturating_add(delay));
                }
                Output::Ack { token } => self.acked.push(token),
                Output::Unsolicited { message } => self.unsolicited.push(message),
                Output::Remember { memento } => self.memento = memento,
                Output::Log { level, message } => self.log.push((level, message)),
                Output::Write { port, data } => self.writes.entry(port).or_default().push(data),
                Output::Return(_) => unreachable!("the driver returns these itself"),
            }
        }
        returned
    }
}
