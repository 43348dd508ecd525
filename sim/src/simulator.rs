//! The handle that gives the modem a clock and streams.

use std::io;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::Notify;
use tokio::time::{Instant, timeout_at};

use crate::board::{Board, Port};
use crate::modem::{Modem, Uptime};
use crate::pty::Pty;
use crate::{CallId, Cause, Connection, Coverage, FarSideError, Pin, Snapshot};

const CHUNK: usize = 4096;

/// How a simulator starts.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Locks the SIM with this PIN.
    pub pin: Option<Pin>,
    /// Makes the QMI port an older modem's, without UIM and without NAS system and signal info.
    pub legacy_qmi: bool,
}

/// One simulated modem, its SIM and its network. Clones share it.
///
/// It owns no task: whoever serves a port or waits for a state also runs its timers.
#[derive(Clone)]
pub struct Simulator(Arc<Shared>);

struct Shared {
    began: Instant,
    board: Mutex<Board>,
    changed: Notify,
    turns: [tokio::sync::Mutex<()>; Port::ALL.len()],
}

impl Default for Simulator {
    fn default() -> Self {
        Self::new(Options::default())
    }
}

impl Simulator {
    /// A modem that is switched on and, unless its SIM is locked, registered.
    pub fn new(options: Options) -> Self {
        let modem = Modem::new(SystemTime::now(), options.pin);
        Self(Arc::new(Shared {
            began: Instant::now(),
            board: Mutex::new(Board::new(modem, options.legacy_qmi)),
            changed: Notify::new(),
            turns: Default::default(),
        }))
    }

    /// Serves `port` on `stream` until the host closes it.
    ///
    /// A port has one host at a time, so a second stream waits for the first to end. As on a real
    /// modem, it finds the port's settings as the first left them.
    pub async fn serve(&self, port: Port, stream: impl AsyncRead + AsyncWrite) -> io::Result<()> {
        let _turn = self.take_turn(port).await;
        self.open(port);
        let (reader, writer) = tokio::io::split(stream);
        self.pump(port, reader, writer).await
    }

    /// Serves `port` on an in-memory stream in a new task, and returns the host's end.
    pub fn connect(&self, port: Port) -> Connection {
        let (host, modem) = tokio::io::duplex(CHUNK);
        let simulator = self.clone();
        tokio::spawn(async move { simulator.serve(port, modem).await });
        Connection::new(host, self.clone(), port)
    }

    /// Serves `port` to whoever opens `pty`. Only an error ends it.
    pub async fn serve_pty(&self, port: Port, mut pty: Pty) -> io::Result<()> {
        let _turn = self.take_turn(port).await;
        loop {
            // Starting the pump afresh drops what it was still writing to a client that has gone.
            tokio::select! {
                biased;
                open = pty.clients.changed() => match open? {
                    true => self.open(port),
                    false => self.close(port, &pty.unread_input()),
                },
                failure = self.pump(port, &mut pty.reader, &mut pty.writer) => return failure,
            }
        }
    }

    /// Calls the phone from `number`.
    pub fn ring(&self, number: &str) -> Result<CallId, FarSideError> {
        self.change(|modem| modem.far_side_rings(number.parse()?, false))
    }

    /// Calls the phone from `number`, which the phone is not told.
    pub fn ring_withheld(&self, number: &str) -> Result<CallId, FarSideError> {
        self.change(|modem| modem.far_side_rings(number.parse()?, true))
    }

    /// Answers the call that the phone is making.
    pub fn answer(&self) -> Result<(), FarSideError> {
        self.change(Modem::far_side_answers)
    }

    /// Ends every call from the far side. One that it has not answered is declined as busy.
    pub fn hang_up(&self) -> Result<(), FarSideError> {
        self.release(None, None)
    }

    /// Like [`hang_up`](Self::hang_up), but for one `call` or with a `cause`, where given.
    pub fn release(&self, call: Option<CallId>, cause: Option<Cause>) -> Result<(), FarSideError> {
        self.change(|modem| modem.far_side_hangs_up(call, cause))
    }

    /// Whether the far side answers by itself, as it does at first.
    pub fn set_auto_answer(&self, on: bool) {
        self.change(|modem| modem.set_auto_answer(on));
    }

    /// Gives the service centre a text for the phone, from a number or a short name.
    pub fn send_sms(&self, from: &str, text: &str) -> Result<(), FarSideError> {
        self.change(|modem| modem.far_side_texts(from, text))
    }

    /// Changes what the network offers. An invalid result changes nothing.
    pub fn change_coverage(&self, edit: impl FnOnce(&mut Coverage)) -> Result<(), FarSideError> {
        self.change(|modem| {
            let mut coverage = modem.coverage();
            edit(&mut coverage);
            modem.set_coverage(coverage)
        })
    }

    /// Pulls the SIM out.
    pub fn remove_card(&self) {
        self.change(|modem| modem.set_card_inserted(false));
    }

    /// Puts the SIM back.
    pub fn insert_card(&self) {
        self.change(|modem| modem.set_card_inserted(true));
    }

    /// Restarts the modem, which drops its calls and its settings. The ports stay open.
    pub fn reboot(&self) {
        self.change(Modem::reboot);
    }

    /// The true state.
    pub fn snapshot(&self) -> Snapshot {
        self.with_board(|board, _| board.snapshot())
    }

    /// Waits for the first state that meets `condition`, which may be the present one.
    pub async fn wait_for(&self, mut condition: impl FnMut(&Snapshot) -> bool) -> Snapshot {
        self.until(|board| Some(board.snapshot()).filter(&mut condition)).await
    }

    /// How many commands the ports have answered. An AT command line counts once, as does a frame.
    pub fn commands_served(&self) -> u64 {
        self.with_board(|board, _| board.commands_served)
    }

    pub(crate) fn inspect_write(&self, port: Port, bytes: &[u8]) {
        self.with_board(|board, _| board.inspect_write(port, bytes));
    }

    /// Moves bytes both ways. A host that does not read holds up only its own output.
    async fn pump(
        &self,
        port: Port,
        mut reader: impl AsyncRead + Unpin,
        mut writer: impl AsyncWrite + Unpin,
    ) -> io::Result<()> {
        let input = async {
            let mut buffer = vec![0; CHUNK];
            while let length @ 1.. = reader.read(&mut buffer).await? {
                self.with_board(|board, now| board.receive(port, &buffer[..length], now));
                self.0.changed.notify_waiters();
            }
            Ok(())
        };
        let output = async {
            loop {
                writer.write_all(&self.until(|board| board.output(port).take()).await).await?;
                writer.flush().await?;
            }
        };
        let ended: io::Result<()> = tokio::select! {
            biased;
            ended = input => ended,
            ended = output => ended,
        };
        ended.or_else(|error| match error.kind() {
            io::ErrorKind::BrokenPipe | io::ErrorKind::ConnectionReset => Ok(()),
            _ => Err(error),
        })
    }

    async fn take_turn(&self, port: Port) -> Turn<'_> {
        Turn { simulator: self, port, _lock: self.0.turns[port as usize].lock().await }
    }

    fn open(&self, port: Port) {
        self.with_board(|board, _| board.output(port).set_open(true));
    }

    fn close(&self, port: Port, last_input: &[u8]) {
        self.with_board(|board, now| board.close(port, last_input, now));
        self.0.changed.notify_waiters();
    }

    /// Tries `attempt` now, and again after each change and at each of the modem's deadlines.
    async fn until<T>(&self, mut attempt: impl FnMut(&mut Board) -> Option<T>) -> T {
        loop {
            let changed = self.0.changed.notified();
            match self.with_board(|board, _| attempt(board).ok_or(board.modem.next_deadline())) {
                Ok(found) => return found,
                Err(Some(deadline)) => _ = timeout_at(self.0.began + deadline, changed).await,
                Err(None) => changed.await,
            }
        }
    }

    fn change<T>(&self, change: impl FnOnce(&mut Modem) -> T) -> T {
        let outcome = self.with_board(|board, now| {
            let outcome = change(&mut board.modem);
            board.run_until(now);
            outcome
        });
        self.0.changed.notify_waiters();
        outcome
    }

    fn with_board<T>(&self, action: impl FnOnce(&mut Board, Uptime) -> T) -> T {
        // A caller's closure may panic, but never half-way through a change.
        let mut board = self.0.board.lock().unwrap_or_else(PoisonError::into_inner);
        let now = self.0.began.elapsed();
        board.run_until(now);
        action(&mut board, now)
    }
}

/// One stream's hold on a port, which closes the port however the serving ends.
struct Turn<'a> {
    simulator: &'a Simulator,
    port: Port,
    _lock: tokio::sync::MutexGuard<'a, ()>,
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.simulator.close(self.port, &[]);
    }
}
