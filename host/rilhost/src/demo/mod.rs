//! `rilhost demo`: the simulator and the host in one process.

mod story;

use std::collections::BTreeMap;
use std::io;

use ril_wit::manifest::Protocol;
use ril_wit::print::Privacy;
use rilhost_config::Log;
use rilhost_runtime::{Backend, Code, Endpoint, Limits, RuntimeKind, Slot};
use rilhost_sim::{Port, Simulator};
use rilhost_telephony::{Phone, Store, Telephony};
use story::Story;

use crate::loader::{self, Loader};
use crate::{Error, logging, output};

#[derive(clap::Args)]
pub struct Args {
    /// A bundled plugin's name, or the path of a .wasm or .so file
    #[arg(long, value_name = "P", default_value = "reference-ril")]
    plugin: String,
    /// Show numbers and messages in the radio log, which masks them
    #[arg(long)]
    private: bool,
}

/// A step of the story that did not happen.
#[derive(Debug, thiserror::Error)]
#[error("the demo failed at \"{step}\": {cause}")]
pub struct DemoError {
    step: &'static str,
    cause: Box<dyn std::error::Error>,
}

impl DemoError {
    fn setting_up(cause: impl Into<Box<dyn std::error::Error>>) -> Self {
        Self { step: "Setting up", cause: cause.into() }
    }
}

pub async fn run(Args { plugin, private }: Args) -> Result<(), Error> {
    logging::start(Log::default(), io::stdout);
    let simulator = Simulator::default();
    let mut loader = Loader::new(None);
    let backend = wire(&mut loader, plugin, &simulator).await?;
    let speaks_at = backend.plugin().description().ports.iter().any(|p| p.protocol == Protocol::At);
    let other = if speaks_at { "qmi-ril" } else { "reference-ril" };
    let other = wire(&mut loader, other.into(), &simulator).await?;

    let telephony = Telephony::new(Store::in_memory().map_err(DemoError::setting_up)?);
    let privacy = if private { Privacy::Revealed } else { Privacy::Masked };
    let started = Slot::start(0, backend.clone(), privacy).await;
    let (slot, radio, notices) = started.map_err(DemoError::setting_up)?;
    let phone = Phone::start(&telephony, 0, radio, notices);
    Story { simulator, telephony, slot, phone, backend, other }.play().await
}

/// Loads a plugin, and leads each of its ports to the simulator's face for that protocol.
async fn wire(loader: &mut Loader, name: String, simulator: &Simulator) -> Result<Backend, Error> {
    let wanted = loader::named(name);
    let (plugin, source) = (loader.load(&wanted).await?.plugin, &wanted.plugin);
    output::line(match (plugin.runtime(), wanted.runtime) {
        (RuntimeKind::Wasm, _) => format!("Loaded {source} as a wasm component, in a sandbox."),
        (RuntimeKind::Native, None) => {
            format!("Loaded {source} as a native library, with no sandbox.")
        }
        (RuntimeKind::Native, Some(_)) => format!(
            "This rilhost was built without a wasm toolchain: {source} runs natively, with no sandbox."
        ),
    })?;

    let mut ports = BTreeMap::new();
    for need in &plugin.description().ports {
        let face = match need.protocol {
            Protocol::At => Port::At,
            Protocol::Qmi => Port::Qmi,
            Protocol::Other(_) => {
                Err(DemoError::setting_up("the simulator speaks only AT and QMI"))?
            }
        };
        let simulator = simulator.clone();
        ports.insert(need.name.clone(), Endpoint::in_process(move || Ok(simulator.connect(face))));
    }
    Ok(Backend::new(plugin, ports, BTreeMap::new(), Limits::default())
        .map_err(DemoError::setting_up)?)
}
