//! Ports open, vanish and return.

use std::fs::File;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use ril_wit::boundary::Input;
use ril_wit::{Errno, RadioState};
use rilhost_runtime::{Endpoint, FlowControl, Line, Stream};
use rustix::pty::{OpenptFlags, openpt, ptsname, unlockpt};
use rustix::termios::{ControlModes, OptionalActions, tcgetattr, tcsetattr};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::unix::pipe;
use tokio::net::{TcpListener, UnixListener};

use crate::puppet::{PORT, Puppet, Rig, Wire, done, failed, settle, write};

/// Sends back what the modem says.
fn echo() -> Puppet {
    Puppet::new(|input| match input {
        Input::PortData { data, .. } => Ok(vec![write(data.clone())]),
        _ => Ok(vec![]),
    })
}

/// Checks that bytes pass both ways unchanged, then that the port's loss is noticed.
async fn use_and_lose(rig: &Rig, mut modem: impl Stream) {
    rig.until(RadioState::On).await;
    let (sent, mut got) = (*b"\r\n\x00\x03\x11\x1a\x7f\xff", [0; 8]);
    modem.write_all(&sent).await.expect("a write");
    modem.read_exact(&mut got).await.expect("the echo");
    assert_eq!(got, sent);
    drop(modem);
    rig.until(RadioState::Unavailable).await;
}

/// A pty's master, and the path of its other end.
fn pty() -> (File, PathBuf) {
    let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).expect("a pty");
    unlockpt(&master).expect("an unlocked pty");
    let path = ptsname(&master, []).expect("a name").into_string().expect("UTF-8");
    rustix::io::ioctl_fionbio(&master, true).expect("no blocking");
    (master.into(), path.into())
}

fn stream(master: File) -> impl Stream {
    let reader = pipe::Receiver::from_file_unchecked(master.try_clone().expect("a copy"));
    tokio::io::join(
        reader.expect("a reader"),
        pipe::Sender::from_file_unchecked(master).expect("a writer"),
    )
}

fn path(path: &Path) -> Endpoint {
    Endpoint::Path(path.into(), Line::default())
}

#[tokio::test(flavor = "local")]
async fn a_serial_port_is_opened_whenever_it_appears() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("tty");
    let rig = echo().start_on(path(&link)).await;
    assert_eq!(rig.ask().await, failed(Errno::RadioNotAvailable));
    let missing =
        rig.slot.health().wait_for(|now| now.ports[0].error.is_some()).await.unwrap().clone();
    assert!(missing.ports[0].error.as_ref().unwrap().contains("No such file"));

    for _ in 0..2 {
        let (master, device) = pty();
        symlink(device, &link).unwrap();
        rig.until(RadioState::On).await;
        std::fs::remove_file(&link).unwrap();
        use_and_lose(&rig, stream(master)).await;
    }
}

#[tokio::test(flavor = "local")]
async fn a_serial_line_is_set_up_and_held_alone() {
    let (master, device) = pty();
    let line = Line { baud: 9600, flow_control: FlowControl::Hardware, exclusive: true };
    let mut usual = tcgetattr(&master).unwrap();
    usual.control_modes.insert(ControlModes::HUPCL);
    tcsetattr(&master, OptionalActions::Now, &usual).unwrap();
    let held = Endpoint::Path(device.clone(), line).open().await.unwrap();
    let settings = tcgetattr(&master).unwrap();
    assert_eq!(settings.output_speed(), 9600);
    assert!(settings.control_modes.contains(ControlModes::CRTSCTS));
    assert!(!settings.control_modes.contains(ControlModes::HUPCL));
    let refusal = path(&device).open().await.err().unwrap();
    assert_eq!(refusal.kind(), std::io::ErrorKind::ResourceBusy);
    drop(held);

    let shared = Endpoint::Path(device, Line { exclusive: false, ..line });
    let both = (shared.open().await, shared.open().await);
    assert!(both.0.is_ok() && both.1.is_ok());
}

#[tokio::test(flavor = "local")]
async fn unix_sockets_and_tcp_are_reconnected() {
    let folder = tempfile::tempdir().unwrap();
    let (file, name) = (folder.path().join("s"), format!("rilhost-test-{}", std::process::id()));
    for (address, endpoint) in
        [(file.clone(), path(&file)), (format!("\0{name}").into(), Endpoint::Abstract(name))]
    {
        let listener = UnixListener::bind(address).unwrap();
        let rig = echo().start_on(endpoint).await;
        for _ in 0..2 {
            use_and_lose(&rig, listener.accept().await.unwrap().0).await;
        }
    }
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let rig = echo().start_on(Endpoint::Tcp(listener.local_addr().unwrap().to_string())).await;
    for _ in 0..2 {
        use_and_lose(&rig, listener.accept().await.unwrap().0).await;
    }
}

#[tokio::test(flavor = "local")]
async fn a_regular_file_is_never_written_to() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let refusal = path(file.path()).open().await.err().unwrap();
    assert!(refusal.to_string().contains("neither a character device nor a socket"));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn losing_the_port_interrupts_what_is_open() {
    let puppet = Puppet::new(|input| match input {
        Input::PortClosed { .. } => Ok(vec![done(1)]),
        _ => Ok(vec![]),
    });
    let wire = Wire::default();
    let rig = puppet.start_on(wire.endpoint()).await;
    rig.until(RadioState::On).await;
    let (open, ()) = tokio::join!(rig.ask(), async {
        settle().await;
        wire.take();
    });
    assert_eq!(
        (open, rig.ask().await),
        (failed(Errno::Interrupted), failed(Errno::RadioNotAvailable))
    );
    assert!(puppet.saw(&Input::PortClosed { port: PORT.into() }));
    assert_eq!((rig.plugin().violations, rig.plugin().restarts), (0, 0));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn writes_wait_for_a_slow_modem_but_not_for_a_stuck_one() {
    let wire = Wire::default();
    let puppet =
        Puppet::on_request(|token| [vec![write([b'x'; 50_000]); 4], vec![done(token)]].concat());
    let rig = puppet.start_on(wire.endpoint()).await;
    rig.until(RadioState::On).await;
    let mut modem = wire.take();
    rig.ask().await.unwrap();
    modem.read_exact(&mut vec![0; 200_000]).await.unwrap();

    rig.ask().await.unwrap();
    rig.ask().await.unwrap();
    rig.until(RadioState::Unavailable).await;
    assert!(rig.slot.health().borrow().ports[0].error.as_ref().unwrap().contains("does not take"));
}
