//! Asks cargo which crate a folder belongs to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::Error;

/// A plugin's crate.
pub struct Plugin {
    pub name: String,
    pub target_dir: PathBuf,
}

/// What is needed of `cargo metadata`.
#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
    target_directory: PathBuf,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    manifest_path: PathBuf,
    features: BTreeMap<String, IgnoredAny>,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    kind: Vec<String>,
}

impl Package {
    fn is_plugin(&self) -> bool {
        let library = self.name.replace('-', "_");
        let is_library = |target: &Target| {
            target.name == library && target.kind.iter().any(|kind| kind.ends_with("lib"))
        };
        self.features.contains_key("export") && self.targets.iter().any(is_library)
    }
}

/// The crate that `folder` is in, or the only plugin of the workspace that it is in.
pub fn find(folder: &Path) -> Result<Plugin, Error> {
    let folder = folder.canonicalize().map_err(Error::at(folder))?;
    let manifest = folder.ancestors().map(|it| it.join("Cargo.toml")).find(|it| it.is_file());
    let manifest = manifest.ok_or_else(|| Error::NoCrate(folder.clone()))?;
    let Metadata { packages, target_directory } = metadata(&folder)?;

    let plugins: Vec<_> = packages.iter().filter(|package| package.is_plugin()).collect();
    let own = packages.iter().find(|package| package.manifest_path == manifest);
    let package = match (own, &plugins[..]) {
        (Some(own), _) if own.is_plugin() => own,
        (Some(own), _) => return Err(Error::NotAPlugin(own.name.clone())),
        (None, [only]) => only,
        (None, _) => return Err(Error::Workspace(folder)),
    };
    Ok(Plugin { name: package.name.clone(), target_dir: target_directory })
}

fn metadata(folder: &Path) -> Result<Metadata, Error> {
    let mut cargo = ril_plugin_build::cargo(folder);
    cargo.args(["metadata", "--no-deps", "--format-version", "1"]).stderr(Stdio::inherit());
    let output = cargo.output().map_err(Error::NoCargo)?;
    serde_json::from_slice(&output.stdout).map_err(|_| Error::Unreadable(folder.into()))
}
