//! Opens each kind of endpoint.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::time::Duration;

use rustix::fs::{FlockOperation, Mode, OFlags, flock};
use rustix::termios::{ControlModes, OptionalActions, tcgetattr, tcsetattr};
use tokio::net::unix::pipe;
use tokio::net::{TcpStream, UnixStream};
use tokio::time::timeout;
use tokio_serial::SerialPortBuilderExt;

use super::{Endpoint, FlowControl, Line, Stream};

const CONNECT_TIME: Duration = Duration::from_secs(10);

impl Endpoint {
    /// Opens it once. A slot does this itself, as often as it takes.
    pub async fn open(&self) -> io::Result<Box<dyn Stream>> {
        Ok(match self {
            Endpoint::Path(path, line) => {
                let kind = fs::metadata(path)?.file_type();
                if kind.is_socket() {
                    Box::new(UnixStream::connect(path).await?)
                } else if kind.is_char_device() {
                    device(path, *line)?
                } else {
                    return Err(io::Error::other("it is neither a character device nor a socket"));
                }
            }
            Endpoint::Abstract(name) => Box::new(UnixStream::connect(format!("\0{name}")).await?),
            Endpoint::Tcp(server) => {
                let stream = timeout(CONNECT_TIME, TcpStream::connect(server)).await??;
                stream.set_nodelay(true)?;
                Box::new(stream)
            }
            Endpoint::InProcess(connector) => connector.0()?,
        })
    }
}

fn device(path: &Path, line: Line) -> io::Result<Box<dyn Stream>> {
    let flags = OFlags::RDWR | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
    let device = File::from(rustix::fs::open(path, flags, Mode::empty())?);
    // All who open a cdc-wdm device share one read buffer, so a second reader steals frames.
    if line.exclusive {
        flock(&device, FlockOperation::NonBlockingLockExclusive)
            .map_err(|_| io::Error::new(ErrorKind::ResourceBusy, "another program has it open"))?;
    }
    if device.is_terminal() {
        // Closing the port would otherwise drop DTR, on which a modem may end its calls.
        let mut settings = tcgetattr(&device)?;
        settings.control_modes.remove(ControlModes::HUPCL);
        tcsetattr(&device, OptionalActions::Now, &settings)?;
        // The serial port takes its own lock.
        flock(&device, FlockOperation::Unlock)?;
        return serial(path, line);
    }
    // Tokio's pipe ends are plain non-blocking reads and writes, which is all that a device needs.
    let reader = pipe::Receiver::from_file_unchecked(device.try_clone()?)?;
    Ok(Box::new(tokio::io::join(reader, pipe::Sender::from_file_unchecked(device)?)))
}

fn serial(path: &Path, line: Line) -> io::Result<Box<dyn Stream>> {
    let flow_control = match line.flow_control {
        FlowControl::None => tokio_serial::FlowControl::None,
        FlowControl::Software => tokio_serial::FlowControl::Software,
        FlowControl::Hardware => tokio_serial::FlowControl::Hardware,
    };
    let builder = tokio_serial::new(path.to_string_lossy(), line.baud);
    Ok(Box::new(builder.flow_control(flow_control).exclusive(line.exclusive).open_native_async()?))
}
