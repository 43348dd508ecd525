//! Round trips, memory, starts and gaps in service: `cargo xtask bench`.
//!
//! The modem is the simulator on ptys, in a thread of this process. It counts commands, so that a
//! remembered answer cannot pass for a fast one.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

use rilhost_sim::{Port, Pty, Simulator};
use rilhost_tests::{Daemon, Running, Site, built};
use serde_json::json;

const ROUNDS: usize = 7;
const REQUESTS_A_ROUND: usize = 3000;
const IN_FLIGHT: usize = 32;
const REPEATS: usize = 21;
const REQUEST: &[u8] =
    b"{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"request\",\"params\":{\"name\":\"baseband-version\"}}\n";

fn main() {
    round_trips();
    println!("\n| From cached code | Median | Worst |\n|---|---|---|");
    starts();
    swaps();
    crashes();
}

/// One slot's table, with the radio log off.
fn configuration(plugin: &str, runtime: &str) -> String {
    let port = if plugin == "qmi-ril" { "qmi" } else { "at" };
    format!(
        "log.radio = false\n[[slot]]\nplugin = '{plugin}'\nruntime = '{runtime}'\nports.{port} = '{port}'"
    )
}

/// A site with a modem, whose plugin has been compiled already.
fn prepare(configuration: &str) -> (Site, Simulator) {
    let (site, simulator) = (Site::warm(), Simulator::default());
    for (port, name) in [(Port::At, "at"), (Port::Qmi, "qmi")] {
        let (simulator, path) = (simulator.clone(), site.path(name));
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let serve =
            async move { simulator.serve_pty(port, Pty::link(&path).expect("a pty")).await };
        thread::spawn(move || runtime.expect("a runtime").block_on(serve));
    }
    site.serve(configuration).in_service(0);
    (site, simulator)
}

struct Client {
    stream: BufReader<UnixStream>,
    line: String,
}

impl Client {
    fn new(stream: UnixStream) -> Self {
        Self { stream: BufReader::new(stream), line: String::new() }
    }

    fn of(daemon: &Daemon) -> Self {
        Self::new(UnixStream::connect(&daemon.socket).expect("the daemon"))
    }

    fn send(&mut self) {
        self.stream.get_mut().write_all(REQUEST).expect("a write");
    }

    /// Whether the next answer is the modem's.
    fn answered(&mut self) -> bool {
        self.line.clear();
        assert!(self.stream.read_line(&mut self.line).expect("a read") > 0);
        self.line.contains(rilhost_sim::identity::REVISION)
    }

    fn ask(&mut self) -> bool {
        self.send();
        self.answered()
    }

    fn ask_until_answered(&mut self) {
        let start = Instant::now();
        while !self.ask() {
            assert!(start.elapsed() < rilhost_tests::PATIENCE, "{}", self.line);
            sleep(Duration::from_micros(200));
        }
    }

    fn latency(&mut self) -> Duration {
        let start = Instant::now();
        assert!(self.ask(), "{}", self.line);
        start.elapsed()
    }

    /// The time for each request when many are in flight.
    fn pace(&mut self) -> Duration {
        let start = Instant::now();
        (0..IN_FLIGHT).for_each(|_| self.send());
        for done in 0..REQUESTS_A_ROUND {
            assert!(self.answered(), "{}", self.line);
            if done + IN_FLIGHT < REQUESTS_A_ROUND {
                self.send();
            }
        }
        start.elapsed().div_f64(REQUESTS_A_ROUND as f64)
    }
}

fn percentile(samples: &mut [Duration], percent: usize) -> Duration {
    samples.sort_unstable();
    samples[(samples.len() - 1) * percent / 100]
}

fn round_trips() {
    let backends =
        ["reference-ril", "qmi-ril"].map(|plugin| [(plugin, "wasm"), (plugin, "native")]).concat();
    let start = |&(plugin, runtime): &(&str, &str)| {
        let (site, simulator) = prepare(&configuration(plugin, runtime));
        let daemon = site.serve(&configuration(plugin, runtime));
        daemon.in_service(0);
        sleep(Duration::from_secs(1));
        (
            ["VmRSS", "RssAnon"].map(|figure| daemon.memory_mb(figure)),
            Client::of(&daemon),
            simulator,
            Vec::new(),
            Vec::new(),
            (daemon, site),
        )
    };
    let mut sides: Vec<_> = backends.iter().map(start).collect();
    // Alternating, so that a slow spell of the machine falls on all alike.
    for _ in 0..ROUNDS {
        for (_, client, simulator, latencies, paces, _) in &mut sides {
            let before = simulator.commands_served();
            latencies.extend((0..REQUESTS_A_ROUND).map(|_| client.latency()));
            paces.push(client.pace());
            assert!(simulator.commands_served() - before >= 2 * REQUESTS_A_ROUND as u64);
        }
    }
    println!(
        "| Backend | Median | 99th percentile | Requests a second, {IN_FLIGHT} in flight | Idle memory | Of which private |"
    );
    println!("|---|---|---|---|---|---|");
    for ((plugin, runtime), ([resident, private], _, _, mut latencies, mut paces, _)) in
        backends.into_iter().zip(sides)
    {
        let [median, tail] =
            [50, 99].map(|percent| percentile(&mut latencies, percent).as_micros());
        let rate = 1.0 / percentile(&mut paces, 50).as_secs_f64();
        println!(
            "| {plugin}, {runtime} | {median} µs | {tail} µs | {rate:.0} | {resident:.1} MB | {private:.1} MB |"
        );
    }
}

fn report(what: &str, mut measure: impl FnMut() -> Duration) {
    let mut samples: Vec<_> = (0..REPEATS).map(|_| measure()).collect();
    let [median, worst] =
        [50, 100].map(|percent| percentile(&mut samples, percent).as_secs_f64() * 1e3);
    println!("| {what} | {median:.1} ms | {worst:.1} ms |");
}

fn starts() {
    for plugin in ["reference-ril", "qmi-ril"] {
        let (site, _) = prepare(&configuration(plugin, "wasm"));
        report(&format!("Start to first answer, {plugin}"), || {
            let start = Instant::now();
            let mut daemon =
                Running::start(site.serve_command().stderr(std::process::Stdio::null()));
            let stream = loop {
                match UnixStream::connect(site.path("control.sock")) {
                    Ok(stream) => break stream,
                    Err(_) => sleep(Duration::from_micros(200)),
                }
                assert!(daemon.is_alive());
            };
            Client::new(stream).ask_until_answered();
            let took = start.elapsed();
            daemon.terminate();
            took
        });
    }
}

/// The longest time between two answers from the modem, to a client that asks without pause, from
/// before `disturb` until after it.
fn gap(daemon: &Daemon, disturb: impl FnOnce()) -> Duration {
    let (mut client, over) = (Client::of(daemon), AtomicBool::new(false));
    client.ask_until_answered();
    let (mut last, mut longest) = (Instant::now(), Duration::ZERO);
    thread::scope(|scope| {
        scope.spawn(|| {
            let mut last_turn = false;
            while !last_turn {
                last_turn = over.load(Ordering::SeqCst);
                client.ask_until_answered();
                longest = longest.max(last.elapsed());
                last = Instant::now();
            }
        });
        disturb();
        // The framework's own questions to the new plugin are part of the gap.
        sleep(Duration::from_millis(50));
        over.store(true, Ordering::SeqCst);
    });
    longest
}

fn swaps() {
    let [at, qmi] = ["reference-ril", "qmi-ril"].map(|plugin| configuration(plugin, "wasm"));
    prepare(&qmi);
    let (site, _) = prepare(&at);
    let daemon = site.serve(&at);
    daemon.in_service(0);
    let calls = daemon.talk("0");
    let swap_to = |configuration: &str| {
        site.configure(configuration);
        gap(&daemon, || {
            assert_eq!(daemon.connect().call("reload", json!({}))["result"]["changed"], json!([0]))
        })
    };
    report("Gap in service, swap from AT to QMI in mid-call", || (swap_to(&qmi), swap_to(&at)).0);
    report("Gap in service, swap from QMI to AT in mid-call", || (swap_to(&qmi), swap_to(&at)).1);
    assert_eq!(daemon.json(&["call", "list"]), calls);
}

fn crashes() {
    for inner in ["reference-ril", "qmi-ril"] {
        let configuration = format!(
            "log.radio = false\n[[slot]]\nplugin = '{}'\nports = {{ at = 'at', qmi = 'qmi' }}\nsettings.inner = '{inner}'",
            built("test-plugins/unruly-ril.wasm").display()
        );
        let (site, _) = prepare(&configuration);
        // A new daemon each time, since a second crash would wait longer.
        report(&format!("Gap in service, crash of {inner}"), || {
            let daemon = site.serve(&configuration);
            let crash =
                json!({"name": "vendor-extension", "arguments": {"name": "panic", "payload": ""}});
            gap(&daemon, || {
                assert_eq!(
                    daemon.connect().call("request", crash)["error"]["data"]["code"],
                    "interrupted"
                )
            })
        });
    }
}
