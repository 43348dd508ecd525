//! The plugin through the real qmi-proxy, with the scripted modem on a pty behind it.

use std::fs::File;
use std::io::{Read, Write};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixStream};
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use std::{env, thread};

use qmi_ril::QmiRil;
use ril_sdk::testing::Harness;
use ril_sdk::wit::{call, modem};
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

use crate::rig::*;

const INSIDE: &str = "QMI_RIL_TEST_IN_NAMESPACE";

struct Proxy(Child);

impl Drop for Proxy {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = attempt() {
            return value;
        }
        assert!(start.elapsed() < Duration::from_secs(30), "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(1));
    }
}

struct Bench {
    rig: Rig,
    socket: UnixStream,
    pty: File,
    unread: Vec<u8>,
}

impl Bench {
    /// Carries bytes between the three until `done`.
    fn until(&mut self, what: &str, done: impl Fn(&mut Rig) -> bool) {
        eventually(what, || {
            for frame in self.rig.host.take_writes("qmi") {
                self.socket.write_all(&frame).expect("an open socket");
            }
            let _ = self.pty.read_to_end(&mut self.unread);
            while let [_, low, high, ..] = self.unread[..]
                && let end = 1 + usize::from(u16::from_le_bytes([low, high]))
                && end <= self.unread.len()
            {
                let sent = Sent::parse(self.unread.drain(..end).collect());
                let reply = self.rig.modem.answer(&sent).expect("a reply");
                self.pty.write_all(&response(&sent, &reply)).expect("an open pty");
                self.rig.sent.push(sent);
            }
            let mut bytes = Vec::new();
            let _ = self.socket.read_to_end(&mut bytes);
            self.rig.host.feed("qmi", bytes);
            done(&mut self.rig).then_some(())
        });
    }
}

#[test]
fn the_plugin_works_through_qmi_proxy() {
    let Some(program) = rilhost_testkit::peer("qmi-proxy") else { return };
    // The socket's name is fixed, so the test needs a network namespace of its own.
    if env::var_os(INSIDE).is_none() {
        let Some(()) = rilhost_testkit::namespaces() else { return };
        let mut inside = Command::new("unshare");
        inside.arg("--net").arg(env::current_exe().unwrap()).env(INSIDE, "1");
        let output = inside.args(["--exact", thread::current().name().unwrap()]).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        return assert!(printed.contains("ok. 1 passed"), "{printed}");
    }

    let pty = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap());
    unlockpt(&pty).unwrap();
    fcntl_setfl(&pty, OFlags::NONBLOCK).unwrap();
    let mut modes = tcgetattr(&pty).unwrap();
    modes.make_raw();
    tcsetattr(&pty, OptionalActions::Now, &modes).unwrap();
    let device = ptsname(&pty, []).unwrap().into_string().unwrap();

    let _proxy = Proxy(Command::new(program).spawn().unwrap());
    let address = SocketAddr::from_abstract_name("qmi-proxy").unwrap();
    let socket = eventually("the proxy", || UnixStream::connect_addr(&address).ok());
    socket.set_nonblocking(true).unwrap();
    let mut bench = Bench { rig: Rig::new(&[]), socket, pty, unread: Vec::new() };

    // The second instance follows a crash, on the same connection.
    for _ in 0..2 {
        let (settings, memento) = ([("proxy-device", device.as_str())], &bench.rig.host.memento);
        bench.rig.host = Harness::<QmiRil>::start(&settings, memento).unwrap();
        bench.rig.host.open("qmi");
        let on = modem::Unsolicited::RadioStateChanged(RadioState::On);
        bench.until("the radio", |rig| rig.raised(on.clone()));

        let token = bench.rig.host.request(requests::GetImei);
        bench.until("the IMEI", |rig| rig.host.outcome(token).is_some());
        assert_eq!(bench.rig.reply::<requests::GetImei>(token).as_deref(), Ok("001010123456789"));

        bench.pty.write_all(&frame((VOICE, 0x2E), 1, None, &tlvs("01=00"))).unwrap();
        bench.until("an indication", |rig| rig.raised(call::Unsolicited::CallStateChanged));
        assert_eq!(bench.rig.modem.clients.len(), 5);
    }
    bench.rig.host.stop();
    bench.until("the clients' release", |rig| rig.modem.clients.is_empty());
    assert_eq!(bench.rig.all((CTL, 0x27)).len(), 0);
}
