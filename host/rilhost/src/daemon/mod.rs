//! `rilhost serve` and `rilhost config check`.

mod host;

use std::fs::{DirBuilder, File, TryLockError};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use host::{Host, prepare};
use rilhost_api::{Access, Daemon, NoSuchName, Server};
use rilhost_config::{Config, ConfigError};
use rilhost_telephony::{Store, Telephony};
use rilhost_trace::{DEFAULT_SIZE_CAP, Recorder};
use tokio::signal::unix::{SignalKind, signal};
use tokio::time::timeout;
use tracing::{info, warn};

use crate::loader::Loader;
use crate::output::Output;
use crate::{Error, logging};

/// How long the first clients are kept waiting for the modems, rather than told that there are none.
const SETTLE_TIME: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Args {
    /// The configuration
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// Keep all that crosses each plugin's boundary, PINs and texts included
    #[arg(long, value_name = "FILE")]
    record: Option<PathBuf>,
    /// The size at which recording stops
    #[arg(long, value_name = "MIB", requires = "record", default_value_t = DEFAULT_SIZE_CAP >> 20, value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    record_limit: u64,
}

pub async fn serve(Args { config: file, record, record_limit }: Args) -> Result<(), Error> {
    let mut hangup = signal(SignalKind::hangup())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;

    let config = Config::load(&file)?;
    let access = access(&config)?;
    logging::start(config.log, io::stderr);
    let _lock = claim(&config.state_dir)?;
    // From here on, clients wait in the socket's queue instead of being turned away.
    let socket = config.socket.clone();
    let server =
        Server::bind(&socket, access).await.map_err(|e| Error::Socket(socket.clone(), e))?;
    let mut loader = Loader::new(Some(config.state_dir.join("cache")));
    let backends = prepare(&config, &mut loader).await?;
    let database = config.state_dir.join("store.db");
    let store = Store::open(&database).map_err(|cause| Error::Store(database, cause))?;
    let recorder = record.map(|path| Recorder::create(path, record_limit << 20)).transpose()?;

    let host = Rc::new(Host::new(file, config.clone(), loader, Telephony::new(store), recorder));
    host.apply(&config, backends).await?;
    warn_of_reserved_keys(&config);
    let _ = timeout(SETTLE_TIME, host.settle()).await;
    info!("listening on {}", socket.display());
    let reloads = async {
        while hangup.recv().await.is_some() {
            // It has logged its outcome, and a signal has nobody to answer.
            let _ = Rc::clone(&host).reload().await;
        }
    };
    tokio::select! {
        never = server.serve(Rc::clone(&host)) => never,
        () = reloads => {}
        _ = interrupt.recv() => {}
        _ = terminate.recv() => {}
    }
    info!("stopping");
    drop(server);
    host.stop().await;
    Ok(())
}

pub async fn check(file: &Path, output: Output) -> Result<(), Error> {
    let config = Config::load(file)?;
    access(&config)?;
    logging::start(Default::default(), io::stderr);
    for (number, slot) in prepare(&config, &mut Loader::new(None)).await?.iter().enumerate() {
        slot.backend.rehearse().await.map_err(|fault| slot.error(&config, number, fault))?;
    }
    warn_of_reserved_keys(&config);
    let toml = config.to_toml()?;
    Ok(output.print(&config, |_| toml.trim_end().into())?)
}

fn access(config: &Config) -> Result<Access, ConfigError> {
    let unknown = |cause: NoSuchName| config.error(format!("`access`: {cause}"));
    let group = config.access.group.as_deref().map(str::parse).transpose().map_err(unknown)?;
    let full = config.access.full.iter().map(|name| name.parse()).collect::<Result<_, _>>();
    Ok(Access { group: group.unwrap_or_default(), full: full.map_err(unknown)? })
}

fn warn_of_reserved_keys(config: &Config) {
    if config.dbus.is_some() {
        warn!("this release serves no D-Bus API, so `dbus` has no effect");
    }
}

/// Makes the folder, and keeps other daemons out of it until the result is dropped.
fn claim(folder: &Path) -> Result<File, Error> {
    let unusable = |cause| Error::StateDir(folder.into(), cause);
    DirBuilder::new().recursive(true).mode(0o700).create(folder).map_err(unusable)?;
    let lock = File::open(folder).map_err(unusable)?;
    match lock.try_lock() {
        Ok(()) => Ok(lock),
        Err(TryLockError::WouldBlock) => Err(Error::StateDirInUse(folder.into())),
        Err(TryLockError::Error(cause)) => Err(unusable(cause)),
    }
}
