//! Advances the engine's epoch, which is how a running guest is interrupted.
//!
//! It ticks only while guests are being called, so that an idle daemon never wakes.

use std::cell::Cell;
use std::io;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, Thread};
use std::time::Duration;

use wasmtime::Engine;

/// The longest that a guest keeps the event loop from the other slots.
pub const TICK: Duration = Duration::from_millis(5);

#[derive(Clone)]
pub struct Ticker(Rc<Handle>);

struct Handle {
    thread: Thread,
    flags: Arc<Flags>,
    calls: Cell<usize>,
}

#[derive(Default)]
struct Flags {
    /// A call is in progress.
    busy: AtomicBool,
    /// One began since the last tick. Ticking on for that spares each call a wake-up.
    recent: AtomicBool,
    finished: AtomicBool,
}

impl Ticker {
    pub fn start(engine: &Engine) -> io::Result<Self> {
        let (engine, flags) = (engine.clone(), Arc::<Flags>::default());
        let seen = Arc::clone(&flags);
        let thread = thread::Builder::new().name("wasm-epoch".into()).spawn(move || {
            while !seen.finished.load(Ordering::SeqCst) {
                if seen.recent.swap(false, Ordering::SeqCst) || seen.busy.load(Ordering::SeqCst) {
                    thread::sleep(TICK);
                    engine.increment_epoch();
                } else {
                    thread::park();
                }
            }
        })?;
        Ok(Self(Rc::new(Handle { thread: thread.thread().clone(), flags, calls: Cell::new(0) })))
    }

    /// Ticks until the guard is dropped.
    pub fn ticking(&self) -> Ticking<'_> {
        let Handle { thread, flags, calls } = &*self.0;
        calls.set(calls.get() + 1);
        flags.busy.store(true, Ordering::SeqCst);
        if !flags.recent.swap(true, Ordering::SeqCst) {
            thread.unpark();
        }
        Ticking(&self.0)
    }
}

pub struct Ticking<'a>(&'a Handle);

impl Drop for Ticking<'_> {
    fn drop(&mut self) {
        let Handle { flags, calls, .. } = self.0;
        calls.set(calls.get() - 1);
        flags.busy.store(calls.get() > 0, Ordering::SeqCst);
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.flags.finished.store(true, Ordering::SeqCst);
        self.thread.unpark();
    }
}
