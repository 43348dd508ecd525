//! Gets a result for every case, out of as many workers as it takes.

use std::time::{Duration, Instant};

use super::child::{Child, Loss};
use super::terminal::Progress;
use super::worker::Message;
use super::{Args, Error};
use crate::traffic::Traffic;
use crate::{Breach, Case, Facts, Finding, Flow, Outcome};

/// After one hang the run has failed anyway, so the next need not be waited out as long.
const PATIENCE_AFTER_A_HANG: Duration = Duration::from_secs(1);
/// A case that fails this slowly, before its first request, is a false start.
const SLOW: Duration = Duration::from_secs(1);
/// After this many in a row, the cases that are left would only take as long to fail the same way.
const FALSE_STARTS: usize = 3;

pub struct CaseResult {
    pub finding: Finding,
    pub printed: Vec<String>,
    pub took: Duration,
}

struct Foreman<'a> {
    cases: &'a [Case],
    patience: Duration,
    plugin: Option<Facts>,
    results: Vec<CaseResult>,
    false_starts: usize,
    progress: Progress,
}

/// What the plugin said of itself, if it got that far, and the cases' results in order.
pub fn run(args: &Args, cases: &[Case]) -> Result<(Option<Facts>, Vec<CaseResult>), Error> {
    let mut foreman = Foreman {
        cases,
        patience: Duration::from_secs(args.watchdog.into()),
        plugin: None,
        results: Vec::new(),
        false_starts: 0,
        progress: Progress::new(cases.len()),
    };
    while foreman.next_case().is_some() {
        let mut worker = Child::spawn(foreman.results.len()).map_err(Error::Worker)?;
        if foreman.load(&mut worker, Duration::from_secs(args.watchdog.into()))? {
            foreman.follow(&mut worker);
        }
    }
    Ok((foreman.plugin, foreman.results))
}

impl<'a> Foreman<'a> {
    fn next_case(&self) -> Option<&'a Case> {
        self.cases.get(self.results.len())
    }

    /// False if the plugin took the worker with it.
    fn load(&mut self, worker: &mut Child, patience: Duration) -> Result<bool, Error> {
        self.progress.show(&self.results, "loading the plugin");
        loop {
            match worker.next(patience) {
                Ok(Message::Loaded(facts)) => {
                    self.plugin = Some(facts);
                    return Ok(true);
                }
                Ok(Message::Unusable(why)) => return Err(Error::Unusable(why)),
                Ok(_) => {}
                Err(loss) => {
                    let breach = Breach::fault(format_args!("while loading or in init, {loss}"));
                    self.fail_the_rest(&breach, &worker.take_printed());
                    return Ok(false);
                }
            }
        }
    }

    /// Takes results from a worker for as long as it lives.
    fn follow(&mut self, worker: &mut Child) {
        while let Some(case) = self.next_case() {
            self.progress.show(&self.results, case.name());
            let began = Instant::now();
            let (mut traffic, mut asked) = (Traffic::default(), false);
            let ended = loop {
                match worker.next(self.patience) {
                    Ok(Message::Event(event)) => {
                        asked |= event.flow == Flow::Request;
                        traffic.push(event);
                    }
                    Ok(Message::Done(finding)) => break Ok(finding),
                    Ok(_) => {}
                    Err(loss) => break Err(loss),
                }
            };
            if matches!(ended, Err(Loss::Hung(_))) {
                self.patience = PATIENCE_AFTER_A_HANG;
            }
            let worker_is_lost = ended.is_err();
            let finding = ended.unwrap_or_else(|loss| Finding {
                outcome: Outcome::Fail(Breach::fault(loss)),
                requests: case.needs().iter().copied().collect(),
                traffic: traffic.events(),
            });
            let (printed, took) = (worker.take_printed(), began.elapsed());
            self.record(CaseResult { finding, printed, took }, asked);
            if worker_is_lost {
                return;
            }
        }
    }

    fn record(&mut self, result: CaseResult, asked: bool) {
        let outcome = result.finding.outcome.clone();
        self.false_starts = match outcome {
            Outcome::Fail(_) if !asked && result.took >= SLOW => self.false_starts + 1,
            Outcome::Unsupported(_) => self.false_starts,
            _ => 0,
        };
        self.results.push(result);
        if let (Outcome::Fail(breach), FALSE_STARTS) = (outcome, self.false_starts) {
            let actual =
                format!("not run, after {FALSE_STARTS} starts like this: {}", breach.actual);
            self.fail_the_rest(&Breach { actual, ..breach }, &[]);
        }
    }

    fn fail_the_rest(&mut self, breach: &Breach, printed: &[String]) {
        while let Some(case) = self.next_case() {
            let foregone = self.plugin.as_ref().and_then(|plugin| case.foregone(plugin));
            let finding = foregone.unwrap_or_else(|| Outcome::Fail(breach.clone())).into();
            self.results.push(CaseResult {
                finding,
                printed: printed.into(),
                took: Duration::ZERO,
            });
        }
    }
}
