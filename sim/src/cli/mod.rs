//! `rilhost sim` and `rilhost sim ctl`.

mod control;
mod paths;
mod report;
mod verbs;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tokio::signal::unix::{SignalKind, signal};

use crate::{Options, Pin, Port, Pty, PtyError, Simulator};
use control::ControlSocket;
use verbs::Verb;

/// Run a simulated modem, or play the network for one that is running.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Where to link the AT port [default, without --qmi: $XDG_RUNTIME_DIR/rilhost-sim/at]
    #[arg(long, value_name = "PATH")]
    at: Option<PathBuf>,
    /// Where to link the QMI port [default, without --at: $XDG_RUNTIME_DIR/rilhost-sim/qmi]
    #[arg(long, value_name = "PATH")]
    qmi: Option<PathBuf>,
    /// The socket that `sim ctl` uses [default: $XDG_RUNTIME_DIR/rilhost-sim/control.sock]
    #[arg(long, value_name = "PATH", global = true)]
    control: Option<PathBuf>,
    /// Start with the SIM locked by this PIN
    #[arg(long)]
    pin: Option<Pin>,
    /// Speak QMI as an older modem does: no UIM service, no NAS system info or signal info
    #[arg(long)]
    legacy_qmi: bool,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Play the network and the far side for a running simulator
    #[command(subcommand)]
    Ctl(Verb),
}

/// Why `rilhost sim` failed. Each message is complete without its source.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A port could not be linked.
    #[error(transparent)]
    Pty(#[from] PtyError),
    /// The default folder is not safe to use.
    #[error(
        "cannot use {0} as a private folder: {1}; name the paths with --at, --qmi and --control"
    )]
    Folder(PathBuf, io::Error),
    /// Another simulator has the control socket.
    #[error("a simulator is already running at {0}: stop it, or name another --control")]
    AlreadyRunning(PathBuf),
    /// The control socket could not be made.
    #[error("cannot listen at {0}: {1}; name another --control")]
    Listen(PathBuf, io::Error),
    /// No simulator answered.
    #[error("no simulator answers at {0}: {1}; start `rilhost sim`, or name its --control")]
    Unreachable(PathBuf, io::Error),
    /// The simulator would not do it.
    #[error("{0}")]
    Refused(String),
    /// A port, a signal handler or the standard output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Runs the simulator until SIGINT or SIGTERM, or sends it one verb. `json` chooses the output.
pub async fn run(args: Args, json: bool) -> Result<(), Error> {
    match args.command {
        None => simulate(args, json).await,
        Some(Command::Ctl(verb)) => {
            let path = args.control.map_or_else(paths::control, Ok)?;
            let snapshot = control::request(&path, &verb).await?;
            if json {
                print(&serde_json::to_string(&snapshot).map_err(io::Error::from)?)?;
            } else if matches!(verb, Verb::State) {
                print(&report::describe(&snapshot))?;
            }
            Ok(())
        }
    }
}

async fn simulate(args: Args, json: bool) -> Result<(), Error> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;

    // The socket comes first: it stops a second simulator before it takes the first one's links.
    let control = listen(args.control, args.at.as_deref().or(args.qmi.as_deref()))?;
    let (at, qmi) = match (args.at, args.qmi) {
        (None, None) => (Some(paths::at()?), Some(paths::qmi()?)),
        named => named,
    };
    let at_pty = at.as_ref().map(Pty::link).transpose()?;
    let qmi_pty = qmi.as_ref().map(Pty::link).transpose()?;
    let simulator = Simulator::new(Options { pin: args.pin, legacy_qmi: args.legacy_qmi });
    print(&report::ready(at.as_deref(), qmi.as_deref(), control.path(), json))?;

    let serve = async |port, pty| match pty {
        Some(pty) => simulator.serve_pty(port, pty).await,
        None => std::future::pending().await,
    };
    tokio::select! {
        failure = serve(Port::At, at_pty) => Ok(failure?),
        failure = serve(Port::Qmi, qmi_pty) => Ok(failure?),
        failure = control.serve(&simulator) => Ok(failure?),
        _ = interrupt.recv() => Ok(()),
        _ = terminate.recv() => Ok(()),
    }
}

/// Where another simulator has the default socket, one with a port of its own listens beside it.
fn listen(named: Option<PathBuf>, port: Option<&Path>) -> Result<ControlSocket, Error> {
    if let Some(path) = named {
        return ControlSocket::bind(path);
    }
    match (ControlSocket::bind(paths::control()?), port) {
        (Err(Error::AlreadyRunning(_)), Some(port)) => {
            ControlSocket::bind(port.with_added_extension("sock"))
        }
        (bound, _) => bound,
    }
}

/// Unlike `println!`, does not panic when the reader has gone.
fn print(text: &str) -> io::Result<()> {
    writeln!(io::stdout(), "{text}")
}
