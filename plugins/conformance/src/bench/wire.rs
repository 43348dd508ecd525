//! The cable between a plugin and the simulator, and what can go wrong with it.

use std::cell::{Cell, RefCell};
use std::io;
use std::rc::Rc;
use std::time::Duration;

use fastrand::Rng;
use rilhost_sim::{Port, Simulator};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, DuplexStream};
use tokio::sync::{broadcast, watch};
use tokio::time::sleep;

const BUFFER_BYTES: usize = 4096;
const LONGEST_PIECE: usize = 5;
/// Keeps two pieces from being read as one.
const PAUSE_BETWEEN_PIECES: Duration = Duration::from_millis(1);
const LAG_MILLISECONDS: std::ops::Range<u64> = 100..400;

/// What the wire does to the bytes on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Conditions {
    Sound,
    /// The modem's bytes come a few at a time.
    Split,
    /// They come some tenths of a second late.
    Slow,
    /// A well-formed report that no plugin knows comes before each thing that the modem says.
    Chatty,
    /// They wait until the conditions change.
    Held,
    /// The plugin's bytes are lost, and so are the modem's.
    Dead,
    /// The ports are closed, and do not open.
    Unplugged,
}

pub struct Wire {
    conditions: watch::Sender<Conditions>,
    noise: broadcast::Sender<Vec<u8>>,
    at_next_write: Cell<Option<Box<dyn FnOnce()>>>,
    lose_first: RefCell<Option<Box<dyn Fn() -> bool>>>,
    random: RefCell<Rng>,
}

impl Default for Wire {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Wire {
    pub fn new(seed: u64) -> Self {
        Self {
            conditions: watch::Sender::new(Conditions::Sound),
            noise: broadcast::Sender::new(8),
            at_next_write: Cell::new(None),
            lose_first: RefCell::new(None),
            random: RefCell::new(Rng::with_seed(seed)),
        }
    }

    pub fn set(&self, conditions: Conditions) {
        self.conditions.send_replace(conditions);
    }

    pub fn noise(&self, length: usize) {
        let mut noise = vec![0; length];
        self.random.borrow_mut().fill(&mut noise);
        // With no port open, nobody hears it.
        let _ = self.noise.send(noise);
    }

    pub fn at_next_write(&self, action: Box<dyn FnOnce()>) {
        self.at_next_write.set(Some(action));
    }

    /// Loses the first of the modem's writes at which `is_due` says so.
    pub fn lose_first(&self, is_due: Box<dyn Fn() -> bool>) {
        self.lose_first.replace(Some(is_due));
    }

    /// Opens a port, and gives the plugin's end.
    pub fn connect(self: &Rc<Self>, simulator: &Simulator, face: Port) -> io::Result<DuplexStream> {
        if self.now() == Conditions::Unplugged {
            return Err(io::ErrorKind::NotFound.into());
        }
        let (plugins_end, near) = tokio::io::duplex(BUFFER_BYTES);
        let (from_plugin, to_plugin) = tokio::io::split(near);
        let (from_modem, to_modem) = tokio::io::split(simulator.connect(face));
        let wire = Rc::clone(self);
        tokio::task::spawn_local(async move {
            tokio::select! {
                biased;
                () = wire.until(|now| now == Conditions::Unplugged) => {}
                _ = wire.carry_commands(from_plugin, to_modem) => {}
                _ = wire.carry_answers(face, from_modem, to_plugin) => {}
            }
        });
        Ok(plugins_end)
    }

    async fn carry_commands(
        &self,
        mut plugin: impl AsyncRead + Unpin,
        mut modem: impl AsyncWrite + Unpin,
    ) -> io::Result<()> {
        loop {
            let bytes = read(&mut plugin).await?;
            if let Some(action) = self.at_next_write.take() {
                action();
            }
            if self.now() != Conditions::Dead {
                modem.write_all(&bytes).await?;
            }
        }
    }

    async fn carry_answers(
        &self,
        face: Port,
        mut modem: impl AsyncRead + Unpin,
        mut plugin: impl AsyncWrite + Unpin,
    ) -> io::Result<()> {
        let mut noise = self.noise.subscribe();
        let mut between_messages = true;
        loop {
            let bytes = tokio::select! {
                biased;
                Ok(noise) = noise.recv() => noise,
                bytes = read(&mut modem) => bytes?,
            };
            if self.lose_first.borrow_mut().take_if(|is_due| is_due()).is_some() {
                continue;
            }
            self.until(|now| now != Conditions::Held).await;
            match self.now() {
                Conditions::Dead => continue,
                Conditions::Split => {
                    self.trickle(&bytes, &mut plugin).await?;
                    continue;
                }
                Conditions::Slow => {
                    let lag = self.random.borrow_mut().u64(LAG_MILLISECONDS);
                    sleep(Duration::from_millis(lag)).await;
                }
                Conditions::Chatty if between_messages => {
                    plugin.write_all(unknown_report(face)).await?;
                }
                _ => {}
            }
            plugin.write_all(&bytes).await?;
            between_messages = bytes.len() < BUFFER_BYTES;
        }
    }

    async fn trickle(
        &self,
        mut bytes: &[u8],
        to: &mut (impl AsyncWrite + Unpin),
    ) -> io::Result<()> {
        while !bytes.is_empty() {
            let length = self.random.borrow_mut().usize(1..=LONGEST_PIECE.min(bytes.len()));
            to.write_all(&bytes[..length]).await?;
            bytes = &bytes[length..];
            sleep(PAUSE_BETWEEN_PIECES).await;
        }
        Ok(())
    }

    fn now(&self) -> Conditions {
        *self.conditions.borrow()
    }

    async fn until(&self, wanted: impl Fn(Conditions) -> bool) {
        let _ = self.conditions.subscribe().wait_for(|now| wanted(*now)).await;
    }
}

async fn read(from: &mut (impl AsyncRead + Unpin)) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(BUFFER_BYTES);
    match from.read_buf(&mut bytes).await? {
        0 => Err(io::ErrorKind::UnexpectedEof.into()),
        _ => Ok(bytes),
    }
}

fn unknown_report(face: Port) -> &'static [u8] {
    match face {
        // To every client of NAS: indication 5FFF, with one TLV of one byte.
        Port::Qmi => &[1, 16, 0, 0x80, 3, 0xFF, 4, 0, 0, 0xFF, 0x5F, 4, 0, 0x01, 1, 0, 7],
        _ => b"\r\n+XTEMP: 41,\"OK\"\r\n",
    }
}
