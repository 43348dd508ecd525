//! Starts and builds a vendor's plugin outside this repository.

mod build;
mod error;
mod name;
mod new;
mod package;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub use error::Error;

/// The subcommands of `rilhost plugin` that a plugin's author needs.
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Start one in Rust, with its own copy of the SDK
    New {
        /// A new or empty folder. The plugin takes its name
        folder: PathBuf,
    },
    /// Make the component of a Rust crate, or of a wasm module from another compiler
    Build(build::Args),
    /// Write out the contract, for another language's bindings
    Wit {
        /// A new or empty folder
        folder: PathBuf,
    },
}

/// Runs a command, and says on standard output what it made and what to run next.
pub fn run(command: Command) -> Result<(), Error> {
    let report = match command {
        Command::New { folder } => {
            let name = new::plugin(&folder)?;
            let folder = shell_word(&folder);
            format!("Started {name}. Next:\n  cd {folder}\n  rilhost plugin build")
        }
        Command::Build(args) => {
            let file = build::run(&args)?;
            let word = shell_word(&file);
            format!("Built {}. Next:\n  rilhost conform {word}", file.display())
        }
        Command::Wit { folder } => {
            new::contract(&folder)?;
            format!("Wrote the contract to {}. Its world is `plugin`.", folder.display())
        }
    };
    // The work is done, whether or not anyone reads this.
    let _ = writeln!(io::stdout(), "{report}");
    Ok(())
}

fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    shlex::try_quote(&text).map_or_else(|_| text.to_string(), Cow::into_owned)
}
