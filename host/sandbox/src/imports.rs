//! The host's side of a store: `env`, `ports`, and the limits on memory and time.

use std::time::Duration;

use ril_wit::boundary::Output;
use ril_wit::common::Milliseconds;
use rilhost_runtime::limits::OUTPUT_BYTES_PER_CALL;
use rilhost_runtime::{Fault, Limits, Outbox};
use wasmtime::component::{ComponentNamedList, Lift, Linker, LinkerInstance};
use wasmtime::{Engine, ResourceLimiter, Result, Store, UpdateDeadline};

use crate::interface;
use crate::ticker::TICK;

/// What one table element costs the host.
const ELEMENT_BYTES: usize = size_of::<usize>();
/// Core instances, memories and tables in one component. Each reserves address space.
const PARTS: usize = 64;
/// Resource handles, which live in the host's memory.
const HANDLES: usize = 4096;

pub struct State {
    pub now: Milliseconds,
    pub outbox: Outbox,
    /// Counted in ticks and not by the clock, so that a suspend, or a neighbour's turn on the
    /// event loop, is not charged to this guest.
    pub time_used: Duration,
    memory_used: usize,
    limits: Limits,
}

pub fn store(engine: &Engine, limits: Limits) -> Store<State> {
    let outbox = Outbox::default();
    let state = State { now: 0, outbox, time_used: Duration::ZERO, memory_used: 0, limits };
    let mut store = Store::new(engine, state);
    store.limiter(|state| state);
    store.set_hostcall_fuel(OUTPUT_BYTES_PER_CALL);
    store.set_max_component_handles(HANDLES);
    store.set_epoch_deadline(1);
    store.epoch_deadline_callback(|mut store| {
        let state = store.data_mut();
        state.time_used += TICK;
        if state.time_used > state.limits.call_time {
            return Err(Fault::Looped(state.limits.call_time).into());
        }
        // Tokio's own yield lets it poll ports and timers before the guest resumes.
        Ok(UpdateDeadline::YieldCustom(1, Box::pin(tokio::task::yield_now())))
    });
    store
}

pub fn linker(engine: &Engine) -> Result<Linker<State>> {
    let mut linker = Linker::new(engine);

    let env = &mut linker.instance(&interface("env"))?;
    output(env, "on-request-complete", |(token, outcome)| Output::Complete { token, outcome })?;
    output(env, "on-request-ack", |(token,)| Output::Ack { token })?;
    output(env, "on-unsolicited-response", |(message,)| Output::Unsolicited { message })?;
    output(env, "request-timed-callback", |(timer, delay)| Output::RequestTimedCallback {
        timer,
        delay,
    })?;
    output(env, "remember", |(memento,)| Output::Remember { memento })?;
    output(env, "log", |(level, message)| Output::Log { level, message })?;
    env.func_wrap("now", |store, ()| Ok((store.data().now,)))?;

    let ports = &mut linker.instance(&interface("ports"))?;
    output(ports, "write", |(port, data)| Output::Write { port, data })?;
    Ok(linker)
}

fn output<Arguments: ComponentNamedList + Lift + 'static>(
    interface: &mut LinkerInstance<'_, State>,
    name: &str,
    make: fn(Arguments) -> Output,
) -> Result<()> {
    interface.func_wrap(name, move |mut store, arguments| {
        Ok(store.data_mut().outbox.push(make(arguments))?)
    })
}

impl State {
    /// A trap, since a guest that is merely refused would abort with no hint of the cause.
    fn charge(&mut self, bytes: usize) -> Result<bool> {
        self.memory_used = self.memory_used.saturating_add(bytes);
        if self.memory_used > self.limits.memory_bytes {
            return Err(Fault::OutOfMemory(self.limits.memory_bytes).into());
        }
        Ok(true)
    }
}

/// One budget covers all of a component's memories and tables.
impl ResourceLimiter for State {
    fn memory_growing(&mut self, current: usize, desired: usize, _: Option<usize>) -> Result<bool> {
        self.charge(desired.saturating_sub(current))
    }

    fn table_growing(&mut self, current: usize, desired: usize, _: Option<usize>) -> Result<bool> {
        self.charge(desired.saturating_sub(current).saturating_mul(ELEMENT_BYTES))
    }

    fn instances(&self) -> usize {
        PARTS
    }

    fn tables(&self) -> usize {
        PARTS
    }

    fn memories(&self) -> usize {
        PARTS
    }
}
