//! A worker process, as its parent sees it.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, PipeReader, Read};
use std::process::{self, Command};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{env, fmt};

use rilhost_runtime::printable;

use super::worker::Message;

const PRINTED_BYTES_KEPT: usize = 2048;
const LONGEST_MESSAGE: u64 = 1 << 20;
/// How long the last output of a worker that has ended may take to arrive.
const LAST_WORDS: Duration = Duration::from_millis(200);

/// Why a worker says no more.
pub enum Loss {
    Hung(Duration),
    Ended(io::Result<process::ExitStatus>),
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Hung(time) => write!(f, "it ran for {} s without returning", time.as_secs()),
            Self::Ended(Ok(status)) => write!(f, "it ended its process with {status}"),
            Self::Ended(Err(error)) => write!(f, "its process was lost: {error}"),
        }
    }
}

/// Dropping it ends the process.
pub struct Child {
    process: process::Child,
    messages: Receiver<Message>,
    /// The end of its standard output and error, which are the plugin's to write to.
    printed: Arc<Mutex<VecDeque<u8>>>,
    listener: JoinHandle<()>,
}

impl Child {
    /// Starts this program again, as a worker that begins at case number `first`.
    pub fn spawn(first: usize) -> io::Result<Self> {
        let mut arguments: Vec<OsString> = env::args_os().skip(1).collect();
        let end_of_options = arguments.iter().position(|it| it == "--").unwrap_or(arguments.len());
        arguments.insert(end_of_options, format!("--worker={first}").into());

        let ((from_worker, to_parent), (output, printer)) = (io::pipe()?, io::pipe()?);
        let process = Command::new(env::current_exe()?)
            .args(arguments)
            .stdin(to_parent)
            .stdout(printer.try_clone()?)
            .stderr(printer)
            .spawn()?;
        let (sender, messages) = mpsc::sync_channel(1024);
        thread::spawn(move || relay(from_worker, &sender));
        let printed = Arc::default();
        let tail = Arc::clone(&printed);
        let listener = thread::spawn(move || keep_tail(output, &tail));
        Ok(Self { process, messages, printed, listener })
    }

    /// The next message. A worker that is silent for `patience` is killed.
    pub fn next(&mut self, patience: Duration) -> Result<Message, Loss> {
        let silence = match self.messages.recv_timeout(patience) {
            Ok(message) => return Ok(message),
            Err(silence) => silence,
        };
        let deadline = Instant::now() + LAST_WORDS;
        while !self.listener.is_finished() && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(1));
        }
        let _ = self.process.kill();
        let status = self.process.wait();
        Err(match silence {
            RecvTimeoutError::Timeout => Loss::Hung(patience),
            RecvTimeoutError::Disconnected => Loss::Ended(status),
        })
    }

    /// The last lines printed since this was last called, made safe for a terminal.
    pub fn take_printed(&self) -> Vec<String> {
        let mut tail = self.printed.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes: Vec<_> = tail.drain(..).collect();
        String::from_utf8_lossy(&bytes).lines().filter(|it| !it.is_empty()).map(printable).collect()
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Ends at the first line that is no message, since memory that a plugin has damaged made it.
fn relay(pipe: PipeReader, messages: &SyncSender<Message>) -> Option<()> {
    let (mut pipe, mut line) = (BufReader::new(pipe), Vec::new());
    loop {
        line.clear();
        pipe.by_ref().take(LONGEST_MESSAGE).read_until(b'\n', &mut line).ok()?;
        messages.send(serde_json::from_slice(&line).ok()?).ok()?;
    }
}

fn keep_tail(mut pipe: PipeReader, tail: &Mutex<VecDeque<u8>>) {
    let mut buffer = [0; PRINTED_BYTES_KEPT];
    while let Ok(length @ 1..) = pipe.read(&mut buffer) {
        let mut tail = tail.lock().unwrap_or_else(PoisonError::into_inner);
        tail.extend(&buffer[..length]);
        let excess = tail.len().saturating_sub(PRINTED_BYTES_KEPT);
        tail.drain(..excess);
    }
}
