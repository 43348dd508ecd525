//! Finds the corpus and third-party programs that tests need.
//!
//! A test that lacks one says that it was skipped; in CI it fails instead.

use std::env;
use std::io::{Write, stderr};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::Command;

/// The path of `file` in the folder that `RILHOST_CORPUS` names, or `None` to skip the test.
pub fn corpus(file: &str) -> Option<PathBuf> {
    let Some(folder) = env::var_os("RILHOST_CORPUS") else {
        return skip("RILHOST_CORPUS is not set");
    };
    let path = PathBuf::from(folder).join(file);
    assert!(path.exists(), "the corpus has no {}", path.display());
    Some(path)
}

/// The path of a third-party program, or `None` to skip the test.
pub fn peer(program: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path)
        .chain(["/usr/sbin", "/usr/libexec"].map(PathBuf::from))
        .map(|folder| folder.join(program))
        .find(|candidate| candidate.is_file())
        .or_else(|| skip(&format!("{program} is not installed (`cargo xtask test --peers`)")))
}

/// `Some` if this user may make mount and network namespaces, or `None` to skip the test.
pub fn namespaces() -> Option<()> {
    let made = Command::new("unshare").args(["--mount", "--net", "true"]).output();
    made.is_ok_and(|output| output.status.success())
        .then_some(())
        .or_else(|| skip("this user may not make namespaces"))
}

/// `Some` if this is root, who can run a program as another user, or `None` to skip the test.
pub fn root() -> Option<()> {
    let user = std::fs::metadata("/proc/self").map(|process| process.uid());
    user.is_ok_and(|uid| uid == 0).then_some(()).or_else(|| skip("this is not root"))
}

fn skip<T>(reason: &str) -> Option<T> {
    assert!(env::var_os("CI").is_none(), "cannot skip in CI: {reason}");
    let test = std::thread::current();
    // The harness swallows `eprintln!` from a test that passes, but not a direct write.
    let _ = writeln!(stderr(), "SKIPPED {}: {reason}", test.name().unwrap_or("a test"));
    None
}
