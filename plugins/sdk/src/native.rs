//! A [`Ril`] behind the C ABI of `ril_plugin.h`.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::RefCell;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::slice;

use ril_wit::boundary::Output;
use ril_wit::common::LogLevel;
use ril_wit::native::{Emit, Table, decode, encode};

use crate::Ril;
use crate::driver::Driver;

/// What `ril_plugin_v1` does. A host that links a plugin in takes this function in its place.
pub extern "C" fn entry_point<R: Ril>() -> *const Table {
    const {
        &Table {
            contract: ril_wit::C_CONTRACT.as_ptr(),
            create: Some(create::<R>),
            call: Some(call::<R>),
            destroy: Some(destroy::<R>),
        }
    }
}

struct Instance<R> {
    driver: Driver<R>,
    outputs: Rc<RefCell<Vec<Output>>>,
}

impl<R: Ril> Instance<R> {
    fn call(&mut self, now: u64, input: &[u8]) -> Result<(), String> {
        let input = decode(input).ok_or("the host's call cannot be decoded")?;
        let returned = catch_unwind(AssertUnwindSafe(|| self.driver.call(now, input)))
            .map_err(|panic| format!("panicked: {}", panic_message(&*panic)))?;
        self.outputs.borrow_mut().extend(returned.map(Output::Return));
        Ok(())
    }
}

fn panic_message(panic: &dyn Any) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| panic.downcast_ref().copied()).unwrap_or("no message")
}

extern "C" fn create<R: Ril>() -> *mut c_void {
    let outputs = Rc::<RefCell<Vec<Output>>>::default();
    let sink = Rc::clone(&outputs);
    let driver = Driver::<R>::new(Rc::new(move |output| sink.borrow_mut().push(output)));
    Box::into_raw(Box::new(Instance { driver, outputs })).cast()
}

unsafe extern "C" fn call<R: Ril>(
    instance: *mut c_void,
    now: u64,
    input: *const u8,
    length: usize,
    emit: Emit,
    host: *mut c_void,
) -> bool {
    // SAFETY: the host passes what `create` returned, one call at a time, and `length` live bytes.
    let (instance, input) =
        unsafe { (&mut *instance.cast::<Instance<R>>(), slice::from_raw_parts(input, length)) };
    let failure = instance.call(now, input).err();
    let healthy = failure.is_none();
    let last_words = failure.map(|message| Output::Log { level: LogLevel::Error, message });
    for output in instance.outputs.take().into_iter().chain(last_words) {
        let bytes = encode(&output);
        // SAFETY: `emit` and `host` are valid during this call, and `bytes` outlives `emit`.
        unsafe { emit(host, bytes.as_ptr(), bytes.len()) };
    }
    healthy
}

unsafe extern "C" fn destroy<R: Ril>(instance: *mut c_void) {
    // SAFETY: the host passes what `create` returned, once.
    let instance = unsafe { Box::from_raw(instance.cast::<Instance<R>>()) };
    // A panic that left this function would abort the host; the panic hook has reported it.
    let _ = catch_unwind(AssertUnwindSafe(|| drop(instance)));
}
