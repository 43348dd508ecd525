//! Android's rild and telephony framework as one daemon for Linux, and its command line.

mod client;
mod daemon;
mod decode;
mod demo;
mod error;
mod inspect;
mod loader;
mod logging;
mod output;
mod probe;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, ArgAction, CommandFactory, FromArgMatches, Parser, Subcommand};
use error::Error;
use output::Output;
use rilhost_conformance::cli::{self as conform, Verdict};
use rilhost_runtime::Plugin;
use tokio::runtime::{Builder, LocalOptions};

/// A telephony daemon whose vendor RILs are plugins.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(flatten)]
    target: client::Target,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Play a call and a text each way on a simulated modem
    Demo(demo::Args),
    /// Run the daemon
    Serve(daemon::Args),
    /// Work with a configuration file
    #[command(subcommand)]
    Config(ConfigCommand),
    /// Work with a plugin
    #[command(subcommand)]
    Plugin(PluginCommand),
    Conform(conform::Args),
    /// Read and replay what `serve --record` kept
    #[command(subcommand)]
    Trace(rilhost_trace::cli::Command),
    /// List modem ports, ask the ones named, and print a configuration to start from
    Probe(probe::Args),
    /// Print what is in a frame from a modem
    #[command(subcommand)]
    Decode(decode::Format),
    Sim(rilhost_sim::cli::Args),
    #[command(flatten)]
    Client(client::Verb),
}

#[derive(Subcommand)]
enum ConfigCommand {
    /// Check it and its plugins, opening no port, and print it with every default
    Check { file: PathBuf },
}

#[derive(Subcommand)]
enum PluginCommand {
    #[command(flatten)]
    Scaffold(rilhost_scaffold::Command),
    /// Show what it says of itself
    Inspect {
        /// A bundled plugin's name, or the path of a .wasm or .so file
        plugin: String,
    },
}

fn main() -> ExitCode {
    let (Cli { target, command }, output) = parse();
    match run(command, target, output) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is_closed_output() => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(io::stderr(), "rilhost: {error}");
            ExitCode::from(if error.is_usage() { 2 } else { 1 })
        }
    }
}

/// `--json` is a flag wherever it stands, except after `conform`, where it names a file.
fn parse() -> (Cli, Output) {
    let json = Arg::new("json").long("json").action(ArgAction::SetTrue).help("Print JSON");
    let command = Cli::command().arg(&json).mut_subcommands(|verb| match verb.get_name() {
        "conform" => verb,
        _ => verb.arg(json.clone().global(true)),
    });
    let matches = command.get_matches();
    let after_verb = matches.subcommand().filter(|(verb, _)| *verb != "conform");
    let json =
        matches.get_flag("json") || after_verb.is_some_and(|(_, rest)| rest.get_flag("json"));
    (Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()), Output { json })
}

fn run(command: Command, target: client::Target, output: Output) -> Result<(), Error> {
    match command {
        Command::Demo(args) => block_on(demo::run(args)),
        Command::Serve(args) => block_on(daemon::serve(args)),
        Command::Config(ConfigCommand::Check { file }) => block_on(daemon::check(&file, output)),
        Command::Plugin(PluginCommand::Inspect { plugin }) => {
            block_on(inspect::run(plugin, output))
        }
        Command::Plugin(PluginCommand::Scaffold(command)) => Ok(rilhost_scaffold::run(command)?),
        Command::Trace(command) => {
            let load = async |plugin: &str| load(plugin.into()).await;
            block_on(rilhost_trace::cli::run(command, target.slot, output.json, load))
        }
        Command::Conform(args) => match conform::run(args, load)? {
            Verdict::Passed => Ok(()),
            Verdict::Failed(cases) => Err(Error::Nonconforming(cases)),
        },
        Command::Probe(args) => block_on(probe::run(args, output)),
        Command::Decode(format) => decode::run(format, output),
        Command::Sim(args) => block_on(rilhost_sim::cli::run(args, output.json)),
        Command::Client(verb) => block_on(client::run(verb, target, output)),
    }
}

async fn load(plugin: String) -> Result<Plugin, loader::PluginError> {
    Ok(loader::load_named(plugin).await?.plugin)
}

fn block_on(work: impl Future<Output = Result<(), impl Into<Error>>>) -> Result<(), Error> {
    let runtime = Builder::new_current_thread().enable_all().build_local(LocalOptions::default())?;
    runtime.block_on(work).map_err(Into::into)
}
