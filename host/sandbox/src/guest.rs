//! The guest's side of a store: `radio-functions`.

use std::mem;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::Milliseconds;
use ril_wit::manifest::{Description, Setting};
use ril_wit::{RadioState, Request, RequestKind, Token};
use rilhost_runtime::{Code, Fault, Instance, Limits, LoadError, Outbox, RuntimeKind, printable};
use wasmtime::component::types::ComponentItem;
use wasmtime::component::{self, InstancePre, TypedFunc};
use wasmtime::error::Context;
use wasmtime::{Result, Store};

use crate::imports::{self, State};
use crate::ticker::Ticker;
use crate::{interface, misfit, one_line};

/// A compiled component whose imports and exports fit the contract.
pub struct WasmCode {
    linked: InstancePre<State>,
    ticker: Ticker,
}

impl WasmCode {
    /// Wasmtime checks the types of exports only on an instance, so this makes one.
    pub(crate) async fn new(
        linked: InstancePre<State>,
        ticker: Ticker,
        limits: Limits,
    ) -> Result<Self, LoadError> {
        let code = Self { linked, ticker };
        let (mut store, instance) = code.start(limits).await?;
        Exports::find(&mut store, instance).map_err(misfit)?;
        Ok(code)
    }

    /// The interfaces from which it imports functions.
    pub fn imports(&self) -> Vec<String> {
        let (engine, component) = (self.linked.engine(), self.linked.component().component_type());
        let is_function = |item| matches!(item, ComponentItem::ComponentFunc(_));
        let called = component.imports(engine).filter(|(_, import)| match &import.ty {
            ComponentItem::ComponentInstance(interface) => {
                interface.exports(engine).any(|(_, item)| is_function(item.ty))
            }
            _ => false,
        });
        called.map(|(name, _)| printable(name)).collect()
    }

    async fn start(&self, limits: Limits) -> Result<(Store<State>, component::Instance), Fault> {
        let mut store = imports::store(self.linked.engine(), limits);
        let _ticking = self.ticker.ticking();
        let instance = self.linked.instantiate_async(&mut store).await.map_err(fault)?;
        Ok((store, instance))
    }
}

impl Code for WasmCode {
    fn runtime(&self) -> RuntimeKind {
        RuntimeKind::Wasm
    }

    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        Box::pin(async move {
            let (mut store, instance) = self.start(limits).await?;
            let exports = Exports::find(&mut store, instance).map_err(fault)?;
            Ok(Box::new(Guest { store, exports, ticker: self.ticker.clone() }) as _)
        })
    }
}

struct Guest {
    store: Store<State>,
    exports: Exports,
    ticker: Ticker,
}

impl Instance for Guest {
    fn call<'a>(
        &'a mut self,
        now: Milliseconds,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        Box::pin(async move {
            let _ticking = self.ticker.ticking();
            let state = self.store.data_mut();
            (state.now, state.time_used) = (now, Duration::ZERO);
            self.store.set_epoch_deadline(1);
            let result = self.exports.call(&mut self.store, input).await;
            *outbox = mem::take(&mut self.store.data_mut().outbox);
            result.map_err(fault)?.map_or(Ok(()), |value| outbox.push(Output::Return(value)))
        })
    }
}

fn fault(error: wasmtime::Error) -> Fault {
    error.downcast().unwrap_or_else(|trap| {
        Fault::Trapped(one_line(&trap).trim_start_matches("wasm trap: ").into())
    })
}

#[allow(clippy::type_complexity, reason = "these are the signatures of world.wit")]
struct Exports {
    describe: TypedFunc<(), (Description,)>,
    get_version: TypedFunc<(), (String,)>,
    supports: TypedFunc<(RequestKind,), (bool,)>,
    init: TypedFunc<(Vec<Setting>, Vec<u8>), (Result<(), String>,)>,
    current_state: TypedFunc<(), (RadioState,)>,
    on_request: TypedFunc<(Token, Request), ()>,
    on_cancel: TypedFunc<(Token,), ()>,
    on_timed_callback: TypedFunc<(u32,), ()>,
    on_port_opened: TypedFunc<(String,), ()>,
    on_port_data: TypedFunc<(String, Vec<u8>), ()>,
    on_port_closed: TypedFunc<(String,), ()>,
    stop: TypedFunc<(), ()>,
}

impl Exports {
    fn find(store: &mut Store<State>, instance: component::Instance) -> Result<Self> {
        let functions = instance.get_export_index(&mut *store, None, &interface("radio-functions"));
        macro_rules! export {
            ($name:literal) => {{
                let index = instance.get_export_index(&mut *store, functions.as_ref(), $name);
                let index = index.context(concat!("it does not export `", $name, "`"))?;
                let function = instance.get_typed_func(&mut *store, index);
                function.context(concat!("its `", $name, "` has another type"))?
            }};
        }
        Ok(Self {
            describe: export!("describe"),
            get_version: export!("get-version"),
            supports: export!("supports"),
            init: export!("init"),
            current_state: export!("current-state"),
            on_request: export!("on-request"),
            on_cancel: export!("on-cancel"),
            on_timed_callback: export!("on-timed-callback"),
            on_port_opened: export!("on-port-opened"),
            on_port_data: export!("on-port-data"),
            on_port_closed: export!("on-port-closed"),
            stop: export!("stop"),
        })
    }

    async fn call(&self, store: &mut Store<State>, input: Input) -> Result<Option<Returned>> {
        macro_rules! call {
            ($export:ident($($argument:expr),*) -> $returned:path) => {
                Some($returned(self.$export.call_async(store, ($($argument,)*)).await?.0))
            };
            ($export:ident($($argument:expr),*)) => {
                self.$export.call_async(store, ($($argument,)*)).await.map(|()| None)?
            };
        }
        Ok(match input {
            Input::Describe => call!(describe() -> Returned::Describe),
            Input::GetVersion => call!(get_version() -> Returned::GetVersion),
            Input::Supports { kind } => call!(supports(kind) -> Returned::Supports),
            Input::Init { settings, memento } => call!(init(settings, memento) -> Returned::Init),
            Input::CurrentState => call!(current_state() -> Returned::CurrentState),
            Input::Request { token, request } => call!(on_request(token, request)),
            Input::Cancel { token } => call!(on_cancel(token)),
            Input::TimedCallback { timer } => call!(on_timed_callback(timer)),
            Input::PortOpened { port } => call!(on_port_opened(port)),
            Input::PortData { port, data } => call!(on_port_data(port, data)),
            Input::PortClosed { port } => call!(on_port_closed(port)),
            Input::Stop => call!(stop()),
        })
    }
}
