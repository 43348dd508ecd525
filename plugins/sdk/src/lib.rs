//! Write a vendor RIL once; ship it as a wasm component and as a native library.
//!
//! Implement [`Ril`] with ordinary `async` code and name the type in [`export!`]. A small executor
//! turns the host's events into wake-ups, so nothing blocks and no thread is needed.
//!
//! ```
//! use ril_sdk::testing::Harness;
//! use ril_sdk::wit::manifest::Description;
//! use ril_sdk::wit::{Errno, Outcome, RadioState, Request, RequestKind, modem, requests};
//! use ril_sdk::{Env, InitError, Ril, Settings, Ticket};
//!
//! struct Acme;
//!
//! impl Ril for Acme {
//!     const VERSION: &str = "1.0";
//!
//!     fn describe() -> Description {
//!         let (name, vendor) = ("acme-ril".into(), "Acme".into());
//!         Description { name, vendor, ports: vec![], settings: vec![] }
//!     }
//!
//!     fn supports(kind: RequestKind) -> bool {
//!         kind == RequestKind::BasebandVersion
//!     }
//!
//!     fn init(env: &Env, _: &Settings) -> Result<Self, InitError> {
//!         env.set_radio_state(RadioState::Off);
//!         Ok(Self)
//!     }
//!
//!     async fn on_request(&self, request: Request, _: Ticket) -> Outcome {
//!         match request {
//!             Request::Modem(modem::Request::BasebandVersion) => {
//!                 Ok(modem::Response::BasebandVersion("A1".into()).into())
//!             }
//!             _ => Err(Errno::RequestNotSupported.into()),
//!         }
//!     }
//! }
//!
//! ril_sdk::export!(Acme);
//!
//! let mut host = Harness::<Acme>::start(&[], &[]).unwrap();
//! let token = host.request(requests::BasebandVersion);
//! assert!(matches!(host.outcome(token), Some(Ok(_))));
//! ```

pub mod at;
#[cfg(any(target_family = "wasm", feature = "lint-component"))]
#[doc(hidden)]
pub mod component;
mod driver;
mod env;
mod executor;
mod flag;
#[cfg(not(target_family = "wasm"))]
pub mod native;
mod port;
mod settings;
pub mod testing;
mod time;

pub use env::{Env, Ticket};
pub use flag::Flag;
pub use futures_channel as channel;
pub use futures_util as futures;
pub use port::{Port, PortEvent};
pub use ril_wit as wit;
pub use settings::{InitError, Settings};
pub use time::{Elapsed, Sleep};
use wit::manifest::Description;
use wit::{Outcome, Request, RequestKind};

/// A vendor RIL: `RIL_RadioFunctions`, with `async` in place of tokens and callbacks.
///
/// Each slot has an instance of its own. A native library shares its statics among them, so keep
/// state in `Self`.
pub trait Ril: Sized + 'static {
    /// The plugin's own version.
    const VERSION: &str;

    /// Its name, and the ports and settings that it takes.
    fn describe() -> Description;

    /// Whether it implements a request. The host sends no others.
    fn supports(kind: RequestKind) -> bool;

    /// Starts an instance. Every port is closed: [spawn](Env::spawn) a task that waits for one to
    /// open, prepares the modem, and then calls [`Env::set_radio_state`].
    fn init(env: &Env, settings: &Settings) -> Result<Self, InitError>;

    /// Serves one request; several may run at once. If the host cancels it, the future is dropped
    /// at its next `await`, so give [`Env::see_through`] whatever must not stop half-way.
    ///
    /// While the radio is off, the SDK itself refuses the requests that need it.
    fn on_request(&self, request: Request, ticket: Ticket) -> impl Future<Output = Outcome>;

    /// The last call before a swap or shutdown. What it writes is sent; nothing can be awaited.
    fn stop(&self) {}
}

/// Exports a [`Ril`]: as a component's world on wasm, as `ril_plugin_v1` elsewhere.
#[cfg(not(target_family = "wasm"))]
#[macro_export]
macro_rules! export {
    ($ril:ty) => {
        const _: () = {
            #[allow(unsafe_code)]
            #[unsafe(no_mangle)]
            extern "C" fn ril_plugin_v1() -> *const $crate::wit::native::Table {
                $crate::native::entry_point::<$ril>()
            }
        };
    };
}

/// Exports a [`Ril`]: as a component's world on wasm, as `ril_plugin_v1` elsewhere.
#[cfg(target_family = "wasm")]
#[macro_export]
macro_rules! export {
    ($ril:ty) => {
        #[allow(unsafe_code)]
        const _: () = {
            type Exported = $crate::component::Component<$ril>;
            $crate::component::bindings::export_world!(
                Exported with_types_in $crate::component::bindings
            );
        };
    };
}
