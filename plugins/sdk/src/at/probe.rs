//! Gets back in step with a modem that may still owe an answer.
//!
//! A modem answers in order, so the answer to a probe proves that nothing older is on its way.
//! That holds only if the answer is not an older probe's. There are therefore two probes, which
//! take turns as in the alternating bit protocol: one is repeated until it is answered, and by
//! then every copy of the other has been. Answers to the spare copies name themselves, and the
//! channel drops them whenever they come.

use std::time::Duration;

use super::Line;

const FIRST_WAIT: Duration = Duration::from_millis(250);
const LONGEST_WAIT: Duration = Duration::from_secs(4);

/// Unanswered probes after which the modem counts as silent: about eight seconds' worth.
const PATIENCE: u32 = 5;

/// The results that can be owed when probing starts: a late command's, and one for ESC.
const MOST_RESULTS_OWED: u32 = 2;

/// Leaves the `> ` prompt without sending. Anywhere else, a modem ignores what precedes `AT`.
const ESCAPE: &str = "\x1b";

/// Both forms of +CMEE, which is mandatory, needs no SIM, and is never unsolicited.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Probe {
    Read,
    Test,
}

impl Probe {
    pub fn answered_by(line: &Line) -> Option<Self> {
        let probe = if line.value().parse::<u8>().is_ok() { Self::Read } else { Self::Test };
        (line.name() == Some("+CMEE")).then_some(probe)
    }

    pub fn is_echo(line: &Line) -> bool {
        let text = line.text();
        text.starts_with("AT") && [Self::Read, Self::Test].iter().any(|p| text.ends_with(p.text()))
    }

    pub fn other(self) -> Self {
        match self {
            Self::Read => Self::Test,
            Self::Test => Self::Read,
        }
    }

    fn text(self) -> &'static str {
        match self {
            Self::Read => "+CMEE?",
            Self::Test => "+CMEE=?",
        }
    }
}

/// What the channel does next.
#[derive(Debug, PartialEq, Eq)]
pub enum Step {
    Write(String),
    Wait,
    Done,
}

/// One attempt to get in step. It does no I/O and reads no clock.
pub struct Probing {
    pub probe: Probe,
    another_round: bool,
    unanswered: u32,
    other_results: u32,
    prompts: u32,
}

impl Probing {
    /// After a time-out, when `probe` is not the one that was last answered.
    pub fn once(probe: Probe) -> Self {
        Self { probe, another_round: false, unanswered: 0, other_results: 0, prompts: 0 }
    }

    /// On a new port, where an earlier owner may have left either probe unanswered.
    pub fn twice() -> Self {
        Self { another_round: true, ..Self::once(Probe::Read) }
    }

    pub fn start(&self) -> Step {
        self.write(ESCAPE, "")
    }

    /// How long to wait before [`Probing::on_quiet`].
    pub fn wait(&self) -> Duration {
        FIRST_WAIT.saturating_mul(2_u32.saturating_pow(self.unanswered)).min(LONGEST_WAIT)
    }

    pub fn is_silent(&self) -> bool {
        self.unanswered >= PATIENCE
    }

    /// The modem took the probe for a PDU, or was slow to ask for one.
    pub fn on_prompt(&mut self) -> Step {
        self.prompts = self.prompts.saturating_add(1);
        if self.prompts <= MOST_RESULTS_OWED { self.start() } else { Step::Wait }
    }

    /// A final result came, after the answer to `answered` if to any probe.
    pub fn on_result(&mut self, answered: Option<Probe>) -> Step {
        match answered {
            Some(probe) if probe != self.probe => Step::Wait,
            Some(_) if self.another_round => {
                *self = Self::once(self.probe.other());
                self.write("", "")
            }
            Some(_) => Step::Done,
            None => {
                self.other_results = self.other_results.saturating_add(1);
                // Many modems drop what they are sent while busy, and this one has just finished.
                if self.refuses_probes() { Step::Wait } else { self.write("", "") }
            }
        }
    }

    /// The wait is over. `lacks_result` says that a probe's answer came with no `OK` after it.
    pub fn on_quiet(&mut self, lacks_result: bool) -> Step {
        if self.refuses_probes() {
            // With such a modem, quiet after an answer is the only proof to be had.
            return Step::Done;
        }
        self.unanswered = self.unanswered.saturating_add(1);
        // Result codes were left off or numeric (V.250 clauses 6.2.5 and 6.2.6).
        if lacks_result { self.write("", "Q0V1") } else { self.start() }
    }

    fn refuses_probes(&self) -> bool {
        self.other_results > MOST_RESULTS_OWED
    }

    fn write(&self, before: &str, settings: &str) -> Step {
        Step::Write(format!("{before}AT{settings}{}\r", self.probe.text()))
    }
}
