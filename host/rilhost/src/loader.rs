//! Finds a plugin by name or path, and gives it to the runtime that it is for.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ril_sdk::native::entry_point;
use ril_wit::native::EntryPoint;
use rilhost_config::{PluginSource, Sha256, SlotConfig, nearest};
use rilhost_runtime::{Code, LoadError, NativeCode, Plugin, RuntimeKind};
use rilhost_sandbox::{Sandbox, SandboxError};
use sha2::Digest;

const PLUGIN_BYTES: u64 = 64 << 20;

struct Bundled {
    name: &'static str,
    /// Empty if this binary was built without a wasm toolchain.
    component: &'static [u8],
    native: EntryPoint,
}

static BUNDLED: [Bundled; 2] = [
    Bundled {
        name: "reference-ril",
        component: include_bytes!(concat!(env!("OUT_DIR"), "/reference-ril.wasm")),
        native: entry_point::<reference_ril::ReferenceRil>,
    },
    Bundled {
        name: "qmi-ril",
        component: include_bytes!(concat!(env!("OUT_DIR"), "/qmi-ril.wasm")),
        native: entry_point::<qmi_ril::QmiRil>,
    },
];

/// A plugin that the command line names. It will meet no daemon's modem, so a bundled one runs
/// natively where the binary has no component to offer.
pub fn named(plugin: String) -> SlotConfig {
    let mut slot = SlotConfig::new(plugin.into());
    let bare = BUNDLED.iter().any(|bundled| bundled.component.is_empty());
    if bare && matches!(slot.plugin, PluginSource::Bundled(_)) {
        slot.runtime = Some(RuntimeKind::Native);
    }
    slot
}

/// Loads a plugin that the command line names.
pub async fn load_named(plugin: String) -> Result<Loaded, PluginError> {
    Loader::new(None).load(&named(plugin)).await
}

#[derive(Debug, thiserror::Error)]
#[error("plugin {plugin}: {cause}")]
pub struct PluginError {
    plugin: PluginSource,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("none of that name is bundled; use `{0}`, or give a path such as ./acme.wasm")]
    NotBundled(&'static str),
    #[error(
        "this rilhost was built without a wasm toolchain; build it again with one, \
         or set `runtime = \"native\"` to run the plugin with no sandbox"
    )]
    NoComponent,
    #[error("cannot read it: {0}; check the path and its mode")]
    Unreadable(#[from] io::Error),
    #[error("it is over {} MiB; check that it is the plugin", PLUGIN_BYTES >> 20)]
    TooLarge,
    #[error("it is a wasm module, not a component; wrap it with `wasm-tools component new`")]
    CoreModule,
    #[error("it is a component, which cannot run natively; remove `runtime`")]
    NotNative,
    #[error(
        "it is native code, which has no sandbox; name a component, \
         or set `runtime = \"native\"` if you trust it"
    )]
    NotSandboxed,
    #[error("it is not the file that `sha256` pins; if you trust this one, pin \"{0}\"")]
    NotPinned(String),
    #[error("`sha256` pins a file, and this is inside the binary; remove `sha256`")]
    PinnedBundled,
    #[error(transparent)]
    Sandbox(#[from] SandboxError),
    #[error(transparent)]
    Load(#[from] LoadError),
}

/// What makes two plugins the same one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Identity {
    Bundled(&'static str, RuntimeKind),
    File(Sha256),
}

#[derive(Clone)]
pub struct Loaded {
    pub plugin: Plugin,
    pub identity: Identity,
    /// What a component imports. A native library can reach anything.
    pub imports: Option<Vec<String>>,
}

/// A plugin that has been found, and none of which has run.
enum Found {
    Component(Cow<'static, [u8]>),
    Library(Vec<u8>),
    Linked(EntryPoint),
}

/// Loads each plugin once, however many slots use it.
pub struct Loader {
    cache: Option<PathBuf>,
    sandbox: Option<Sandbox>,
    loaded: HashMap<Identity, Loaded>,
}

impl Loader {
    /// Compiled code is kept in the folder `cache`, if that is given.
    pub fn new(cache: Option<PathBuf>) -> Self {
        Self { cache, sandbox: None, loaded: HashMap::new() }
    }

    pub async fn load(&mut self, slot: &SlotConfig) -> Result<Loaded, PluginError> {
        self.try_load(slot)
            .await
            .map_err(|cause| PluginError { plugin: slot.plugin.clone(), cause })
    }

    /// Frees the components that are not in use. A native library cannot be unloaded.
    pub fn retain(&mut self, in_use: impl Fn(&Identity) -> bool) {
        self.loaded
            .retain(|id, loaded| in_use(id) || loaded.plugin.runtime() == RuntimeKind::Native);
    }

    #[allow(unsafe_code)]
    async fn try_load(&mut self, slot: &SlotConfig) -> Result<Loaded, Cause> {
        let (identity, found) = match &slot.plugin {
            PluginSource::Bundled(name) => find_bundled(name, slot)?,
            PluginSource::File(path) => find_file(path, slot).await?,
        };
        if let Some(loaded) = self.loaded.get(&identity) {
            return Ok(loaded.clone());
        }
        let limits = slot.limits.into();
        let (imports, plugin) = match found {
            Found::Component(bytes) => {
                let code = self.sandbox()?.load(bytes, limits).await?;
                (Some(code.imports()), Plugin::inspect(code, limits).await?)
            }
            Found::Library(bytes) => {
                // SAFETY: whoever names a native library vouches for it, and the manual says so.
                (None, Plugin::inspect(unsafe { NativeCode::load(&bytes) }?, limits).await?)
            }
            Found::Linked(entry_point) => {
                // SAFETY: the entry point is the SDK's.
                (None, Plugin::inspect(unsafe { NativeCode::linked(entry_point) }?, limits).await?)
            }
        };
        Ok(self.loaded.entry(identity).or_insert(Loaded { plugin, identity, imports }).clone())
    }

    fn sandbox(&mut self) -> Result<&Sandbox, SandboxError> {
        Ok(match &mut self.sandbox {
            Some(sandbox) => sandbox,
            none => none.insert(Sandbox::new(self.cache.clone())?),
        })
    }
}

fn find_bundled(name: &str, slot: &SlotConfig) -> Result<(Identity, Found), Cause> {
    let names = BUNDLED.each_ref().map(|bundled| bundled.name);
    let unknown = || Cause::NotBundled(nearest(name, names).unwrap_or(names[0]));
    let bundled = BUNDLED.iter().find(|bundled| bundled.name == name).ok_or_else(unknown)?;
    let runtime = slot.runtime.unwrap_or(RuntimeKind::Wasm);
    let found = match runtime {
        _ if slot.sha256.is_some() => return Err(Cause::PinnedBundled),
        RuntimeKind::Wasm if bundled.component.is_empty() => return Err(Cause::NoComponent),
        RuntimeKind::Wasm => Found::Component(bundled.component.into()),
        RuntimeKind::Native => Found::Linked(bundled.native),
    };
    Ok((Identity::Bundled(bundled.name, runtime), found))
}

/// The file is read once, so the bytes that run are the bytes that were checked.
async fn find_file(path: &Path, slot: &SlotConfig) -> Result<(Identity, Found), Cause> {
    let owned = path.to_owned();
    let reading = tokio::task::spawn_blocking(move || read(&owned));
    let (digest, bytes) = reading.await.map_err(io::Error::from)??;
    if slot.sha256.is_some_and(|pinned| pinned != digest) {
        return Err(Cause::NotPinned(digest.into()));
    }
    let found = match runtime_of(path, &bytes, slot.runtime)? {
        RuntimeKind::Wasm => Found::Component(bytes.into()),
        RuntimeKind::Native => Found::Library(bytes),
    };
    Ok((Identity::File(digest), found))
}

fn read(path: &Path) -> Result<(Sha256, Vec<u8>), Cause> {
    // Opening a device or a pipe that was named by mistake could block, or reset a modem.
    if !fs::metadata(path)?.is_file() {
        return Err(LoadError::NotAPlugin("it is not a regular file".into()).into());
    }
    let mut bytes = Vec::new();
    if File::open(path)?.take(PLUGIN_BYTES + 1).read_to_end(&mut bytes)? as u64 > PLUGIN_BYTES {
        return Err(Cause::TooLarge);
    }
    Ok((Sha256(sha2::Sha256::digest(&bytes).into()), bytes))
}

/// A file's content never takes it out of the sandbox by itself: `acme.wasm` may be a stranger's.
fn runtime_of(
    path: &Path,
    bytes: &[u8],
    wanted: Option<RuntimeKind>,
) -> Result<RuntimeKind, Cause> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let version = |character: char| character == '.' || character.is_ascii_digit();
    let named_native = name.trim_end_matches(version).ends_with(".so");
    match (bytes, wanted) {
        ([0, b'a', b's', b'm', 1, 0, 0, 0, ..], _) => Err(Cause::CoreModule),
        ([0, b'a', b's', b'm', ..], Some(RuntimeKind::Native)) => Err(Cause::NotNative),
        ([0, b'a', b's', b'm', ..], _) => Ok(RuntimeKind::Wasm),
        ([0x7f, b'E', b'L', b'F', ..], Some(RuntimeKind::Native)) => Ok(RuntimeKind::Native),
        ([0x7f, b'E', b'L', b'F', ..], None) if named_native => Ok(RuntimeKind::Native),
        ([0x7f, b'E', b'L', b'F', ..], _) => Err(Cause::NotSandboxed),
        _ => Err(LoadError::NotAPlugin("it is neither wasm nor a shared library".into()).into()),
    }
}
