//! Native plugins, through the C ABI of `ril_plugin.h`. They are trusted: nothing here can
//! contain one that loops or corrupts memory.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::IntoRawFd;
use std::ptr::NonNull;
use std::{future, mem, slice};

use futures_util::future::LocalBoxFuture;
use libloading::Library;
use object::{Object, ObjectSegment, ObjectSymbol};
use ril_wit::boundary::Input;
use ril_wit::common::Milliseconds;
use ril_wit::native::{Call, ENTRY_POINT, EntryPoint, Table, decode, encode};
use rustix::fs::{MemfdFlags, memfd_create};

use super::{Code, Fault, Instance, LoadError, Outbox, RuntimeKind};
use crate::Limits;
use crate::log::printable;

/// A native plugin's functions. Their library is never unloaded: it may have registered
/// thread-local destructors, which would then point nowhere.
#[derive(Clone, Copy)]
pub struct NativeCode {
    create: unsafe extern "C" fn() -> *mut c_void,
    call: Call,
    destroy: unsafe extern "C" fn(*mut c_void),
}

impl NativeCode {
    /// Loads a shared library from its bytes, and runs its initialisers.
    ///
    /// It is loaded from a private copy. Given a path, the loader would keep the old code after an
    /// upgrade, and the daemon would crash if the file were overwritten in place.
    ///
    /// # Safety
    /// The library must keep the rules of `ril_plugin.h`, if it exports that entry point.
    pub unsafe fn load(library: &[u8]) -> Result<Self, LoadError> {
        screen(library)?;
        let path = private_copy(library).map_err(|e| LoadError::Unloadable(e.to_string()))?;
        // SAFETY: the caller vouches for the library's initialisers.
        let library = unsafe { Library::new(&path) }.map_err(|error| {
            let cause = std::error::Error::source(&error).unwrap_or(&error).to_string();
            LoadError::Unloadable(printable(cause.trim_start_matches(&format!("{path}: "))))
        })?;
        // SAFETY: the caller vouches that a symbol of this name has this type.
        let entry_point = unsafe { library.get::<EntryPoint>(ENTRY_POINT) }.map(|symbol| *symbol);
        mem::forget(library);
        // SAFETY: as above; and the library stays loaded.
        unsafe { Self::linked(entry_point.map_err(|_| no_entry_point())?) }
    }

    /// Takes a plugin that is linked into this program.
    ///
    /// # Safety
    /// `entry_point` must keep the rules of `ril_plugin.h`, as the SDK's does.
    pub unsafe fn linked(entry_point: EntryPoint) -> Result<Self, LoadError> {
        let incomplete = || LoadError::Misfit("its table of functions is incomplete".into());
        // SAFETY: the entry point returns null or a table that lives as long as its library.
        let table: Table = *unsafe { entry_point().as_ref() }.ok_or_else(incomplete)?;
        let contract = NonNull::new(table.contract.cast_mut()).ok_or_else(incomplete)?;
        // SAFETY: a `contract` that is not null is a C string.
        let contract = unsafe { CStr::from_ptr(contract.as_ptr()) };
        if contract != ril_wit::C_CONTRACT {
            return Err(LoadError::OtherContract(printable(&contract.to_string_lossy())));
        }
        match (table.create, table.call, table.destroy) {
            (Some(create), Some(call), Some(destroy)) => Ok(Self { create, call, destroy }),
            _ => Err(incomplete()),
        }
    }
}

/// The loader dies of SIGBUS on a file that is cut short, and runs any library's initialisers.
fn screen(library: &[u8]) -> Result<(), LoadError> {
    let damaged = || LoadError::NotAPlugin("it is damaged or cut short".into());
    let elf = object::File::parse(library).map_err(|_| damaged())?;
    if elf.segments().any(|segment| segment.data().is_err()) {
        return Err(damaged());
    }
    let mut symbols = elf.dynamic_symbols().filter(ObjectSymbol::is_definition);
    let exported = symbols.any(|symbol| symbol.name_bytes() == Ok(ENTRY_POINT.to_bytes()));
    exported.then_some(()).ok_or_else(no_entry_point)
}

fn no_entry_point() -> LoadError {
    LoadError::NotAPlugin(format!("it does not export {ENTRY_POINT:?}"))
}

/// The descriptor stays open, so that no later library gets the same path.
fn private_copy(library: &[u8]) -> io::Result<String> {
    let mut copy = File::from(memfd_create("ril-plugin", MemfdFlags::CLOEXEC)?);
    copy.write_all(library)?;
    Ok(format!("/proc/self/fd/{}", copy.into_raw_fd()))
}

impl Code for NativeCode {
    fn runtime(&self) -> RuntimeKind {
        RuntimeKind::Native
    }

    fn instantiate(&self, _: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        // SAFETY: `create` takes nothing and may be called at any time.
        let handle = NonNull::new(unsafe { (self.create)() }).ok_or(Fault::GaveUp);
        let instance = handle.map(|handle| Box::new(NativeInstance { code: *self, handle }) as _);
        Box::pin(future::ready(instance))
    }
}

/// The raw pointer keeps this on the thread that made it, as the ABI promises.
struct NativeInstance {
    code: NativeCode,
    handle: NonNull<c_void>,
}

/// What `emit` gets back as its `host`.
struct Receiver<'a> {
    outbox: &'a mut Outbox,
    result: Result<(), Fault>,
}

unsafe extern "C" fn emit(host: *mut c_void, output: *const u8, length: usize) {
    // SAFETY: `host` is the `Receiver` of the call in progress, which nothing else is using.
    let receiver = unsafe { &mut *host.cast::<Receiver>() };
    // SAFETY: the plugin lends `length` bytes until this returns.
    let bytes = (!output.is_null()).then(|| unsafe { slice::from_raw_parts(output, length) });
    if receiver.result.is_ok() {
        let output = bytes.and_then(decode).ok_or(Fault::Malformed);
        receiver.result = output.and_then(|output| receiver.outbox.push(output));
    }
}

impl Instance for NativeInstance {
    fn call<'a>(
        &'a mut self,
        now: Milliseconds,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        let input = encode(&input);
        let mut receiver = Receiver { outbox, result: Ok(()) };
        let (handle, host) = (self.handle.as_ptr(), (&raw mut receiver).cast());
        // SAFETY: the handle came from `create`; `input` and `receiver` outlive the call.
        let well =
            unsafe { (self.code.call)(handle, now, input.as_ptr(), input.len(), emit, host) };
        Box::pin(future::ready(if well { receiver.result } else { Err(Fault::GaveUp) }))
    }
}

impl Drop for NativeInstance {
    fn drop(&mut self) {
        // SAFETY: the handle came from `create`, and is not used again.
        unsafe { (self.code.destroy)(self.handle.as_ptr()) };
    }
}
