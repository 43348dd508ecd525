//! How a plugin can fail to load, and to run.

use std::time::Duration;

use ril_wit::CONTRACT;

/// Why a plugin's instance was ended.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// A component trapped; a panic is a trap.
    #[error("it trapped: {0}")]
    Trapped(String),
    /// A component used up the time of one call.
    #[error("it ran for {} ms without returning", .0.as_millis())]
    Looped(Duration),
    /// A component asked for more memory than it may have.
    #[error("it wanted more than its {} MiB of memory", .0 >> 20)]
    OutOfMemory(usize),
    /// A native plugin reported that it cannot go on, as after a panic.
    #[error("it panicked or gave up")]
    GaveUp,
    /// It passed one of the [limits](crate::limits).
    #[error("it passed the limit of {limit} {what}")]
    Flood {
        /// What there was too much of.
        what: &'static str,
        /// How much is allowed.
        limit: usize,
    },
    /// It wrote to a port that it does not have.
    #[error("it wrote to the port `{0}`, which it was not given")]
    UngrantedPort(String),
    /// It gave the host something that is not in the contract.
    #[error("it gave the host a value that is not in the contract")]
    Malformed,
    /// Its `init` returned an error.
    #[error("it refused to start: {0}")]
    Refused(String),
}

impl Fault {
    fn remedy(&self) -> &'static str {
        match self {
            Self::OutOfMemory(_) | Self::Looped(_) => {
                "raise the slot's `limits`, or tell its vendor"
            }
            _ => "report this to its vendor",
        }
    }
}

/// Why a file cannot be used as a plugin. Each message ends with the remedy.
#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    /// The file is something else, or damaged.
    #[error(
        "it is not a plugin: {0}; name a component or native library that was built for {CONTRACT}"
    )]
    NotAPlugin(String),
    /// The plugin was built for a version that this host does not have.
    #[error(
        "it was built for {0}, and this rilhost has {CONTRACT}; \
         ask its vendor for a matching build, or upgrade rilhost"
    )]
    OtherContract(String),
    /// The plugin claims our version, and its imports or exports say otherwise.
    #[error("it does not fit {CONTRACT}: {0}; rebuild it against this release's WIT files")]
    Misfit(String),
    /// The system could not load a native library.
    #[error("the system cannot load it: {0}; check that it was built for this machine")]
    Unloadable(String),
    /// The plugin failed while describing itself.
    #[error("when asked to describe itself, {0}; {advice}", advice = .0.remedy())]
    Failed(#[from] Fault),
}
