//! Runs vendor RILs as wasm components.
//!
//! A component sees the contract's imports and an empty WASI. One that traps, loops or outgrows its
//! memory ends in a [`Fault`](rilhost_runtime::Fault); while it runs, it yields to the other slots.

mod cache;
mod guest;
mod imports;
mod ticker;
mod wasi;

use std::path::PathBuf;

use cache::Cache;
pub use guest::WasmCode;
use imports::State;
use ril_wit::CONTRACT;
use rilhost_runtime::{Limits, LoadError, printable};
use ticker::Ticker;
use tracing::warn;
use wasmtime::component::{Component, Linker};
use wasmtime::{Config, Engine};

/// The machine cannot run wasm.
#[derive(Debug, thiserror::Error)]
#[error("the wasm sandbox cannot start: {0}")]
pub struct SandboxError(String);

/// Compiles and links components. One serves any number of plugins and slots.
pub struct Sandbox {
    engine: Engine,
    linker: Linker<State>,
    ticker: Ticker,
    cache: Option<Cache>,
}

impl Sandbox {
    /// Keeps compiled code in the folder `cache`, if that is given and can be made safe.
    pub fn new(cache: Option<PathBuf>) -> Result<Self, SandboxError> {
        let failed = |error: wasmtime::Error| SandboxError(format!("{error:#}"));
        let mut config = Config::new();
        config.epoch_interruption(true);
        // A panic logs its own place; without these, compiled code is a third smaller.
        config
            .generate_address_map(false)
            .native_unwind_info(false)
            .wasm_backtrace_max_frames(None);
        let engine = Engine::new(&config).map_err(failed)?;
        let linker = imports::linker(&engine).map_err(failed)?;
        let ticker = Ticker::start(&engine).map_err(|error| failed(error.into()))?;
        let cache = cache.and_then(|folder| {
            let unusable = |cause: &_| warn!("not caching code in {}: {cause}", folder.display());
            Cache::open(&folder).inspect_err(unusable).ok()
        });
        Ok(Self { engine, linker, ticker, cache })
    }

    /// Compiles a component, or takes it from the cache. The event loop runs on meanwhile.
    pub async fn load(
        &self,
        component: impl AsRef<[u8]> + Send + 'static,
        limits: Limits,
    ) -> Result<WasmCode, LoadError> {
        let (engine, cache) = (self.engine.clone(), self.cache.clone());
        let compile = move || match cache {
            Some(cache) => cache.compile(&engine, component.as_ref()),
            None => Component::from_binary(&engine, component.as_ref()),
        };
        let compiled = tokio::task::spawn_blocking(compile).await.unwrap_or_else(|e| Err(e.into()));
        let component = compiled.map_err(|error| LoadError::NotAPlugin(one_line(&error)))?;
        self.check_contract(&component)?;
        let mut linker = self.linker.clone();
        wasi::link(&mut linker, &self.engine, &component.component_type()).map_err(misfit)?;
        let linked = linker.instantiate_pre(&component).map_err(misfit)?;
        WasmCode::new(linked, self.ticker.clone(), limits).await
    }

    /// A plugin's version is the one in the name of its export.
    fn check_contract(&self, component: &Component) -> Result<(), LoadError> {
        let component = component.component_type();
        let version = component.exports(&self.engine).find_map(|(name, _)| {
            name.strip_prefix("ril:radio/radio-functions").map(|at| format!("ril:radio{at}"))
        });
        match version {
            Some(contract) if contract == CONTRACT => Ok(()),
            Some(other) => Err(LoadError::OtherContract(printable(&other))),
            None => Err(LoadError::NotAPlugin("it does not export `radio-functions`".into())),
        }
    }
}

/// The full name of one of the contract's interfaces.
fn interface(name: &str) -> String {
    CONTRACT.replace('@', &format!("/{name}@"))
}

fn misfit(error: wasmtime::Error) -> LoadError {
    LoadError::Misfit(one_line(&error))
}

/// Wasmtime's errors quote names from the component, and some span lines.
fn one_line(error: &wasmtime::Error) -> String {
    printable(&format!("{error:#}").split_whitespace().collect::<Vec<_>>().join(" "))
}
