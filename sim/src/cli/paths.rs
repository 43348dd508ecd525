//! Where the simulator lives when the user names no paths.

use std::fs::DirBuilder;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::{env, io};

use rustix::process::geteuid;

use super::Error;

pub fn at() -> Result<PathBuf, Error> {
    Ok(folder()?.join("at"))
}

pub fn qmi() -> Result<PathBuf, Error> {
    Ok(folder()?.join("qmi"))
}

pub fn control() -> Result<PathBuf, Error> {
    Ok(folder()?.join("control.sock"))
}

fn folder() -> Result<PathBuf, Error> {
    let folder = match env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from) {
        Some(runtime) if runtime.is_absolute() && runtime.is_dir() => runtime.join("rilhost-sim"),
        _ => env::temp_dir().join(format!("rilhost-sim-{}", geteuid().as_raw())),
    };
    make_private(&folder).map_err(|error| Error::Folder(folder.clone(), error))?;
    Ok(folder)
}

/// The name is easy to guess, so somebody else may have made the folder first.
fn make_private(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let found = folder.symlink_metadata()?;
    if found.is_dir() && found.uid() == geteuid().as_raw() && found.mode() & 0o077 == 0 {
        Ok(())
    } else {
        Err(io::Error::other("it is not yours alone"))
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::make_private;

    #[test]
    fn only_a_folder_closed_to_others_is_used() {
        let parent = tempfile::tempdir().unwrap();
        let (folder, link) = (parent.path().join("folder"), parent.path().join("link"));
        make_private(&folder).unwrap();
        make_private(&folder).unwrap();

        symlink(&folder, &link).unwrap();
        assert!(make_private(&link).is_err());
        fs::set_permissions(&folder, Permissions::from_mode(0o777)).unwrap();
        assert!(make_private(&folder).is_err());
    }
}
