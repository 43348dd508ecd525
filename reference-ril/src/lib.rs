//! The vendor RIL for modems that speak standard AT commands.
