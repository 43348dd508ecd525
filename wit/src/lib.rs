//! The ril:radio contract as Rust types.
