//! A plugin whose every move the test makes, so that it can break any rule.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::manifest::{Description, PortNeed, Protocol};
use ril_wit::print::Privacy;
use ril_wit::{Errno, Outcome, RadioState, RequestKind, Response, Token, modem};
use rilhost_runtime::{
    Backend, Code, Endpoint, Fault, Instance, Limits, Notices, Outbox, Plugin, PluginHealth, Radio,
    RuntimeKind, Slot,
};
use tokio::io::DuplexStream;
use tokio::time::{Instant, sleep};

pub const PORT: &str = "modem";

type Script = Box<dyn FnMut(&Input) -> Result<Vec<Output>, Fault>>;

/// It describes itself, starts, and calls the radio on when its port opens. The script does the
/// rest.
#[derive(Clone)]
pub struct Puppet {
    script: Rc<RefCell<Script>>,
    seen: Rc<RefCell<Vec<(Instant, Input)>>>,
}

impl Puppet {
    pub fn new(script: impl FnMut(&Input) -> Result<Vec<Output>, Fault> + 'static) -> Self {
        Self { script: Rc::new(RefCell::new(Box::new(script))), seen: Rc::default() }
    }

    /// Says `outputs` for each request.
    pub fn on_request(outputs: impl Fn(Token) -> Vec<Output> + 'static) -> Self {
        Self::new(move |input| match input {
            Input::Request { token, .. } => Ok(outputs(*token)),
            _ => Ok(vec![]),
        })
    }

    pub fn obliging() -> Self {
        Self::on_request(|token| vec![done(token)])
    }

    pub fn deaf() -> Self {
        Self::new(|_| Ok(vec![]))
    }

    /// When it was given each input that `wanted` accepts.
    pub fn times(&self, wanted: impl Fn(&Input) -> bool) -> Vec<Instant> {
        self.seen.borrow().iter().filter(|(_, input)| wanted(input)).map(|(at, _)| *at).collect()
    }

    pub fn saw(&self, input: &Input) -> bool {
        !self.times(|seen| seen == input).is_empty()
    }

    pub async fn backend(&self, endpoint: Endpoint) -> Backend {
        let plugin = Plugin::inspect(self.clone(), Limits::default()).await.expect("a plugin");
        let ports = BTreeMap::from([(PORT.into(), endpoint)]);
        Backend::new(plugin, ports, BTreeMap::new(), Limits::default()).expect("its port")
    }

    pub async fn start_on(&self, endpoint: Endpoint) -> Rig {
        let started = Slot::start(0, self.backend(endpoint).await, Privacy::Masked).await;
        let (slot, radio, notices) = started.expect("a slot");
        Rig { slot, radio, notices }
    }

    pub async fn start(&self) -> Rig {
        let rig = self.start_on(Wire::default().endpoint()).await;
        rig.until(RadioState::On).await;
        rig
    }
}

impl Code for Puppet {
    fn runtime(&self) -> RuntimeKind {
        RuntimeKind::Native
    }

    fn instantiate(&self, _: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        Box::pin(async { Ok(Box::new(self.clone()) as _) })
    }
}

impl Instance for Puppet {
    fn call<'a>(
        &'a mut self,
        _: u64,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        Box::pin(async move {
            self.seen.borrow_mut().push((Instant::now(), input.clone()));
            let scripted = self.script.borrow_mut()(&input)?;
            usual(&input).into_iter().chain(scripted).try_for_each(|output| outbox.push(output))
        })
    }
}

fn usual(input: &Input) -> Option<Output> {
    Some(Output::Return(match input {
        Input::Describe => Returned::Describe(Description {
            name: "puppet".into(),
            vendor: "tests".into(),
            ports: vec![PortNeed { name: PORT.into(), protocol: Protocol::At }],
            settings: vec![],
        }),
        Input::GetVersion => Returned::GetVersion("1".into()),
        Input::Supports { kind } => Returned::Supports(*kind != RequestKind::Conference),
        Input::Init { .. } => Returned::Init(Ok(())),
        Input::CurrentState => Returned::CurrentState(RadioState::Unavailable),
        Input::PortOpened { .. } => return Some(radio(RadioState::On)),
        _ => return None,
    }))
}

pub fn radio(state: RadioState) -> Output {
    Output::Unsolicited { message: modem::Unsolicited::RadioStateChanged(state).into() }
}

pub fn done(token: Token) -> Output {
    Output::Complete { token, outcome: Ok(Response::Done) }
}

pub fn write(data: impl Into<Vec<u8>>) -> Output {
    Output::Write { port: PORT.into(), data: data.into() }
}

pub fn failed(errno: Errno) -> Outcome {
    Err(errno.into())
}

/// Lets the slot do all that it can without the clock's moving further.
pub async fn settle() {
    sleep(Duration::from_millis(1)).await;
}

pub struct Rig {
    pub slot: Slot,
    pub radio: Radio,
    pub notices: Notices,
}

impl Rig {
    pub async fn until(&self, state: RadioState) {
        let mut presence = self.radio.presence();
        let waiting = tokio::time::timeout(
            Duration::from_secs(60),
            presence.wait_for(|now| now.state == state),
        );
        waiting.await.expect("in time").expect("a slot");
    }

    pub async fn ask(&self) -> Outcome {
        self.radio.request(ril_wit::requests::Answer.into()).await
    }

    pub fn plugin(&self) -> PluginHealth {
        self.slot.health().borrow().plugin.clone()
    }
}

/// A port in memory, with the modem's end of each time that it was opened.
#[derive(Clone, Default)]
pub struct Wire {
    pub ends: Rc<RefCell<Vec<DuplexStream>>>,
}

impl Wire {
    pub fn endpoint(&self) -> Endpoint {
        let ends = Rc::clone(&self.ends);
        Endpoint::in_process(move || {
            let (host, modem) = tokio::io::duplex(64);
            ends.borrow_mut().push(modem);
            Ok(host)
        })
    }

    pub fn take(&self) -> DuplexStream {
        self.ends.borrow_mut().pop().expect("an open port")
    }
}
