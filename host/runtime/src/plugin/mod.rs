//! A loaded plugin, whatever runs it.

mod error;
pub mod native;

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

pub use error::{Fault, LoadError};
use futures_util::future::LocalBoxFuture;
use postcard::ser_flavors::Size;
use ril_wit::RequestKind;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::Milliseconds;
use ril_wit::manifest::Description;
use serde::{Deserialize, Serialize};

use crate::limits::{Limits, OUTPUT_BYTES, OUTPUT_BYTES_PER_CALL, OUTPUTS_PER_CALL};
use crate::log::printable;

/// What runs a plugin.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum RuntimeKind {
    /// A component in a sandbox.
    Wasm,
    /// Trusted machine code in the daemon's own process.
    Native,
}

impl fmt::Display for RuntimeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Wasm => "wasm",
            Self::Native => "native",
        })
    }
}

/// A plugin's code, ready to run. Each runtime implements this.
pub trait Code {
    /// Which runtime this is.
    fn runtime(&self) -> RuntimeKind;

    /// Makes an instance that shares nothing with any other.
    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>>;
}

/// One running copy of a plugin.
pub trait Instance {
    /// Makes one call, and leaves what the plugin did in `outbox`, even if it then failed. After a
    /// fault, the instance is not called again.
    fn call<'a>(
        &'a mut self,
        now: Milliseconds,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>>;
}

/// What a plugin did during one call, up to a limit.
#[derive(Debug, Default)]
pub struct Outbox {
    outputs: Vec<Output>,
    bytes: usize,
}

impl Outbox {
    /// Adds an output. On an error, the runtime must end the call with that fault.
    pub fn push(&mut self, output: Output) -> Result<(), Fault> {
        let size = postcard::serialize_with_flavor(&output, Size::default());
        let Ok(size @ ..=OUTPUT_BYTES) = size else {
            return Err(Fault::Flood { what: "bytes in one output", limit: OUTPUT_BYTES });
        };
        self.bytes += size;
        if self.outputs.len() >= OUTPUTS_PER_CALL {
            return Err(Fault::Flood { what: "outputs in one call", limit: OUTPUTS_PER_CALL });
        }
        if self.bytes > OUTPUT_BYTES_PER_CALL {
            return Err(Fault::Flood { what: "bytes in one call", limit: OUTPUT_BYTES_PER_CALL });
        }
        self.outputs.push(output);
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(crate) fn returned(self) -> Option<Returned> {
        self.outputs.into_iter().rev().find_map(|output| match output {
            Output::Return(returned) => Some(returned),
            _ => None,
        })
    }

    /// What the plugin has done so far, in order.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    /// All that the plugin did, in order.
    pub fn into_outputs(self) -> Vec<Output> {
        self.outputs
    }
}

/// Code, and what it says about itself. Cheap to clone; slots may share one.
///
/// It is [`Code`] itself, so that other code can stand between it and its slot, to watch or change
/// what crosses.
#[derive(Clone)]
pub struct Plugin {
    code: Rc<dyn Code>,
    facts: Rc<Facts>,
}

struct Facts {
    description: Description,
    version: String,
    supported: BTreeSet<RequestKind>,
}

/// Equal only to its own clones.
impl PartialEq for Plugin {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.code, &other.code)
    }
}

impl Plugin {
    /// Asks an instance, which is given no port and then dropped, to describe the plugin.
    pub async fn inspect(code: impl Code + 'static, limits: Limits) -> Result<Self, LoadError> {
        let mut instance = code.instantiate(limits).await?;
        let mut ask = async |input| {
            let mut outbox = Outbox::default();
            instance.call(0, input, &mut outbox).await?;
            outbox.returned().ok_or(Fault::Malformed)
        };
        let (Returned::Describe(description), Returned::GetVersion(version)) =
            (ask(Input::Describe).await?, ask(Input::GetVersion).await?)
        else {
            return Err(Fault::Malformed.into());
        };
        let mut supported = BTreeSet::new();
        for kind in RequestKind::ALL {
            if ask(Input::Supports { kind }).await? == Returned::Supports(true) {
                supported.insert(kind);
            }
        }
        let (description, version) = (harmless(description), printable(&version));
        Ok(Self { code: Rc::new(code), facts: Rc::new(Facts { description, version, supported }) })
    }

    /// The same plugin, reached through `code`, which wraps it.
    pub fn through(&self, code: impl Code + 'static) -> Self {
        Self { code: Rc::new(code), facts: Rc::clone(&self.facts) }
    }

    /// Its name and needs.
    pub fn description(&self) -> &Description {
        &self.facts.description
    }

    /// Its own version.
    pub fn version(&self) -> &str {
        &self.facts.version
    }

    /// The requests that it implements.
    pub fn supported(&self) -> &BTreeSet<RequestKind> {
        &self.facts.supported
    }
}

impl Code for Plugin {
    fn runtime(&self) -> RuntimeKind {
        self.code.runtime()
    }

    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        self.code.instantiate(limits)
    }
}

/// A description's text goes to terminals.
fn harmless(mut description: Description) -> Description {
    let Description { name, vendor, ports, settings } = &mut description;
    let ports = ports.iter_mut().map(|port| &mut port.name);
    let settings = settings.iter_mut().flat_map(|offer| [&mut offer.name, &mut offer.help]);
    for text in [name, vendor].into_iter().chain(ports).chain(settings) {
        *text = printable(text);
    }
    description
}
