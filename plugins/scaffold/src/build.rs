//! `plugin build`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use ril_plugin_build::{Source, WasmToolchain};

use crate::{Error, package};

/// What to build, and where to leave it.
#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Args {
    /// A folder of the crate, or the module's file
    #[arg(default_value = ".")]
    path: PathBuf,
    /// Make the crate's native library instead, which runs with no sandbox
    #[arg(long)]
    native: bool,
    /// Where to leave it [default: target/plugins/NAME.wasm or .so; MODULE.component.wasm]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Builds the plugin, and gives the path of its file.
pub fn run(Args { path, native, output }: &Args) -> Result<PathBuf, Error> {
    let (code, usual_file) = match (path.is_file(), native) {
        (true, true) => return Err(Error::NativeOfFile(path.clone())),
        (true, false) => (wrap(path)?, path.with_extension("component.wasm")),
        (false, _) => compile(path, *native)?,
    };
    let file = output.clone().unwrap_or(usual_file);
    let folder = file.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(&file, code)).map_err(Error::at(&file))?;
    Ok(from_here(file))
}

fn wrap(path: &Path) -> Result<Vec<u8>, Error> {
    let module = fs::read(path).map_err(Error::at(path))?;
    ril_plugin_build::componentize(&module).map_err(|cause| Error::Module(path.into(), cause))
}

fn compile(folder: &Path, native: bool) -> Result<(Vec<u8>, PathBuf), Error> {
    let package::Plugin { name, target_dir } = package::find(folder)?;
    let source = Source { workspace: folder, package: &name, target_dir: &target_dir };
    let (code, extension) = if native {
        let library = source.native_library()?;
        (fs::read(&library).map_err(Error::at(&library))?, "so")
    } else {
        (source.component(&WasmToolchain::find().ok_or(Error::NoWasmToolchain)?)?, "wasm")
    };
    Ok((code, target_dir.join(format!("plugins/{name}.{extension}"))))
}

/// The shorter path of a file that is under the current folder.
fn from_here(file: PathBuf) -> PathBuf {
    let here = env::current_dir().unwrap_or_default();
    file.strip_prefix(here).map(Path::to_owned).unwrap_or(file)
}
