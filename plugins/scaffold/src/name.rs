//! What a new plugin may be called.

use crate::Error;

const LONGEST: usize = 64;

/// Rust's own crates, and the words that cannot be a crate's name even in a raw identifier.
const RESERVED: [&str; 8] =
    ["alloc", "core", "proc_macro", "std", "test", "crate", "self", "super"];

/// Checks that `name` can be a crate's beside those in `lock_file`.
pub fn check(name: &str, lock_file: &str) -> Result<(), Error> {
    let is_allowed = |it| matches!(it, 'a'..='z' | '0'..='9' | '-' | '_');
    let starts_well = name.starts_with(|it: char| it.is_ascii_lowercase());
    if !starts_well || name.len() > LONGEST || !name.chars().all(is_allowed) {
        return Err(Error::BadName(name.into()));
    }
    let library = |package: &str| package.replace('-', "_");
    let locked = lock_file.lines().filter_map(|line| line.strip_prefix("name = "));
    let mut taken = locked.map(|quoted| quoted.trim_matches('"')).chain(RESERVED);
    if taken.any(|other| library(other) == library(name)) {
        return Err(Error::TakenName(name.into()));
    }
    Ok(())
}
