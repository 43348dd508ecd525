//! `rilhost trace show` and `rilhost trace replay`.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use ril_wit::print::Privacy;
use rilhost_runtime::Plugin;
use serde::Serialize;

use crate::show::Listing;
use crate::{Difference, Next, Options, ReadError, Reader, ReplayError, Summary};

/// Read or replay a file from `serve --record`.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Print a trace
    Show {
        /// A file from `serve --record`
        file: PathBuf,
        /// Reveal PINs, numbers, texts, settings and the bytes on each port
        #[arg(long)]
        private: bool,
    },
    /// Feed a trace to a build of its plugin, and report the first difference
    Replay {
        /// A bundled plugin's name, or the path of a .wasm or .so file
        plugin: String,
        /// A file from `serve --record`
        file: PathBuf,
        /// Reveal PINs, numbers, texts, settings and the bytes on each port
        #[arg(long)]
        private: bool,
    },
}

/// Why `rilhost trace` failed. Each message is complete without its source.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The trace is unreadable.
    #[error("cannot read {0}: {1}")]
    Read(PathBuf, ReadError),
    /// The plugin did not load.
    #[error("{0}")]
    Load(String),
    /// The replay did not pass.
    #[error(transparent)]
    Replay(ReplayError),
    /// The standard output failed.
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

#[derive(Serialize)]
#[serde(tag = "result", rename_all = "kebab-case")]
enum Verdict<'a> {
    Same(&'a Summary),
    Different(&'a Difference),
}

/// Runs one command, on `slot` or on all. `load` turns the PLUGIN argument into a plugin.
pub async fn run<E: Display>(
    command: Command,
    slot: Option<usize>,
    json: bool,
    load: impl AsyncFnOnce(&str) -> Result<Plugin, E>,
) -> Result<(), Error> {
    run_to(BufWriter::new(io::stdout()), command, slot, json, load).await
}

/// Does as [`run`] does, with `out` for the standard output.
pub async fn run_to<E: Display>(
    out: impl Write,
    command: Command,
    slot: Option<usize>,
    json: bool,
    load: impl AsyncFnOnce(&str) -> Result<Plugin, E>,
) -> Result<(), Error> {
    let options = |private| Options {
        slot,
        privacy: if private { Privacy::Revealed } else { Privacy::Masked },
    };
    let result = match command {
        Command::Show { file, private } => show(out, &file, options(private), json),
        Command::Replay { plugin, file, private } => {
            let plugin = load(&plugin).await.map_err(|error| Error::Load(error.to_string()))?;
            replay(out, &plugin, &file, options(private), json).await
        }
    };
    match result {
        // A pager or `head` has seen enough.
        Err(Error::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

fn show(out: impl Write, file: &Path, options: Options, json: bool) -> Result<(), Error> {
    let unreadable = |error| Error::Read(file.into(), error);
    let mut trace = Reader::open(file).map_err(unreadable)?;
    let mut listing = Listing::new(out, json, options.privacy);
    loop {
        match trace.read().map_err(unreadable)? {
            Next::Entry(entry) if options.selects(&entry.origin) => listing.entry(&entry)?,
            Next::Entry(_) => {}
            Next::End(ending) => return Ok(listing.end(ending)?),
        }
    }
}

async fn replay(
    mut out: impl Write,
    plugin: &Plugin,
    file: &Path,
    options: Options,
    json: bool,
) -> Result<(), Error> {
    let unreadable = |error| Error::Read(file.into(), error);
    let trace = Reader::open(file).map_err(unreadable)?;
    match crate::replay(plugin, trace, options).await {
        Ok(summary) if json => print_json(&mut out, &Verdict::Same(&summary))?,
        Ok(summary) => writeln!(out, "{summary}")?,
        Err(ReplayError::Read(error)) => return Err(unreadable(error)),
        Err(error) => {
            if json && let ReplayError::Differs(difference) = &error {
                // A failure to print must not hide the difference.
                let _ = print_json(&mut out, &Verdict::Different(difference));
            }
            return Err(Error::Replay(error));
        }
    }
    Ok(out.flush()?)
}

fn print_json(out: &mut impl Write, verdict: &Verdict) -> io::Result<()> {
    writeln!(out, "{}", serde_json::to_string(verdict)?)
}
