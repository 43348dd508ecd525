//! The values inside TLVs. Integers are little-endian.

use std::marker::PhantomData;
use std::ops::Deref;

#[cfg(feature = "decode")]
use serde_json::{Value, json};

/// A value is too long for the field that counts it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TooLong;

/// A value with a layout.
pub trait Wire: Sized {
    /// Takes one value from the front of `input`, or gives `None` if that is too short.
    fn read(input: &mut &[u8]) -> Option<Self>;

    fn write(&self, out: &mut Vec<u8>) -> Result<(), TooLong>;

    #[cfg(feature = "decode")]
    fn show(&self) -> Value;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Wire for $integer {
            fn read(input: &mut &[u8]) -> Option<Self> {
                let (bytes, rest) = input.split_first_chunk()?;
                *input = rest;
                Some(Self::from_le_bytes(*bytes))
            }

            fn write(&self, out: &mut Vec<u8>) -> Result<(), TooLong> {
                out.extend_from_slice(&self.to_le_bytes());
                Ok(())
            }

            #[cfg(feature = "decode")]
            fn show(&self) -> Value {
                json!(self)
            }
        }
    )*};
}
integers!(u8, u16, u32, u64, i8, i16, i32);

impl Wire for bool {
    fn read(input: &mut &[u8]) -> Option<Self> {
        u8::read(input).map(|byte| byte != 0)
    }

    fn write(&self, out: &mut Vec<u8>) -> Result<(), TooLong> {
        u8::from(*self).write(out)
    }

    #[cfg(feature = "decode")]
    fn show(&self) -> Value {
        u8::from(*self).show()
    }
}

/// How a sequence tells its length: by an integer in front, as [`Fixed`], or as [`Rest`].
pub trait Length {
    fn read_length(input: &mut &[u8]) -> Option<usize>;

    fn write_length(length: usize, out: &mut Vec<u8>) -> Result<(), TooLong>;
}

impl<N: Wire + TryFrom<usize> + TryInto<usize>> Length for N {
    fn read_length(input: &mut &[u8]) -> Option<usize> {
        N::read(input)?.try_into().ok()
    }

    fn write_length(length: usize, out: &mut Vec<u8>) -> Result<(), TooLong> {
        N::try_from(length).map_err(|_| TooLong)?.write(out)
    }
}

/// Always `N` items.
#[derive(Clone, Default, PartialEq)]
pub struct Fixed<const N: usize>;

impl<const N: usize> Length for Fixed<N> {
    fn read_length(_: &mut &[u8]) -> Option<usize> {
        Some(N)
    }

    fn write_length(length: usize, _: &mut Vec<u8>) -> Result<(), TooLong> {
        if length == N { Ok(()) } else { Err(TooLong) }
    }
}

/// As many bytes as the TLV has left.
#[derive(Clone, Default, PartialEq)]
pub struct Rest;

impl Length for Rest {
    fn read_length(input: &mut &[u8]) -> Option<usize> {
        Some(input.len())
    }

    fn write_length(_: usize, _: &mut Vec<u8>) -> Result<(), TooLong> {
        Ok(())
    }
}

/// Items of one layout.
#[derive(Clone, PartialEq)]
pub struct List<T, L = u8>(pub Vec<T>, PhantomData<L>);

impl<T, L> Default for List<T, L> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<T, L> From<Vec<T>> for List<T, L> {
    fn from(items: Vec<T>) -> Self {
        Self(items, PhantomData)
    }
}

impl<T, L> Deref for List<T, L> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Wire, L: Length> Wire for List<T, L> {
    fn read(input: &mut &[u8]) -> Option<Self> {
        let items = (0..L::read_length(input)?).map(|_| T::read(input));
        items.collect::<Option<Vec<T>>>().map(Self::from)
    }

    fn write(&self, out: &mut Vec<u8>) -> Result<(), TooLong> {
        L::write_length(self.len(), out)?;
        self.iter().try_for_each(|item| item.write(out))
    }

    #[cfg(feature = "decode")]
    fn show(&self) -> Value {
        self.iter().map(T::show).collect()
    }
}

/// Binary data.
#[derive(Clone, Default, PartialEq)]
pub struct Bytes<L = u8, const TEXT: bool = false>(pub Vec<u8>, PhantomData<L>);

/// Bytes that are meant as text, though modems put anything in them.
pub type Text<L = Rest> = Bytes<L, true>;

impl<L, const TEXT: bool> Bytes<L, TEXT> {
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        Self(bytes.into(), PhantomData)
    }
}

impl<L> Text<L> {
    /// The text up to its first NUL, without blanks at either end; `None` if that leaves nothing.
    pub fn trimmed(&self) -> Option<String> {
        let text = String::from_utf8_lossy(self.split(|&byte| byte == 0).next()?);
        Some(text.trim().to_owned()).filter(|text| !text.is_empty())
    }

    /// The digits that the text starts with.
    pub fn leading_digits(&self) -> String {
        self.iter().copied().take_while(u8::is_ascii_digit).map(char::from).collect()
    }
}

impl<L, const TEXT: bool> Deref for Bytes<L, TEXT> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0
    }
}

impl<L: Length, const TEXT: bool> Wire for Bytes<L, TEXT> {
    fn read(input: &mut &[u8]) -> Option<Self> {
        let length = L::read_length(input)?;
        input.split_off(..length).map(Self::new)
    }

    fn write(&self, out: &mut Vec<u8>) -> Result<(), TooLong> {
        L::write_length(self.len(), out)?;
        out.extend_from_slice(self);
        Ok(())
    }

    #[cfg(feature = "decode")]
    fn show(&self) -> Value {
        let printable = |character: char| !character.is_control() || "\t\r\n".contains(character);
        match str::from_utf8(self) {
            Ok(text) if TEXT && text.chars().all(printable) => json!(text),
            _ => json!({ "hex": hex::encode(&self.0) }),
        }
    }
}
