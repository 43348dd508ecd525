//! `rilhost conform`.
//!
//! A native plugin can end or stall the process that it is in. So this one never loads the plugin:
//! it starts itself again as a `worker`, and a new one whenever that is lost.

mod args;
mod child;
mod foreman;
mod terminal;
mod worker;

use std::fmt::Display;
use std::path::PathBuf;
use std::time::Instant;
use std::{fs, io};

pub use args::Args;
use rilhost_runtime::Plugin;

use crate::report::{self, Entry, Report};
use crate::{Case, Modem, cases};

type Render = fn(&Report) -> String;

/// How a run ended. The report has been printed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub enum Verdict {
    /// No case failed.
    Passed,
    /// This many did.
    Failed(usize),
}

/// Why `rilhost conform` could not give a verdict. Each message is complete without its source.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// `--case` names no case.
    #[error("there is no case {0:?}; `rilhost conform --list` names them")]
    UnknownCase(String),
    /// The filters leave no case.
    #[error("these options leave no case to run; `rilhost conform --list` names them")]
    NothingChosen,
    /// The plugin does not load, or does not fit the ports and settings.
    #[error("{0}")]
    Unusable(String),
    /// The worker process could not be started.
    #[error("cannot start a worker process: {0}")]
    Worker(io::Error),
    /// A report could not be written.
    #[error("cannot write {0}: {1}")]
    Report(PathBuf, io::Error),
    /// The standard output or a runtime failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// Whether the command line is at fault.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::UnknownCase(_) | Self::NothingChosen)
    }
}

/// Runs the suite. Call it outside any tokio runtime, and print nothing before it: the program is
/// started again with the same arguments, and must come straight here.
///
/// `load` turns the name on the command line into a plugin.
pub fn run<E: Display>(
    args: Args,
    load: impl AsyncFnOnce(String) -> Result<Plugin, E>,
) -> Result<Verdict, Error> {
    let chosen = choose(&args)?;
    if args.list {
        terminal::list(&chosen)?;
        Ok(Verdict::Passed)
    } else if let Some(first) = args.worker {
        let load = async |name| load(name).await.map_err(|error| error.to_string());
        let loading = Box::pin(load(args.plugin.clone().unwrap_or_default()));
        worker::run(&args, chosen.get(first..).unwrap_or_default(), loading)?;
        Ok(Verdict::Passed)
    } else {
        judge(&args, &chosen)
    }
}

fn choose(args: &Args) -> Result<Vec<Case>, Error> {
    let mut cases = cases();
    if let Some(name) = args.case.iter().find(|&name| cases.iter().all(|it| it.name() != name)) {
        return Err(Error::UnknownCase(name.clone()));
    }
    cases.retain(|case| args.chooses(case));
    if cases.is_empty() { Err(Error::NothingChosen) } else { Ok(cases) }
}

fn judge(args: &Args, chosen: &[Case]) -> Result<Verdict, Error> {
    let began = Instant::now();
    let (plugin, results) = foreman::run(args, chosen)?;
    let entries = chosen.iter().zip(results).map(|(case, result)| Entry {
        case,
        finding: result.finding,
        printed: result.printed,
        took: result.took,
        rerun: args.rerun(case),
    });
    let report = Report {
        source: args.plugin.clone().unwrap_or_default(),
        plugin,
        real_modem: matches!(args.modem(), Modem::Real(_)),
        seed: args.seed,
        suite_size: cases().len(),
        entries: entries.collect(),
        took: began.elapsed(),
    };
    let files: [(_, Render); _] =
        [(&args.json, report::json), (&args.junit, report::junit), (&args.html, report::html)];
    let written = files.into_iter().try_for_each(|(path, render)| {
        let Some(path) = path else { return Ok(()) };
        fs::write(path, render(&report)).map_err(|error| Error::Report(path.clone(), error))
    });
    terminal::summarise(&report)?;
    written?;
    Ok(match report.tally().fail {
        0 => Verdict::Passed,
        failed => Verdict::Failed(failed),
    })
}
