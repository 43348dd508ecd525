//! Cuts the host's bytes into command lines and PDUs (V.250 5.2, TS 27.005 4.3).

const LIMIT: usize = 1024;

const BACKSPACE: u8 = 0x08;
const CTRL_Z: u8 = 0x1A;
const ESCAPE: u8 = 0x1B;

#[derive(Debug, PartialEq, Eq)]
pub enum Entry {
    /// What stood between `AT` and the carriage return.
    Line(Vec<u8>),
    /// What stood between the prompt and Ctrl-Z.
    Pdu(Vec<u8>),
    Cancelled,
    TooLong,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Idle,
    AfterA,
    Line,
    Pdu,
}

#[derive(Default)]
pub struct Input {
    state: State,
    typed: Vec<u8>,
    overflowed: bool,
    last_line: Vec<u8>,
}

impl Input {
    pub fn expect_pdu(&mut self) {
        self.state = State::Pdu;
    }

    pub fn push(&mut self, byte: u8) -> Option<Entry> {
        match (self.state, byte) {
            (State::Idle | State::AfterA, b'A' | b'a') => self.state = State::AfterA,
            (State::AfterA, b'T' | b't') => self.state = State::Line,
            (State::AfterA, b'/') => {
                self.state = State::Idle;
                return Some(Entry::Line(self.last_line.clone()));
            }
            (State::Idle | State::AfterA, _) => self.state = State::Idle,
            (State::Line, b'\r') => {
                let line = self.finish().inspect(|line| self.last_line.clone_from(line));
                return Some(line.map_or(Entry::TooLong, Entry::Line));
            }
            (State::Pdu, CTRL_Z) => return Some(self.finish().map_or(Entry::TooLong, Entry::Pdu)),
            (State::Pdu, ESCAPE) => {
                self.finish();
                return Some(Entry::Cancelled);
            }
            (State::Line | State::Pdu, BACKSPACE) => _ = self.typed.pop(),
            // 5.2.2: other control characters in a command line are ignored.
            (State::Line, ..b' ') => {}
            // Some hosts, ModemManager among them, end the command before the prompt with CR LF.
            (State::Pdu, b'\n') if self.typed.is_empty() => {}
            (State::Line | State::Pdu, _) if self.typed.len() == LIMIT => self.overflowed = true,
            (State::Line | State::Pdu, _) => self.typed.push(byte),
        }
        None
    }

    /// What was typed, unless it was too long.
    fn finish(&mut self) -> Option<Vec<u8>> {
        self.state = State::Idle;
        let typed = std::mem::take(&mut self.typed);
        (!std::mem::take(&mut self.overflowed)).then_some(typed)
    }
}
