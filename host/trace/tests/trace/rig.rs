//! A recorded session, and builds of reference-ril that differ from the real one.

use std::collections::BTreeMap;
use std::fs;
use std::rc::Rc;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use reference_ril::ReferenceRil;
use ril_sdk::{Env, InitError, Ril, Settings, Ticket};
use ril_wit::boundary::{Input, Output};
use ril_wit::manifest::Description;
use ril_wit::print::Privacy;
use ril_wit::{Errno, Outcome, Request, RequestKind, call, modem, requests};
use rilhost_runtime::{
    Backend, Code, Endpoint, Fault, Instance, Limits, NativeCode, Outbox, Plugin, RuntimeKind, Slot,
};
use rilhost_sim::{Port, Simulator};
use rilhost_trace::{
    DEFAULT_SIZE_CAP, Ending, Entry, Event, Next, Options, Origin, ReadError, Reader, Recorder,
    ReplayError, Summary,
};
use tokio::time::sleep;

pub const FRIEND: &str = "+15550123";

/// reference-ril, with a `vendor-extension` request that panics.
struct Fragile(ReferenceRil);

impl Ril for Fragile {
    const VERSION: &str = ReferenceRil::VERSION;

    fn describe() -> Description {
        ReferenceRil::describe()
    }

    fn supports(kind: RequestKind) -> bool {
        kind == RequestKind::VendorExtension || ReferenceRil::supports(kind)
    }

    fn init(env: &Env, settings: &Settings) -> Result<Self, InitError> {
        ReferenceRil::init(env, settings).map(Self)
    }

    async fn on_request(&self, request: Request, ticket: Ticket) -> Outcome {
        assert!(request.kind() != RequestKind::VendorExtension, "asked to");
        self.0.on_request(request, ticket).await
    }

    fn stop(&self) {
        self.0.stop();
    }
}

pub async fn plugin() -> Plugin {
    // SAFETY: the entry point is the SDK's.
    #[allow(unsafe_code)]
    let code = unsafe { NativeCode::linked(ril_sdk::native::entry_point::<Fragile>) };
    Plugin::inspect(code.expect("a table"), Limits::default()).await.expect("a plugin")
}

type Edit = dyn Fn(&Input, &mut Vec<Output>, &mut Result<(), Fault>);

struct Edited<T> {
    inner: T,
    runtime: RuntimeKind,
    edit: Rc<Edit>,
}

/// The plugin, claiming to run in `runtime`, with `edit` applied to each of its answers.
pub async fn edited(
    runtime: RuntimeKind,
    edit: impl Fn(&Input, &mut Vec<Output>, &mut Result<(), Fault>) + 'static,
) -> Plugin {
    let inner = plugin().await;
    inner.through(Edited { inner: inner.clone(), runtime, edit: Rc::new(edit) })
}

impl Code for Edited<Plugin> {
    fn runtime(&self) -> RuntimeKind {
        self.runtime
    }

    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        Box::pin(async move {
            let inner = self.inner.instantiate(limits).await?;
            Ok(Box::new(Edited { inner, runtime: self.runtime, edit: Rc::clone(&self.edit) }) as _)
        })
    }
}

impl Instance for Edited<Box<dyn Instance>> {
    fn call<'a>(
        &'a mut self,
        now: u64,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        Box::pin(async move {
            let mut own = Outbox::default();
            let mut result = self.inner.call(now, input.clone(), &mut own).await;
            let mut outputs = own.into_outputs();
            (self.edit)(&input, &mut outputs, &mut result);
            outputs.into_iter().try_for_each(|output| outbox.push(output)).and(result)
        })
    }
}

pub fn is_request(input: &Input, kind: RequestKind) -> bool {
    matches!(input, Input::Request { request, .. } if request.kind() == kind)
}

fn backend(recorder: &Recorder, slot: usize, plugin: &Plugin, sim: &Simulator) -> Backend {
    let sim = sim.clone();
    let ports = [("at".into(), Endpoint::in_process(move || Ok(sim.connect(Port::At))))];
    let backend = Backend::new(plugin.clone(), ports.into(), BTreeMap::new(), Limits::default());
    backend.expect("a backend").through(recorder.tap(slot, plugin))
}

/// Two slots at once. Slot 0 dials, and its plugin panics and is restarted (instances 1 and 3).
/// Slot 1 gets a text, and its modem reboots and its plugin is swapped (instances 2 and 4).
pub async fn play(recorder: Recorder, plugin: &Plugin) {
    let settle = || sleep(Duration::from_secs(30));
    let sims = [Simulator::default(), Simulator::default()];
    let start = async |slot: usize| {
        let backend = backend(&recorder, slot, plugin, &sims[slot]);
        Slot::start(slot, backend, Privacy::Masked).await.expect("a slot")
    };
    let (first, first_radio, _first_notices) = start(0).await;
    let (second, second_radio, _second_notices) = start(1).await;
    settle().await;
    for radio in [&first_radio, &second_radio] {
        radio.send(requests::RadioPower(modem::Power { on: true })).await.expect("power");
    }
    settle().await;

    let dial = call::Dial { number: FRIEND.into(), clir: None, emergency: false, uus: None };
    first_radio.send(requests::Dial(dial)).await.expect("a call");
    sims[1].send_sms(FRIEND, "hello").expect("a text");
    let misdeed = modem::VendorMessage { name: "panic".into(), payload: vec![] };
    let outcome = first_radio.send(requests::VendorExtension(misdeed)).await;
    assert_eq!(outcome, Err(Errno::Interrupted.into()));
    settle().await;
    assert_eq!(first_radio.send(requests::GetCurrentCalls).await.expect("calls").len(), 1);

    sims[1].reboot();
    settle().await;
    second.swap(backend(&recorder, 1, plugin, &sims[1])).await.expect("a swap");
    second_radio.send(requests::GetImei).await.expect("an IMEI");
    first.stop().await;
    second.stop().await;
}

pub async fn record_within(plugin: &Plugin, size_cap: u64) -> Vec<u8> {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("trace");
    play(Recorder::create(&path, size_cap).expect("a recorder"), plugin).await;
    fs::read(path).expect("a trace")
}

pub async fn record(plugin: &Plugin) -> Vec<u8> {
    record_within(plugin, DEFAULT_SIZE_CAP).await
}

pub fn read(bytes: &[u8]) -> Result<(Vec<Entry>, Ending), ReadError> {
    let (mut trace, mut entries) = (Reader::new(bytes)?, Vec::new());
    loop {
        match trace.read()? {
            Next::Entry(entry) => entries.push(entry),
            Next::End(ending) => return Ok((entries, ending)),
        }
    }
}

pub async fn replay(plugin: &Plugin, bytes: &[u8]) -> Result<Summary, ReplayError> {
    rilhost_trace::replay(plugin, Reader::new(bytes)?, Options::default()).await
}

pub const HEADER: &[u8] = b"rilhost-trace 1 ril:radio@1.0.0\n";

/// A file with these records, framed as the manual says.
pub fn file_of(records: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let framed = records.into_iter().flat_map(|body| {
        let length = u32::try_from(body.len()).expect("a short record");
        let prefix = [length, !length, crc32fast::hash(&body)].map(u32::to_le_bytes);
        [prefix.as_flattened(), &body].concat()
    });
    HEADER.iter().copied().chain(framed).collect()
}

/// The record of an event at the start of 1970.
pub fn record_of(instance: u64, event: &Event) -> Vec<u8> {
    ril_wit::native::encode(&(0_u8, 0_i64, instance, event))
}

pub fn started(plugin: &str) -> Event {
    Event::Started(Origin {
        slot: 1,
        plugin: plugin.into(),
        version: "2".into(),
        runtime: RuntimeKind::Native,
        memory_bytes: 64,
        call_time: 100,
    })
}
