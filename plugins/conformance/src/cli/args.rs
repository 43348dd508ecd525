//! The command line.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rilhost_runtime::Endpoint;

use crate::{Case, Modem};

/// Check a plugin against the contract, on the simulator or on a real modem
#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Args {
    /// A bundled plugin's name, or the path of a .wasm or .so file
    #[arg(required_unless_present = "list")]
    pub(super) plugin: Option<String>,
    /// Run only the mandatory core
    #[arg(long)]
    core: bool,
    /// Run only the cases whose names contain TEXT; may be repeated
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Run only the case of this name; may be repeated
    #[arg(long, value_name = "NAME")]
    pub(super) case: Vec<String>,
    /// Leave out the cases whose names contain TEXT; may be repeated
    #[arg(long, value_name = "TEXT")]
    skip: Vec<String>,
    /// List the cases and their rules, and run none
    #[arg(long)]
    pub(super) list: bool,
    /// Decides how bytes are split and delayed, and what the noise is
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    /// Use a real modem for this port, and run only the cases that just read from it
    #[arg(long, value_name = "NAME=PATH", value_parser = port)]
    port: Vec<(String, String)>,
    /// Give the plugin a setting; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = pair)]
    setting: Vec<(String, String)>,
    /// Write the results as JSON
    #[arg(long, value_name = "FILE")]
    pub(super) json: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub(super) junit: Option<PathBuf>,
    /// Write a report as one HTML page
    #[arg(long, value_name = "FILE")]
    pub(super) html: Option<PathBuf>,
    /// How long native code may run without returning before it counts as hung
    #[arg(long, value_name = "SECONDS", default_value_t = 5)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..))]
    pub(super) watchdog: u16,
    /// Be the worker process, and begin at this one of the chosen cases
    #[arg(long, hide = true)]
    pub(super) worker: Option<usize>,
}

fn pair(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() => Ok((name.into(), value.into())),
        _ => Err("write a name, `=` and a value".into()),
    }
}

/// Keeps the address as text, since clap's values must be `Send` and an endpoint is not.
fn port(text: &str) -> Result<(String, String), String> {
    let (name, address) = pair(text)?;
    address.parse::<Endpoint>().map_err(|error| error.to_string())?;
    Ok((name, address))
}

impl Args {
    pub(super) fn chooses(&self, case: &Case) -> bool {
        let contains = |text: &String| case.name().contains(text);
        let named =
            self.filter.iter().any(contains) || self.case.iter().any(|it| it == case.name());
        (named || self.filter.is_empty() && self.case.is_empty())
            && !self.skip.iter().any(contains)
            && (case.is_core() || !self.core)
            && (case.fits_any_modem() || self.port.is_empty())
    }

    pub(super) fn modem(&self) -> Modem {
        let endpoint = |address: &str| address.parse().expect("`port` has checked it");
        let ports = self.port.iter().map(|(name, address)| (name.clone(), endpoint(address)));
        if self.port.is_empty() { Modem::Simulated } else { Modem::Real(ports.collect()) }
    }

    pub(super) fn settings(&self) -> BTreeMap<String, String> {
        self.setting.iter().cloned().collect()
    }

    /// The shell command that runs one case as this run did.
    pub(super) fn rerun(&self, case: &Case) -> String {
        let plugin = quoted(self.plugin.as_deref().unwrap_or_default());
        let mut command =
            format!("rilhost conform {plugin} --case {} --seed {}", case.name(), self.seed);
        for (name, endpoint) in &self.port {
            command += &format!(" --port {}", quoted(&format!("{name}={endpoint}")));
        }
        for (name, value) in &self.setting {
            command += &format!(" --setting {}", quoted(&format!("{name}={value}")));
        }
        command
    }
}

fn quoted(word: &str) -> String {
    if word.chars().all(|it| it.is_ascii_alphanumeric() || "+,-./:=@_".contains(it)) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
