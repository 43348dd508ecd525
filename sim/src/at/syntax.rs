//! The commands in a command line (V.250 5.3 and 5.4).

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::outcome::Failure;

#[derive(Debug, PartialEq, Eq)]
pub enum Command {
    /// Such as `E0` or `&F`. A missing number is 0.
    Basic(String, u8),
    /// `S3?` or `S3=13`.
    Register(u8, Option<u8>),
    /// `D` and its dial string. `voice` is the closing `;` (TS 27.007 6.2).
    Dial {
        string: String,
        voice: bool,
    },
    Extended(String, Form),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Form {
    /// `+NAME`
    Run,
    /// `+NAME?`
    Read,
    /// `+NAME=?`
    Test,
    /// `+NAME=a,b`
    Set(Values),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Values(Vec<Value>);

impl Values {
    /// At most `N` values, of which the last ones may have been left out.
    pub fn take<const N: usize>(mut self) -> Result<[Value; N], Failure> {
        if self.0.len() < N {
            self.0.resize(N, Value::Omitted);
        }
        self.0.try_into().map_err(|_| Failure::Syntax)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Omitted,
    Bare(String),
    Quoted(String),
}

impl Value {
    pub fn number<T: FromStr + PartialOrd>(&self, range: RangeInclusive<T>) -> Result<T, Failure> {
        match self {
            Self::Bare(digits) if digits.bytes().all(|digit| digit.is_ascii_digit()) => {
                digits.parse().ok().filter(|number| range.contains(number)).ok_or(Failure::Syntax)
            }
            _ => Err(Failure::Syntax),
        }
    }

    pub fn number_or<T: FromStr + PartialOrd>(
        &self,
        default: T,
        range: RangeInclusive<T>,
    ) -> Result<T, Failure> {
        if self.is_omitted() { Ok(default) } else { self.number(range) }
    }

    /// A 0 or 1 that defaults to 0.
    pub fn flag(&self) -> Result<bool, Failure> {
        Ok(self.number_or(0, 0..=1)? == 1)
    }

    pub fn string(&self) -> Result<&str, Failure> {
        match self {
            Self::Quoted(text) => Ok(text),
            _ => Err(Failure::Syntax),
        }
    }

    pub fn is_omitted(&self) -> bool {
        *self == Self::Omitted
    }
}

/// Reads one command at a time, as those before a syntax error still run.
pub struct Commands {
    /// Outside strings, in upper case and without spaces.
    line: String,
    position: usize,
}

impl Commands {
    pub fn new(typed: &[u8]) -> Result<Self, Failure> {
        if !typed.is_ascii() {
            return Err(Failure::Syntax);
        }
        let mut line = String::with_capacity(typed.len());
        let mut quoted = false;
        for character in typed.iter().copied().map(char::from) {
            quoted ^= character == '"';
            match character {
                _ if quoted => line.push(character),
                ' ' => {}
                _ => line.push(character.to_ascii_uppercase()),
            }
        }
        Ok(Self { line, position: 0 })
    }

    pub fn is_finished(&self) -> bool {
        self.position == self.line.len()
    }

    pub fn next_command(&mut self) -> Result<Option<Command>, Failure> {
        let Some(first) = self.take_character() else { return Ok(None) };
        let command = match first {
            '+' => self.extended()?,
            'D' => {
                let string = self.take_while(|character| character != ';').to_owned();
                Command::Dial { string, voice: self.eat(";") }
            }
            'S' => self.register()?,
            '&' => {
                let letter = self.take_character().ok_or(Failure::Syntax)?;
                Command::Basic(format!("&{letter}"), self.number()?.unwrap_or(0))
            }
            _ => Command::Basic(first.into(), self.number()?.unwrap_or(0)),
        };
        match &command {
            // 6.1.1 and 6.3.5: whatever follows these is ignored.
            Command::Basic(name, _) if name == "Z" || name == "A" => {
                self.position = self.line.len()
            }
            Command::Extended(..) if !self.eat(";") && !self.is_finished() => {
                return Err(Failure::Syntax);
            }
            // The grammar has no semicolon after a basic command, but modems pass over one.
            Command::Basic(..) | Command::Register(..) => _ = self.eat(";"),
            _ => {}
        }
        Ok(Some(command))
    }

    fn register(&mut self) -> Result<Command, Failure> {
        let register = self.number()?.ok_or(Failure::Syntax)?;
        if self.eat("?") {
            Ok(Command::Register(register, None))
        } else if self.eat("=") {
            Ok(Command::Register(register, Some(self.number()?.unwrap_or(0))))
        } else {
            Err(Failure::Syntax)
        }
    }

    fn extended(&mut self) -> Result<Command, Failure> {
        let name = format!("+{}", self.take_while(|character| character.is_ascii_alphanumeric()));
        let form = if self.eat("=?") {
            Form::Test
        } else if self.eat("?") {
            Form::Read
        } else if self.eat("=") {
            let mut values = vec![self.value()?];
            while self.eat(",") {
                values.push(self.value()?);
            }
            Form::Set(Values(values))
        } else {
            Form::Run
        };
        Ok(Command::Extended(name, form))
    }

    fn value(&mut self) -> Result<Value, Failure> {
        if !self.eat("\"") {
            return Ok(match self.take_while(|character| !matches!(character, ',' | ';' | '"')) {
                "" => Value::Omitted,
                bare => Value::Bare(bare.to_owned()),
            });
        }
        let text = unescape(self.take_while(|character| character != '"'))?;
        if self.eat("\"") { Ok(Value::Quoted(text)) } else { Err(Failure::Syntax) }
    }

    fn number(&mut self) -> Result<Option<u8>, Failure> {
        match self.take_while(|character| character.is_ascii_digit()) {
            "" => Ok(None),
            digits => digits.parse().map(Some).map_err(|_| Failure::Syntax),
        }
    }

    fn take_character(&mut self) -> Option<char> {
        self.line[self.position..].chars().next().inspect(|_| self.position += 1)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &str {
        let rest = &self.line[self.position..];
        let length = rest.find(|character| !wanted(character)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.line[self.position..].starts_with(text);
        if found {
            self.position += text.len();
        }
        found
    }
}

/// 5.4.2.2: a backslash and two hexadecimal digits stand for one character.
fn unescape(text: &str) -> Result<String, Failure> {
    let mut pieces = text.split('\\');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2).ok_or(Failure::Syntax)?;
        let [code]: [u8; 1] = hex::FromHex::from_hex(digits).map_err(|_| Failure::Syntax)?;
        plain.push(code.into());
        plain.push_str(rest);
    }
    Ok(plain)
}
