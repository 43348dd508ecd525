//! One instance of a [`Ril`] behind the contract's functions. Every runtime goes through here.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use futures_util::future::{AbortHandle, abortable};
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::Milliseconds;
use ril_wit::manifest::Setting;
use ril_wit::{Errno, RadioState, Request, Token};

use crate::env::Sink;
use crate::executor::Executor;
use crate::time::Clock;
use crate::{Env, PortEvent, Ril, Settings, Ticket};

/// The one timer that the SDK asks the host for.
const TIMER: u32 = 0;

pub struct Driver<R> {
    executor: Executor,
    clock: Rc<Clock>,
    env: Env,
    ril: Option<Rc<R>>,
    open: Rc<RefCell<BTreeMap<Token, AbortHandle>>>,
}

impl<R: Ril> Driver<R> {
    pub fn new(host: Sink) -> Self {
        let (executor, clock) = (Executor::default(), Rc::new(Clock::default()));
        let env = Env::new(host, executor.spawner(), Rc::clone(&clock));
        Self { executor, clock, env, ril: None, open: Rc::default() }
    }

    /// Handles `input`, and runs the plugin until it waits for the next.
    pub fn call(&mut self, now: Milliseconds, input: Input) -> Option<Returned> {
        self.clock.now.set(now);
        let returned = self.handle(input);
        self.executor.run_until_stalled();
        if let Some(delay) = self.clock.rearm() {
            self.env.emit(Output::RequestTimedCallback { timer: TIMER, delay });
        }
        returned
    }

    fn handle(&mut self, input: Input) -> Option<Returned> {
        match input {
            Input::Describe => return Some(Returned::Describe(R::describe())),
            Input::GetVersion => return Some(Returned::GetVersion(R::VERSION.into())),
            Input::Supports { kind } => return Some(Returned::Supports(R::supports(kind))),
            Input::CurrentState => return Some(Returned::CurrentState(self.env.radio_state())),
            Input::Init { settings, memento } => {
                return Some(Returned::Init(self.init(settings, memento)));
            }
            Input::Request { token, request } => self.serve(token, request),
            Input::Cancel { token } => {
                self.open.borrow().get(&token).inspect(|request| request.abort());
            }
            Input::TimedCallback { .. } => self.clock.wake_due(),
            Input::PortOpened { port } => self.env.port(&port).deliver(PortEvent::Opened),
            Input::PortData { port, data } => self.env.port(&port).deliver(PortEvent::Data(data)),
            Input::PortClosed { port } => self.env.port(&port).deliver(PortEvent::Closed),
            Input::Stop => self.ril.iter().for_each(|ril| ril.stop()),
        }
        None
    }

    fn init(&mut self, settings: Vec<Setting>, memento: Vec<u8>) -> Result<(), String> {
        self.env.inherit(memento);
        let ril = R::init(&self.env, &Settings(settings)).map_err(|error| error.0)?;
        self.ril = Some(Rc::new(ril));
        Ok(())
    }

    fn serve(&mut self, token: Token, request: Request) {
        let (ril, env, open) = (self.ril.clone(), self.env.clone(), Rc::clone(&self.open));
        let ticket = Ticket { env: env.clone(), token };
        let possible =
            env.radio_state() != RadioState::Off || request.kind().works_with_radio_off();
        let (work, abort) = abortable(async move {
            ril.filter(|_| possible)
                .ok_or(Errno::RadioNotAvailable)?
                .on_request(request, ticket)
                .await
        });
        self.open.borrow_mut().insert(token, abort);
        self.env.spawn(async move {
            let outcome = work.await.unwrap_or_else(|_| Err(Errno::Cancelled.into()));
            open.borrow_mut().remove(&token);
            env.emit(Output::Complete { token, outcome });
        });
    }
}
