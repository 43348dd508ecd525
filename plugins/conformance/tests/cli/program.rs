//! `rilhost conform` without wasmtime. Its plugins are linked in, and some are dangerous.

use std::process::{ExitCode, abort};

use clap::Parser;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::LogLevel;
use ril_wit::manifest::Protocol;
use ril_wit::{RequestKind, Response, modem};
use rilhost_conformance::cli::{self, Args, Verdict};
use rilhost_runtime::Plugin;

use crate::plugins::{Bundled, Call, describe};

pub const MARKUP: &str = "<script>alert(\"&\")</script>]]>\u{1b}[2J\u{ffff}";

#[derive(Parser)]
enum Command {
    Conform(Args),
}

pub fn main() -> ExitCode {
    let Command::Conform(args) = Command::parse();
    match cli::run(args, load) {
        Ok(Verdict::Passed) => ExitCode::SUCCESS,
        Ok(Verdict::Failed(_)) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("rilhost: {error}");
            ExitCode::from(if error.is_usage() { 2 } else { 1 })
        }
    }
}

async fn load(name: String) -> Result<Plugin, String> {
    let tamper: fn(&mut Call) = match &*name {
        "reference-ril" => return Ok(Bundled::At.sound().await),
        "qmi-ril" => return Ok(Bundled::Qmi.sound().await),
        "aborts-loading" => abort(),
        "hangs-loading" => hang(),
        "aborts" => |call| {
            on_imsi(call, || {
                eprintln!("out of luck");
                abort()
            })
        },
        "segfaults" => |call| on_imsi(call, segfault),
        "exits" => |call| on_imsi(call, || std::process::exit(0)),
        "hangs" => |call| on_imsi(call, hang),
        "hangs-starting" => |call| {
            if matches!(call.input, Input::PortOpened { .. }) {
                hang();
            }
        },
        "prints" => |_| {
            println!("{{\"Unusable\":\"forged\"}}");
            eprint!("\u{1b}[2J");
        },
        "markup" => speak_in_markup,
        "own-protocol" => {
            |call| describe(|it| it.ports[0].protocol = Protocol::Other("acme".into()))(call)
        }
        _ => return Err(format!("plugin {name}: it is not a plugin")),
    };
    Ok(Bundled::At.with(tamper).await)
}

fn on_imsi(call: &Call, disaster: fn() -> !) {
    if let Input::Request { request, .. } = call.input
        && request.kind() == RequestKind::GetImsi
    {
        disaster();
    }
}

fn hang() -> ! {
    loop {
        std::thread::park();
    }
}

#[allow(unsafe_code)]
fn segfault() -> ! {
    // SAFETY: none; the first page is never mapped, and the fault is what is wanted.
    unsafe { std::ptr::dangling_mut::<u8>().write_volatile(0) };
    unreachable!("the write faults")
}

fn speak_in_markup(call: &mut Call) {
    for output in &mut call.outputs {
        match output {
            Output::Return(Returned::Describe(it)) => {
                (it.name, it.vendor) = (MARKUP.into(), MARKUP.into())
            }
            Output::Return(Returned::GetVersion(version)) => *version = MARKUP.into(),
            Output::Complete {
                outcome: Ok(Response::Modem(modem::Response::BasebandVersion(it))),
                ..
            } => {
                *it = MARKUP.into();
            }
            _ => {}
        }
    }
    if matches!(call.input, Input::Request { .. }) {
        call.outputs.push(Output::Log { level: LogLevel::Info, message: MARKUP.into() });
        println!("{MARKUP}");
    }
}
