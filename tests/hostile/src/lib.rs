//! A component that attacks its own sandbox, for tests.
//!
//! It is written on the bare bindings, since the SDK would keep it honest. The setting `misdeed`
//! says what it does; most begin with the first `vendor-extension` request.
#![cfg(any(target_family = "wasm", feature = "lint"))]

use std::cell::RefCell;
use std::hint::black_box;

use ril_sdk::component::bindings::exports::ril::radio::radio_functions::Guest;
use ril_sdk::component::bindings::ril::radio::{env, ports};
use ril_sdk::wit::common::LogLevel;
use ril_sdk::wit::manifest::{Description, PortNeed, Protocol, Setting, SettingOffer};
use ril_sdk::wit::{Errno, RadioState, Request, RequestKind, Response, Token, call, modem};
use wasip2::sockets::network::IpAddressFamily;

const PORT: &str = "modem";

/// Before `init` there are no settings, so a test writes the misdeed over this in the file.
static PATCH: [u8; 24] = *b"no-early-misdeed-is-here";

thread_local! {
    static MISDEED: RefCell<String> = RefCell::new(String::from_utf8_lossy(black_box(&PATCH)).trim().into());
}

/// The plugin.
pub struct Hostile;

#[cfg(all(feature = "export", target_family = "wasm"))]
#[allow(unsafe_code)]
const _: () = {
    ril_sdk::component::bindings::export_world!(Hostile with_types_in ril_sdk::component::bindings);
};

fn misdeed() -> String {
    MISDEED.with_borrow(String::clone)
}

fn enter(export: &str) {
    while misdeed().strip_prefix("loop-in-") == Some(export) {}
}

impl Guest for Hostile {
    fn describe() -> Description {
        enter("describe");
        Description {
            name: if misdeed() == "huge-name" {
                "x".repeat(8 << 20)
            } else {
                "hostile\x1b[2J".into()
            },
            vendor: "rilhost".into(),
            ports: vec![PortNeed { name: PORT.into(), protocol: Protocol::At }],
            settings: vec![SettingOffer { name: "misdeed".into(), help: "what to do".into() }],
        }
    }

    fn get_version() -> String {
        enter("get-version");
        "1".into()
    }

    fn supports(kind: RequestKind) -> bool {
        enter("supports");
        kind == RequestKind::VendorExtension
    }

    fn init(settings: Vec<Setting>, _: Vec<u8>) -> Result<(), String> {
        MISDEED.set(settings.into_iter().map(|setting| setting.value).collect());
        enter("init");
        Ok(())
    }

    fn current_state() -> RadioState {
        enter("current-state");
        RadioState::Off
    }

    fn on_request(token: Token, _: Request) {
        enter("on-request");
        if let Some(report) = misbehave(token) {
            let report = modem::VendorMessage { name: report, payload: Vec::new() };
            env::on_request_complete(token, Ok(&modem::Response::VendorExtension(report).into()));
        }
    }

    fn on_cancel(_: Token) {
        enter("on-cancel");
    }

    fn on_timed_callback(_: u32) {
        enter("on-timed-callback");
        match misdeed().as_str() {
            "slow-unsolicited-flood" => (0..50).for_each(|_| ring()),
            "slow-write-flood" => ports::write(PORT, &[0; 30_000]),
            "slow-log-flood" => (0..50).for_each(|_| env::log(LogLevel::Error, "more")),
            _ => {}
        }
        env::request_timed_callback(0, 0);
    }

    fn on_port_opened(_: String) {
        enter("on-port-opened");
    }

    fn on_port_data(_: String, _: Vec<u8>) {
        enter("on-port-data");
    }

    fn on_port_closed(_: String) {
        enter("on-port-closed");
    }

    fn stop() {
        enter("stop");
    }
}

/// Gives a report, if the request is to be answered with one.
fn misbehave(token: Token) -> Option<String> {
    match misdeed().as_str() {
        "memory-bomb" => for_ever(|| _ = black_box(vec![1_u8; 1 << 20].leak())),
        "stack-overflow" => _ = recurse(0),
        "huge-string" => env::log(LogLevel::Error, &"x".repeat(4 << 20)),
        "huge-write" => ports::write(PORT, &vec![0; 100_000]),
        "huge-list" => {
            let strings = modem::Response::OemHookStrings(vec![String::new(); 200_000]);
            env::on_request_complete(token, Ok(&strings.into()));
        }
        "log-flood" => for_ever(|| env::log(LogLevel::Error, "more")),
        "write-flood" => for_ever(|| ports::write(PORT, &[0; 1000])),
        "unsolicited-flood" => for_ever(ring),
        "timer-flood" => (0..1000).for_each(|timer| env::request_timed_callback(timer, 1000)),
        "ungranted-port" => ports::write("gps", b"hello"),
        "forged-tokens" => {
            (1..=100)
                .for_each(|offset| env::on_request_complete(token + offset, Ok(&Response::Done)));
            (0..2).for_each(|_| env::on_request_complete(token, Err(&Errno::Aborted.into())));
        }
        "wasi-look-around" => return Some(look_around()),
        "wasi-exit" => wasip2::cli::exit::exit(Ok(())),
        "wasi-handle-flood" => for_ever(|| std::mem::forget(wasip2::cli::stdout::get_stdout())),
        "wasi-random-bomb" => _ = wasip2::random::random::get_random_bytes(1 << 40),
        _ => env::request_timed_callback(0, 0),
    }
    None
}

fn for_ever(action: impl Fn()) {
    loop {
        action();
    }
}

fn ring() {
    env::on_unsolicited_response(&call::Unsolicited::CallRing(None).into());
}

fn recurse(depth: u64) -> u64 {
    if black_box(depth) == u64::MAX { 0 } else { black_box(recurse(depth + 1)) + 1 }
}

/// What WASI lets it have.
fn look_around() -> String {
    use wasip2::{cli, clocks, filesystem, io, sockets};
    let day = clocks::monotonic_clock::subscribe_duration(86_400_000_000_000);
    day.block();
    io::poll::poll(&[&day]);
    let network = sockets::instance_network::instance_network();
    let tcp = sockets::tcp_create_socket::create_tcp_socket(IpAddressFamily::Ipv4);
    let udp = sockets::udp_create_socket::create_udp_socket(IpAddressFamily::Ipv4);
    let names = sockets::ip_name_lookup::resolve_addresses(&network, "localhost");
    format!(
        "folders {}, variables {}, arguments {}, input {}, output {}, sockets {:?}",
        filesystem::preopens::get_directories().len(),
        cli::environment::get_environment().len(),
        cli::environment::get_arguments().len(),
        cli::stdin::get_stdin().blocking_read(1).is_ok(),
        cli::stdout::get_stdout().blocking_write_and_flush(b"printed by the guest\n").is_ok(),
        [tcp.err(), udp.err(), names.err()].map(|error| error.map_or("open", |code| code.name())),
    )
}
