//! The contract's functions as values: everything that crosses into or out of a plugin.
//!
//! The order of the cases and their fields is the native ABI (`ril_plugin.h`), so it is frozen
//! with the contract. What each one means is said in `world.wit`.
#![allow(missing_docs, clippy::large_enum_variant)]

use serde::{Deserialize, Serialize};

use crate::common::{LogLevel, Milliseconds};
use crate::manifest::{Description, Setting};
use crate::{Outcome, RadioState, Request, RequestKind, Token, Unsolicited};

/// A call to one of the plugin's exports, `radio-functions`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Input {
    Describe,
    GetVersion,
    Supports { kind: RequestKind },
    Init { settings: Vec<Setting>, memento: Vec<u8> },
    CurrentState,
    Request { token: Token, request: Request },
    Cancel { token: Token },
    TimedCallback { timer: u32 },
    PortOpened { port: String },
    PortData { port: String, data: Vec<u8> },
    PortClosed { port: String },
    Stop,
}

/// A call from the plugin to `env` or `ports`, or the value that an export returns.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Output {
    Complete { token: Token, outcome: Outcome },
    Ack { token: Token },
    Unsolicited { message: Unsolicited },
    RequestTimedCallback { timer: u32, delay: Milliseconds },
    Remember { memento: Vec<u8> },
    Log { level: LogLevel, message: String },
    Write { port: String, data: Vec<u8> },
    Return(Returned),
}

/// The value of an export that has one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Returned {
    Describe(Description),
    GetVersion(String),
    Supports(bool),
    Init(Result<(), String>),
    CurrentState(RadioState),
}
