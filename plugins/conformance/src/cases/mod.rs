//! The suite: a module for each group of cases.

mod core;

use crate::Case;

/// Every case, with the mandatory core first.
pub fn cases() -> Vec<Case> {
    [core::cases].into_iter().flat_map(|group| group()).collect()
}
