//! Messages as one line of a log, with the types of the `privacy` interface masked.

use std::fmt::{self, Display, Formatter};

/// Whether private values appear.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Privacy {
    /// They are replaced by `***`.
    #[default]
    Masked,
    /// They are shown.
    Revealed,
}

/// A request, a response or an unsolicited message.
pub trait Message {
    #[doc(hidden)]
    fn print_payload(&self, out: &mut Printer<'_, '_>) -> fmt::Result;

    /// A space and what the message carries, or nothing if it carries nothing.
    fn payload(&self, privacy: Privacy) -> impl Display {
        fmt::from_fn(move |formatter| self.print_payload(&mut Printer { formatter, privacy }))
    }
}

/// Where a value is printed.
pub struct Printer<'a, 'f> {
    formatter: &'a mut Formatter<'f>,
    privacy: Privacy,
}

impl Printer<'_, '_> {
    pub(crate) fn word(&mut self, word: &str) -> fmt::Result {
        self.formatter.write_str(word)
    }

    pub(crate) fn after_space(&mut self, value: &dyn Print) -> fmt::Result {
        self.word(" ")?;
        value.print(self)
    }

    pub(crate) fn case(&mut self, name: &str, payload: &dyn Print) -> fmt::Result {
        write!(self.formatter, "{name}(")?;
        payload.print(self)?;
        self.word(")")
    }

    pub(crate) fn record(&mut self, fields: &[(&str, &dyn Print)]) -> fmt::Result {
        self.word("{")?;
        for (index, (name, value)) in fields.iter().filter(|(_, v)| v.is_present()).enumerate() {
            write!(self.formatter, "{}{name}=", separator(index))?;
            value.print(self)?;
        }
        self.word("}")
    }
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { ", " }
}

pub(crate) trait Print {
    fn print(&self, out: &mut Printer<'_, '_>) -> fmt::Result;

    /// Records leave out the fields that are not.
    fn is_present(&self) -> bool {
        true
    }

    fn print_list(items: &[Self], out: &mut Printer<'_, '_>) -> fmt::Result
    where
        Self: Sized,
    {
        out.word("[")?;
        for (index, item) in items.iter().enumerate() {
            out.word(separator(index))?;
            item.print(out)?;
        }
        out.word("]")
    }
}

pub(crate) struct Private<'a>(pub &'a dyn Print);

impl Print for Private<'_> {
    fn print(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        match out.privacy {
            Privacy::Masked => out.word("***"),
            Privacy::Revealed => self.0.print(out),
        }
    }

    fn is_present(&self) -> bool {
        self.0.is_present()
    }
}

impl<T: Print> Print for Option<T> {
    fn print(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        match self {
            Some(value) => value.print(out),
            None => out.word("none"),
        }
    }

    fn is_present(&self) -> bool {
        self.is_some()
    }
}

impl<T: Print> Print for Vec<T> {
    fn print(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        T::print_list(self, out)
    }
}

impl Print for u8 {
    fn print(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        write!(out.formatter, "{self}")
    }

    fn print_list(bytes: &[u8], out: &mut Printer<'_, '_>) -> fmt::Result {
        write!(out.formatter, "<{}>", hex::encode(bytes))
    }
}

// `Debug` escapes a string's control codes, so a plugin cannot forge a line or drive a terminal.
macro_rules! print_as_debug {
    ($($ty:ty),*) => {$(
        impl Print for $ty {
            fn print(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
                write!(out.formatter, "{self:?}")
            }
        }
    )*};
}

print_as_debug!(bool, u16, u32, u64, i8, i16, i32, i64, String);
