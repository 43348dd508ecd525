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

use clap::{Parser, Subcommand};
use error::Error;
use output::Output;
use tokio::runtime::{Builder, LocalOptions};

/// A telephony daemon whose vendor RILs are plugins.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(flatten)]
    target: client::Target,
    /// Print JSON
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Play a call and a text each way on a simulated modem
    Demo(demo::Args),
    /// Run the daemon
    Serve {
        /// The configuration
        #[arg(long, value_name = "FILE")]
        config: PathBuf,
    },
    /// Work with a configuration file
    #[command(subcommand)]
    Config(ConfigCommand),
    /// Work with a plugin
    #[command(subcommand)]
    Plugin(PluginCommand),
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
    /// Show what it says of itself
    Inspect {
        /// A bundled plugin's name, or the path of a .wasm or .so file
        plugin: String,
    },
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // As under `head`: the reader has all that it wants.
        Err(Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(io::stderr(), "rilhost: {error}");
            ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
        }
    }
}

fn run(Cli { target, json, command }: Cli) -> Result<(), Error> {
    let output = Output { json };
    let runtime = Builder::new_current_thread().enable_all().build_local(LocalOptions::default())?;
    runtime.block_on(async {
        match command {
            Command::Demo(args) => demo::run(args).await,
            Command::Serve { config } => daemon::serve(&config).await,
            Command::Config(ConfigCommand::Check { file }) => daemon::check(&file, output).await,
            Command::Plugin(PluginCommand::Inspect { plugin }) => {
                inspect::run(plugin, output).await
            }
            Command::Probe(args) => probe::run(args, output).await,
            Command::Decode(format) => decode::run(format, output),
            Command::Sim(args) => Ok(rilhost_sim::cli::run(args, json).await?),
            Command::Client(verb) => client::run(verb, target, output).await,
        }
    })
}
