//! Writes out what the binary carries: the template, the SDK, the contract and the codec.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{self, Path};

use crate::{Error, name};

/// Each file's path and text.
type Files<'a> = &'a [(&'a str, &'a str)];

const KIT: Files = include!(concat!(env!("OUT_DIR"), "/kit.rs"));
const TEMPLATE: Files = include!(concat!(env!("OUT_DIR"), "/template.rs"));
const MANIFEST: &str = include_str!("../skeleton/manifest.toml");
/// The versions that rilhost was tested with. Cargo drops the entries that a plugin does not need.
const LOCK_FILE: &str = include_str!("../../../Cargo.lock");
const RUSTFMT: &str = include_str!("../../../rustfmt.toml");

/// Starts a plugin in `folder`, and gives its name.
pub fn plugin(folder: &Path) -> Result<String, Error> {
    let absolute = path::absolute(folder).map_err(Error::at(folder))?;
    let name = absolute.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
    name::check(&name, LOCK_FILE)?;
    let manifest = MANIFEST
        .replace("{name}", &name)
        .replace("{version}", env!("CARGO_PKG_VERSION"))
        .replace("{rust-version}", env!("CARGO_PKG_RUST_VERSION"));
    let project = [
        ("Cargo.toml", manifest.as_str()),
        ("Cargo.lock", LOCK_FILE),
        ("rustfmt.toml", RUSTFMT),
        (".gitignore", "/target\n"),
    ];
    ensure_vacant(folder)?;
    write(folder, &project)?;
    write(folder, TEMPLATE)?;
    write(&folder.join("rilhost"), KIT)?;
    Ok(name.into_owned())
}

/// Writes the WIT files and the native ABI's header to `folder`.
pub fn contract(folder: &Path) -> Result<(), Error> {
    let files = KIT.iter().filter_map(|&(path, text)| Some((path.strip_prefix("wit/")?, text)));
    let files = files.filter(|(path, _)| path.ends_with(".wit") || path.ends_with(".h"));
    ensure_vacant(folder)?;
    write(folder, &files.collect::<Vec<_>>())
}

fn ensure_vacant(folder: &Path) -> Result<(), Error> {
    match fs::read_dir(folder).map(|mut entries| entries.next()) {
        Ok(None) => Ok(()),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Err(error) if !folder.is_file() => Err(Error::File(folder.into(), error)),
        Ok(Some(_)) | Err(_) => Err(Error::Occupied(folder.into())),
    }
}

fn write(folder: &Path, files: Files) -> Result<(), Error> {
    files.iter().try_for_each(|(path, text)| {
        let path = folder.join(path);
        create(&path, text).map_err(Error::at(&path))
    })
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)?.write_all(text.as_bytes())
}
