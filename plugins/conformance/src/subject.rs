//! A plugin under test, and the running of one case on it.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::rc::Rc;

use ril_wit::RequestKind;
use ril_wit::manifest::{PortNeed, Protocol};
use ril_wit::print::Privacy;
use rilhost_runtime::{
    Backend, Code, Endpoint, Fault, Limits, LoadError, Mismatch, Plugin, RuntimeKind, printable,
};
use rilhost_sim::Port;
use serde::{Deserialize, Serialize};
use tokio::runtime::{Builder, LocalOptions, LocalRuntime};

use crate::bench::{Bench, Host, World};
use crate::case::Body;
use crate::finding::Check;
use crate::watch::{ClaimsEverything, Guard, Journal, Tap};
use crate::{Case, Event, Finding, Outcome};

/// What is behind the plugin's ports.
#[derive(Debug, Clone)]
pub enum Modem {
    /// A new simulator for each case, in virtual time.
    Simulated,
    /// A vendor's own, by the names of the ports. The plugin may only read from it.
    Real(BTreeMap<String, Endpoint>),
}

/// What a plugin says of itself.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Facts {
    /// Its name.
    pub name: String,
    /// Its vendor.
    pub vendor: String,
    /// Its own version.
    pub version: String,
    /// What runs it.
    pub runtime: RuntimeKind,
    /// What its ports speak.
    pub protocols: Vec<Protocol>,
    /// The requests that it implements.
    pub supported: BTreeSet<RequestKind>,
}

/// Why no case can run.
#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    /// The simulator does not speak a port's protocol, or has too few ports that do.
    #[error(
        "the simulator has one AT port and one QMI port, and none for the plugin's port `{0}`; \
         name a real modem with --port {0}=PATH"
    )]
    NoSuchFace(String),
    /// A real modem was named, but not for every port.
    #[error("the plugin also needs its port `{0}`; add --port {0}=PATH")]
    MissingPort(String),
    /// A port was named that the plugin does not have.
    #[error("the plugin has no port `{0}`; `rilhost plugin inspect` lists its ports")]
    SurplusPort(String),
    /// A setting was given that the plugin does not read.
    #[error("the plugin has no setting `{0}`; `rilhost plugin inspect` lists its settings")]
    UnknownSetting(String),
    /// The plugin's `init` refused the settings.
    #[error("the plugin refused to start: {0}; give it what it needs with --setting NAME=VALUE")]
    Refused(String),
    /// The plugin failed to describe itself a second time.
    #[error(transparent)]
    Load(#[from] LoadError),
}

impl From<Mismatch> for SetupError {
    fn from(mismatch: Mismatch) -> Self {
        match mismatch {
            Mismatch::MissingPort(name) => Self::MissingPort(name),
            Mismatch::SurplusPort(name) => Self::SurplusPort(name),
            Mismatch::UnknownSetting { name, .. } => Self::UnknownSetting(name),
        }
    }
}

/// A plugin, its settings and its modem.
pub struct Subject {
    original: Plugin,
    /// The same, but the runtime answers no request in its place.
    exposed: Plugin,
    facts: Facts,
    modem: Modem,
    faces: BTreeMap<String, Port>,
    settings: BTreeMap<String, String>,
}

impl Subject {
    /// Checks that the plugin can be started with this modem and these settings.
    pub async fn new(
        plugin: Plugin,
        modem: Modem,
        settings: BTreeMap<String, String>,
    ) -> Result<Self, SetupError> {
        let description = plugin.description();
        let faces = match modem {
            Modem::Simulated => faces(&description.ports)?,
            Modem::Real(_) => BTreeMap::new(),
        };
        let facts = Facts {
            name: description.name.clone(),
            vendor: description.vendor.clone(),
            version: plugin.version().into(),
            runtime: plugin.runtime(),
            protocols: description.ports.iter().map(|port| harmless(&port.protocol)).collect(),
            supported: plugin.supported().clone(),
        };
        let exposed = Plugin::inspect(ClaimsEverything(plugin.clone()), Limits::default()).await?;
        let subject = Self { original: plugin, exposed, facts, modem, faces, settings };
        let ports = match &subject.modem {
            Modem::Simulated => World::default().endpoints(&subject.faces),
            Modem::Real(ports) => ports.clone(),
        };
        match subject.backend(subject.exposed.clone(), ports)?.rehearse().await {
            Err(Fault::Refused(why)) => Err(SetupError::Refused(why)),
            // Any other fault is for the cases to find.
            _ => Ok(subject),
        }
    }

    /// What the plugin says of itself.
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// Runs a case on a runtime of its own, so call it outside any. `seed` decides how bytes are
    /// split and what the noise is.
    pub fn run(&self, case: &Case, seed: u64) -> io::Result<Finding> {
        Ok(runtime(&self.modem)?.block_on(self.check(case, seed, Box::new(|_| ()))))
    }

    /// Runs a case on a new [`runtime`], and shows `witness` each event as it happens.
    pub(crate) async fn check(
        &self,
        case: &Case,
        seed: u64,
        witness: Box<dyn Fn(&Event)>,
    ) -> Finding {
        if let Some(outcome) = case.foregone(&self.facts) {
            return outcome.into();
        }
        let privacy = match self.modem {
            Modem::Simulated => Privacy::Revealed,
            Modem::Real(_) => Privacy::Masked,
        };
        let ports = self.original.description().ports.clone();
        let journal = Rc::new(Journal::new(ports, privacy, witness));
        let checked = match (&self.modem, &case.body) {
            (Modem::Simulated, _) => self.on_simulator(case, seed, &journal).await,
            (Modem::Real(_), Body::Simulated(_)) => {
                return Outcome::Unsupported("it needs the simulator".into()).into();
            }
            (Modem::Real(ports), Body::AnyModem(steps)) => {
                let guarded = self.exposed.through(Guard::new(self.exposed.clone(), &journal));
                match self.host(guarded, ports.clone(), &journal).await {
                    Ok(host) => host.conduct(steps.run(&host)).await,
                    Err(breach) => Err(breach),
                }
            }
        };
        journal.conclude(checked)
    }

    async fn on_simulator(&self, case: &Case, seed: u64, journal: &Rc<Journal>) -> Check {
        let world = World::prepare(case.plan.given, seed).await?;
        let host = self.host(self.exposed.clone(), world.endpoints(&self.faces), journal).await?;
        let bench = Bench::new(host, world);
        let steps = async {
            bench.settle_after_start(case.plan.given).await;
            match &case.body {
                Body::Simulated(steps) => steps.run(&bench).await,
                Body::AnyModem(steps) => steps.run(&bench).await,
            }
        };
        bench.conduct(Box::pin(steps)).await
    }

    async fn host(
        &self,
        plugin: Plugin,
        ports: BTreeMap<String, Endpoint>,
        journal: &Rc<Journal>,
    ) -> Check<Host> {
        let tapped = plugin.through(Tap::new(plugin.clone(), journal));
        let backend = self.backend(tapped, ports).expect("`new` made the same backend");
        Host::start(backend, self.original.clone(), Rc::clone(journal)).await
    }

    fn backend(
        &self,
        plugin: Plugin,
        ports: BTreeMap<String, Endpoint>,
    ) -> Result<Backend, Mismatch> {
        Backend::new(plugin, ports, self.settings.clone(), Limits::default())
    }
}

/// A runtime for one case. With the simulator, its clock jumps to whatever is due next.
pub fn runtime(modem: &Modem) -> io::Result<LocalRuntime> {
    let mut builder = Builder::new_current_thread();
    match modem {
        Modem::Simulated => builder.enable_time().start_paused(true),
        Modem::Real(_) => builder.enable_all(),
    };
    builder.build_local(LocalOptions::default())
}

/// The simulator's port for each of the plugin's.
fn faces(ports: &[PortNeed]) -> Result<BTreeMap<String, Port>, SetupError> {
    let mut faces = BTreeMap::new();
    for PortNeed { name, protocol } in ports {
        let face = match protocol {
            Protocol::At => Some(Port::At),
            Protocol::Qmi => Some(Port::Qmi),
            Protocol::Other(_) => None,
        };
        let free = face.filter(|face| faces.values().all(|taken| taken != face));
        faces.insert(name.clone(), free.ok_or_else(|| SetupError::NoSuchFace(name.clone()))?);
    }
    Ok(faces)
}

fn harmless(protocol: &Protocol) -> Protocol {
    match protocol {
        Protocol::Other(name) => Protocol::Other(printable(name)),
        known => known.clone(),
    }
}
