//! 3GPP formats as pure functions.
