//! The AT face: V.250 command lines, and the commands of TS 27.007 and TS 27.005.

mod commands;
mod input;
mod outcome;
mod settings;
mod syntax;
mod unsolicited;

use crate::face::{Face, Output};
use crate::modem::{Event, FaceId, Modem};
use commands::Context;
use input::{Entry, Input};
use outcome::{Code, Failure, Outcome, Prompt, Reply};
use settings::Settings;
use syntax::Commands;
use unsolicited::{Link, Reporter};

/// What is kept of the unsolicited results that come while the prompt is open.
const HELD_LIMIT: usize = 4096;

pub struct AtFace {
    id: FaceId,
    settings: Settings,
    input: Input,
    /// The command that waits for its PDU.
    prompt: Option<Prompt>,
    held: Vec<u8>,
    reporter: Reporter,
}

impl AtFace {
    pub fn new(id: FaceId) -> Self {
        Self {
            id,
            settings: Settings::default(),
            input: Input::default(),
            prompt: None,
            held: Vec::new(),
            reporter: Reporter::default(),
        }
    }

    fn context<'a>(&'a mut self, modem: &'a mut Modem) -> Context<'a> {
        Context { face: self.id, settings: &mut self.settings, modem }
    }

    /// Runs the commands of a line until one fails or prompts (V.250 5.6).
    fn run_line(&mut self, line: &[u8], modem: &mut Modem, output: &mut Output) -> Outcome {
        let mut commands = Commands::new(line)?;
        while let Some(command) = commands.next_command()? {
            match commands::run(&mut self.context(modem), command)? {
                Reply::Done => {}
                Reply::Text(text) => output.answer(self.settings.frame_text(&text).as_bytes()),
                Reply::Prompt(_) if !commands.is_finished() => return Err(Failure::Syntax),
                prompt @ Reply::Prompt(_) => return Ok(prompt),
            }
        }
        Ok(Reply::Done)
    }

    /// Writes the end of the answer, and returns whether the command is over.
    fn conclude(&mut self, outcome: Outcome, output: &mut Output) -> bool {
        let ending = match outcome {
            Ok(Reply::Prompt(prompt)) => {
                self.prompt = Some(prompt);
                self.input.expect_pdu();
                output.answer(b"\r\n> ");
                return false;
            }
            Ok(Reply::Text(text)) => {
                self.settings.frame_text(&text) + &self.settings.frame_result(&Code::Ok)
            }
            Ok(Reply::Done) => self.settings.frame_result(&Code::Ok),
            Err(failure) => self.settings.frame_result(&failure.code(self.settings.errors)),
        };
        output.answer(ending.as_bytes());
        output.announce(&std::mem::take(&mut self.held));
        true
    }
}

impl Face for AtFace {
    fn receive(&mut self, input: &mut &[u8], modem: &mut Modem, output: &mut Output) -> bool {
        while let Some(&byte) = input.split_off_first() {
            if self.settings.echo {
                output.answer(&[byte]);
            }
            let Some(entry) = self.input.push(byte) else { continue };
            self.reporter.catch_up(modem);
            let outcome = match (entry, self.prompt.take()) {
                (Entry::Line(line), _) => self.run_line(&line, modem, output),
                (Entry::Pdu(digits), Some(prompt)) => {
                    commands::finish(&mut self.context(modem), prompt, &digits)
                }
                (Entry::Cancelled, _) => Ok(Reply::Done),
                (Entry::TooLong, _) | (Entry::Pdu(_), None) => Err(Failure::Syntax),
            };
            if self.conclude(outcome, output) {
                return true;
            }
        }
        false
    }

    fn report(&mut self, event: &Event, modem: &mut Modem, output: &mut Output) {
        if *event == Event::Rebooted {
            *self = Self::new(self.id);
        }
        let link = match (output.has_reader(), &self.prompt) {
            (false, _) => Link::Closed,
            (true, Some(_)) => Link::Reserved,
            (true, None) => Link::Free,
        };
        let mut context = Context { face: self.id, settings: &mut self.settings, modem };
        for code in self.reporter.codes(&mut context, event, link) {
            let bytes = self.settings.frame_result(&code).into_bytes();
            if link != Link::Reserved {
                output.announce(&bytes);
            } else if self.held.len() < HELD_LIMIT {
                self.held.extend(bytes);
            }
        }
    }
}
