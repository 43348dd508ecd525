//! The running slots, and bringing them into line with a configuration.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use futures_util::future::join_all;
use ril_wit::RadioState;
use ril_wit::print::Privacy;
use rilhost_api::methods::Reloaded;
use rilhost_api::{Daemon, ErrorKind, RpcError};
use rilhost_config::{Config, ConfigError, PluginSource};
use rilhost_runtime::{Backend, Slot};
use rilhost_telephony::{Phone, PhoneState, Service, SimState, Telephony};
use rilhost_trace::Recorder;
use tokio::sync::{Mutex, watch};
use tokio::time::timeout;
use tracing::{error, info, warn};

use crate::loader::{Identity, Loaded, Loader};

/// A slot's configuration with its plugin loaded and checked.
#[derive(Clone)]
pub struct Prepared {
    pub backend: Backend,
    identity: Identity,
    source: PluginSource,
}

impl Prepared {
    pub fn error(&self, config: &Config, number: usize, cause: impl Display) -> ConfigError {
        config.slot_error(number, format!("plugin {}: {cause}", self.source))
    }
}

/// Does all that can fail without touching a modem.
pub async fn prepare(config: &Config, loader: &mut Loader) -> Result<Vec<Prepared>, ConfigError> {
    let mut prepared = Vec::new();
    for (number, slot) in config.slots().enumerate() {
        let (source, limits) = (slot.plugin.clone(), slot.limits.into());
        let loaded = loader.load(slot).await;
        let Loaded { identity, plugin, .. } =
            loaded.map_err(|cause| config.slot_error(number, cause))?;
        let ports = slot.ports.iter().map(|(name, port)| (name.clone(), port.0.clone())).collect();
        let backend = Backend::new(plugin, ports, slot.settings.clone(), limits)
            .map_err(|cause| config.slot_error(number, format!("plugin {source}: {cause}")))?;
        prepared.push(Prepared { backend, identity, source });
    }
    Ok(prepared)
}

pub struct Host {
    file: PathBuf,
    /// The configuration that the daemon started with.
    first: Config,
    /// Locked through a reload, so that there is one at a time.
    loader: Mutex<Loader>,
    telephony: Telephony,
    recorder: Option<Recorder>,
    slots: RefCell<Vec<Running>>,
}

#[derive(Clone)]
struct Running {
    slot: Slot,
    phone: Phone,
    prepared: Prepared,
}

impl Host {
    pub fn new(
        file: PathBuf,
        first: Config,
        loader: Loader,
        telephony: Telephony,
        recorder: Option<Recorder>,
    ) -> Self {
        Self {
            file,
            first,
            loader: Mutex::new(loader),
            telephony,
            recorder,
            slots: RefCell::default(),
        }
    }

    /// Stops, swaps and starts slots until they are as `wanted`, and gives those that it touched.
    pub async fn apply(
        &self,
        config: &Config,
        wanted: Vec<Prepared>,
    ) -> Result<Vec<usize>, ConfigError> {
        // Surplus slots go first, since another may be about to take their ports.
        let kept = wanted.len();
        let surplus = self.keep_first(kept).await;
        let result = self.bring_up(config, (0..).zip(wanted)).await;
        let removed = kept..kept + surplus.len();
        if result.is_err() {
            self.bring_up(config, removed.clone().zip(surplus)).await?;
        }
        Ok(result?.into_iter().chain(removed).collect())
    }

    async fn bring_up(
        &self,
        config: &Config,
        wanted: impl Iterator<Item = (usize, Prepared)>,
    ) -> Result<Vec<usize>, ConfigError> {
        let mut changed = Vec::new();
        for (number, prepared) in wanted {
            let mut backend = prepared.backend.clone();
            if let Some(recorder) = &self.recorder {
                backend = backend.through(recorder.tap(number, prepared.backend.plugin()));
            }
            let running = self.slots.borrow().get(number).cloned();
            match running {
                Some(running) if running.prepared.backend == prepared.backend => continue,
                Some(Running { slot, .. }) => {
                    let kept = |cause| format!("{cause}; the slot keeps its old backend");
                    slot.swap(backend)
                        .await
                        .map_err(|e| prepared.error(config, number, kept(e)))?;
                    self.slots.borrow_mut()[number].prepared = prepared;
                }
                None => {
                    let privacy =
                        if self.first.log.private { Privacy::Revealed } else { Privacy::Masked };
                    let started = Slot::start(number, backend, privacy).await;
                    let (slot, radio, notices) =
                        started.map_err(|e| prepared.error(config, number, e))?;
                    let phone = Phone::start(&self.telephony, number, radio, notices);
                    self.slots.borrow_mut().push(Running { slot, phone, prepared });
                }
            }
            changed.push(number);
        }
        Ok(changed)
    }

    /// Waits until each slot has reached its modem, or has found that it cannot.
    pub async fn settle(&self) {
        let slots = self.slots.borrow().clone();
        for Running { slot, phone, .. } in slots {
            let (state, mut health) = (phone.state(), slot.health());
            tokio::select! {
                () = first_answers(state) => {}
                _ = health.wait_for(|now| !now.plugin.running || now.ports.iter().any(|port| port.error.is_some())) => {}
            }
        }
    }

    pub async fn stop(&self) {
        let _no_reload = self.loader.lock().await;
        self.keep_first(0).await;
    }

    /// Stops the other slots, and gives what they ran.
    async fn keep_first(&self, count: usize) -> Vec<Prepared> {
        let count = count.min(self.slots.borrow().len());
        let surplus = self.slots.borrow_mut().split_off(count);
        join_all(surplus.iter().map(|running| running.slot.stop())).await;
        surplus.into_iter().map(|running| running.prepared).collect()
    }

    /// Slots are swapped in order, so one cannot take a device from a later one that stays.
    fn check_devices(&self, config: &Config, wanted: &[Prepared]) -> Result<(), ConfigError> {
        for (owner, running) in self.slots.borrow().iter().enumerate().take(wanted.len()) {
            for (number, slot) in wanted[..owner].iter().enumerate() {
                if let Some(device) = slot.backend.contested_device(&running.prepared.backend) {
                    let why = format!(
                        "slot {owner} has {} open; restart the daemon to renumber slots",
                        device.display()
                    );
                    return Err(config.slot_error(number, why));
                }
            }
        }
        Ok(())
    }

    async fn read_again(&self, loader: &mut Loader) -> Result<Reloaded, ConfigError> {
        let config = Config::load(&self.file)?;
        super::access(&config)?;
        let wanted = prepare(&config, loader).await?;
        self.check_devices(&config, &wanted)?;
        for (number, slot) in wanted.iter().enumerate() {
            let unchanged = |running: &Running| running.prepared.backend == slot.backend;
            if !self.slots.borrow().get(number).is_some_and(unchanged) {
                slot.backend
                    .rehearse()
                    .await
                    .map_err(|fault| slot.error(&config, number, fault))?;
            }
        }
        let changed = self.apply(&config, wanted).await?;

        let differences = [
            ("socket", config.socket != self.first.socket),
            ("state_dir", config.state_dir != self.first.state_dir),
            ("log", config.log != self.first.log),
            ("access", config.access != self.first.access),
        ];
        let needs_restart = differences.into_iter().filter(|(_, differs)| *differs);
        Ok(Reloaded { changed, needs_restart: needs_restart.map(|(key, _)| key.into()).collect() })
    }

    async fn reload_and_log(&self) -> Result<Reloaded, ConfigError> {
        let mut loader = self.loader.lock().await;
        let result = self.read_again(&mut loader).await;
        loader.retain(|id| self.slots.borrow().iter().any(|slot| slot.prepared.identity == *id));
        match &result {
            Ok(Reloaded { changed, needs_restart }) => {
                info!("reloaded the configuration; slots changed: {changed:?}");
                needs_restart.iter().for_each(|key| warn!("the change to `{key}` needs a restart"));
            }
            Err(cause) => error!("cannot reload: {cause}"),
        }
        result
    }
}

/// Waits for the radio, and then briefly for the rest of a status, which a plugin need not give.
async fn first_answers(mut state: watch::Receiver<PhoneState>) {
    let _ = state.wait_for(|now| now.radio != RadioState::Unavailable).await;
    let whole = |now: &PhoneState| {
        now.imei.is_some()
            && now.sim.state != SimState::Unknown
            && now.service != Service::default()
    };
    let _ = timeout(Duration::from_millis(100), state.wait_for(whole)).await;
}

impl Daemon for Host {
    fn telephony(&self) -> &Telephony {
        &self.telephony
    }

    fn slot(&self, number: usize) -> Option<(Slot, Phone)> {
        self.slots.borrow().get(number).map(|running| (running.slot.clone(), running.phone.clone()))
    }

    async fn reload(self: Rc<Self>) -> Result<Reloaded, RpcError> {
        let failed = |cause: &dyn Display| RpcError::new(ErrorKind::Reload, cause);
        // In a task of its own, so that a client that leaves does not stop it half-way.
        let task = tokio::task::spawn_local(async move { self.reload_and_log().await });
        task.await.map_err(|cause| failed(&cause))?.map_err(|cause| failed(&cause))
    }
}
