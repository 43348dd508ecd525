//! Write a vendor RIL once, as a wasm component and a native library.
