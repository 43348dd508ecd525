//! Runs vendor RILs: the work of rild and libril.
