//! The task that owns the port: it routes each line, and keeps the time.

use std::future::poll_fn;
use std::mem;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use futures_channel::{mpsc, oneshot};
use futures_util::{FutureExt, StreamExt};
use ril_wit::common::LogLevel;

use super::error::final_result;
use super::exchange::Exchange;
use super::probe::{Probe, Probing, Step};
use super::{Command, Error, Event, Frame, Framer, Line, Loss, Reply};
use crate::{Env, Port, PortEvent, Sleep};

/// What modems print as they boot: Quectel and SIMCom, Cinterion, Sequans, ASR.
const BANNERS: [&str; 4] = ["RDY", "^SYSSTART", "+SYSSTART", "*ATREADY"];

/// How long the rest of a string or a PDU may take. At 9600 baud the longest needs 400 ms.
const REMAINDER_TIMEOUT: Duration = Duration::from_secs(1);

type Caller = oneshot::Sender<Result<Reply, Error>>;

pub struct Job {
    pub command: Command,
    pub caller: Caller,
}

enum State {
    Closed,
    Probing(Probing),
    Idle,
    Busy(Exchange, Caller),
}

/// What the plugin was last told.
#[derive(PartialEq)]
enum Told {
    Nothing,
    Ready,
    Lost(Loss),
}

enum Wake {
    Port(PortEvent),
    Job(Job),
    Deadline,
    RemainderOverdue,
}

pub struct Task {
    env: Env,
    port: Port,
    jobs: mpsc::UnboundedReceiver<Job>,
    events: mpsc::UnboundedSender<Event>,
    framer: Framer,
    state: State,
    told: Told,
    deadline: Option<Sleep>,
    remainder_deadline: Option<Sleep>,
    /// An unsolicited line whose PDU is still to come.
    header: Option<Line>,
    /// The probe that the next final result belongs to.
    answered_probe: Option<Probe>,
    next_probe: Probe,
    echo_is_off: bool,
}

impl Task {
    pub fn new(
        env: Env,
        port: Port,
        jobs: mpsc::UnboundedReceiver<Job>,
        events: mpsc::UnboundedSender<Event>,
    ) -> Self {
        Self {
            env,
            port,
            jobs,
            events,
            framer: Framer::default(),
            state: State::Closed,
            told: Told::Nothing,
            deadline: None,
            remainder_deadline: None,
            header: None,
            answered_probe: None,
            next_probe: Probe::Read,
            echo_is_off: false,
        }
    }

    pub async fn run(mut self) {
        loop {
            match self.wake().await {
                Wake::Port(PortEvent::Opened) => self.probe(Probing::twice()),
                Wake::Port(PortEvent::Data(bytes)) => {
                    self.framer.push(&bytes);
                    self.read_frames();
                }
                Wake::Port(PortEvent::Closed) => {
                    (self.framer, self.header, self.remainder_deadline) = Default::default();
                    self.lose(Loss::Closed);
                    (self.state, self.deadline) = (State::Closed, None);
                }
                Wake::Job(job) => self.start(job),
                Wake::Deadline => self.on_deadline(),
                Wake::RemainderOverdue => {
                    self.framer.abandon_string();
                    self.header.take().into_iter().for_each(|header| self.report(header));
                    self.read_frames();
                }
            }
        }
    }

    async fn wake(&mut self) -> Wake {
        // Jobs are taken to be run or to be refused, and otherwise wait their turn.
        let takes_jobs = match &self.state {
            State::Idle | State::Closed => true,
            State::Probing(probing) => probing.is_silent(),
            State::Busy(..) => false,
        };
        let mut port_event = pin!(self.port.next());
        poll_fn(|context| {
            if let Poll::Ready(event) = port_event.poll_unpin(context) {
                return Poll::Ready(Wake::Port(event));
            }
            let mut has_passed = |timer: &mut Option<Sleep>| {
                timer.take_if(|sleep| sleep.poll_unpin(context).is_ready()).is_some()
            };
            if has_passed(&mut self.remainder_deadline) {
                Poll::Ready(Wake::RemainderOverdue)
            } else if has_passed(&mut self.deadline) {
                Poll::Ready(Wake::Deadline)
            } else if takes_jobs && let Poll::Ready(Some(job)) = self.jobs.poll_next_unpin(context)
            {
                Poll::Ready(Wake::Job(job))
            } else {
                Poll::Pending
            }
        })
        .await
    }

    /// Dropping a job tells its caller that the modem is unavailable.
    fn start(&mut self, Job { command, caller }: Job) {
        if matches!(self.state, State::Idle) && !caller.is_canceled() {
            self.port.write([command.text.as_bytes(), b"\r"].concat());
            let exchange = Exchange::new(command);
            self.deadline = Some(self.env.sleep(exchange.timeout()));
            self.state = State::Busy(exchange, caller);
        }
    }

    fn finish(&mut self, result: Result<(), Error>) {
        self.deadline = None;
        if let State::Busy(exchange, caller) = mem::replace(&mut self.state, State::Idle) {
            // Nobody is left to tell if the caller has gone.
            let _ = caller.send(exchange.finish(result));
        }
    }

    fn on_deadline(&mut self) {
        match &mut self.state {
            State::Busy(exchange, _) => {
                let name = exchange.command.name();
                self.env.log(LogLevel::Warning, format_args!("AT{name} got no result in time"));
                self.finish(Err(Error::TimedOut));
                self.probe(Probing::once(self.next_probe));
            }
            State::Probing(probing) => {
                let step = probing.on_quiet(self.answered_probe.take().is_some());
                if probing.is_silent() {
                    self.announce_loss(Loss::Silent);
                }
                self.take(step);
            }
            State::Closed | State::Idle => {}
        }
    }

    fn read_frames(&mut self) {
        while let Some(frame) = self.framer.pop(self.is_prompt_due()) {
            self.remainder_deadline = None;
            match (frame, &mut self.state) {
                (Frame::Line(text), _) => self.on_line(Line::new(text)),
                (Frame::Prompt, State::Busy(exchange, _)) => {
                    self.port.write(exchange.answer_prompt());
                    self.deadline = Some(self.env.sleep(exchange.timeout()));
                }
                (Frame::Prompt, State::Probing(probing)) => {
                    let step = probing.on_prompt();
                    self.take(step);
                }
                (Frame::Overlong, State::Busy(exchange, _)) => exchange.overflowed = true,
                (Frame::Prompt | Frame::Overlong, _) => {}
            }
        }
        if self.framer.is_in_string() || self.header.is_some() {
            self.remainder_deadline.get_or_insert_with(|| self.env.sleep(REMAINDER_TIMEOUT));
        }
    }

    fn is_prompt_due(&self) -> bool {
        match &self.state {
            State::Busy(exchange, _) => exchange.is_prompt_due(),
            State::Probing(_) => true,
            State::Closed | State::Idle => false,
        }
    }

    fn on_line(&mut self, line: Line) {
        let Some(line) = self.offer_as_pdu(line) else { return };
        if BANNERS.contains(&line.name().unwrap_or(line.text())) {
            return self.on_restart();
        }
        if Probe::is_echo(&line) {
            return if self.echo_is_off {
                self.on_restart()
            };
        }
        let result = match &self.state {
            State::Busy(exchange, _) => exchange.result(&line),
            _ => final_result(&line),
        };
        if let Some(result) = result {
            return self.on_result(result);
        }
        let unclaimed = match &mut self.state {
            State::Busy(exchange, _) => exchange.offer(line),
            _ => Some(line),
        };
        let Some(line) = unclaimed else { return };
        if let Some(probe) = Probe::answered_by(&line) {
            self.answered_probe = Some(probe);
        } else if line.awaits_pdu() {
            self.header = Some(line);
        } else {
            self.report(line);
        }
    }

    /// Completes a two-line report, and gives `line` back unless it was the second half.
    fn offer_as_pdu(&mut self, line: Line) -> Option<Line> {
        let Some(mut header) = self.header.take() else { return Some(line) };
        let unclaimed = header.attach(line);
        self.report(header);
        unclaimed
    }

    fn on_result(&mut self, result: Result<(), Error>) {
        match (self.answered_probe.take(), &mut self.state) {
            (answered, State::Probing(probing)) => {
                let step = probing.on_result(answered);
                self.take(step);
            }
            (None, State::Busy(exchange, _)) => {
                let echo_came_back = self.echo_is_off && exchange.was_echoed;
                self.echo_is_off = !exchange.was_echoed;
                self.finish(result);
                if echo_came_back {
                    self.on_restart();
                }
            }
            _ => {}
        }
    }

    fn on_restart(&mut self) {
        self.lose(Loss::Restarted);
        self.probe(Probing::twice());
    }

    fn lose(&mut self, loss: Loss) {
        self.finish(Err(Error::Interrupted));
        self.answered_probe = None;
        self.announce_loss(loss);
    }

    fn announce_loss(&mut self, loss: Loss) {
        // What was queued was meant for the modem as it had been set up.
        while self.jobs.try_recv().is_ok() {}
        // After silence, echo still shows that the cause was a restart.
        self.echo_is_off &= loss == Loss::Silent;
        if mem::replace(&mut self.told, Told::Lost(loss)) != Told::Lost(loss) {
            self.publish(Event::Lost(loss));
        }
    }

    fn probe(&mut self, probing: Probing) {
        let step = probing.start();
        self.state = State::Probing(probing);
        self.take(step);
    }

    fn take(&mut self, step: Step) {
        let State::Probing(probing) = &self.state else { return };
        self.deadline = Some(self.env.sleep(probing.wait()));
        match step {
            Step::Wait => {}
            Step::Write(text) => self.port.write(text),
            Step::Done => {
                self.next_probe = probing.probe.other();
                (self.state, self.deadline) = (State::Idle, None);
                if mem::replace(&mut self.told, Told::Ready) != Told::Ready {
                    self.publish(Event::Ready);
                }
            }
        }
    }

    fn report(&self, line: Line) {
        self.publish(Event::Unsolicited(line));
    }

    fn publish(&self, event: Event) {
        // A plugin that wants no events drops their receiver.
        let _ = self.events.unbounded_send(event);
    }
}
