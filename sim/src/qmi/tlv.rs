//! The type-length-value fields of a message, and the little-endian values inside them.
//!
//! A tuple is a structure. A string fills the rest of its TLV; one inside a structure is a [`List8`].

use std::collections::BTreeMap;

use super::outcome::Error;

/// The field of a response that says whether the request succeeded.
pub const RESULT: u8 = 0x02;

/// A message's fields by type.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tlvs(BTreeMap<u8, Vec<u8>>);

impl Tlvs {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn one(kind: u8, value: impl Encode) -> Self {
        Self::new().with(kind, value)
    }

    pub fn with(mut self, kind: u8, value: impl Encode) -> Self {
        let mut bytes = Vec::new();
        value.encode(&mut bytes);
        self.0.insert(kind, bytes);
        self
    }

    pub fn with_some(self, kind: u8, value: Option<impl Encode>) -> Self {
        value.into_iter().fold(self, |tlvs, value| tlvs.with(kind, value))
    }

    /// Copies the fields of these `kinds` that `other` has.
    pub fn copy_from(&mut self, other: &Self, kinds: &[u8]) {
        self.0.extend(kinds.iter().filter_map(|kind| Some((*kind, other.0.get(kind)?.clone()))));
    }

    pub fn parse(mut bytes: &[u8]) -> Result<Self, Error> {
        let mut fields = BTreeMap::new();
        while !bytes.is_empty() {
            let (kind, List16(value)) = Decode::decode(&mut bytes).ok_or(Error::Malformed)?;
            if fields.insert(kind, value).is_some() {
                return Err(Error::Malformed);
            }
        }
        Ok(Self(fields))
    }

    pub fn required<T: Decode>(&self, kind: u8) -> Result<T, Error> {
        self.optional(kind)?.ok_or(Error::MissingArgument)
    }

    /// A field that is there must be exactly one `T`.
    pub fn optional<T: Decode>(&self, kind: u8) -> Result<Option<T>, Error> {
        let whole = |mut bytes: &[u8]| T::decode(&mut bytes).filter(|_| bytes.is_empty());
        self.0.get(&kind).map(|bytes| whole(bytes).ok_or(Error::Malformed)).transpose()
    }

    /// Overwrites `setting` if the field is there.
    pub fn update<T: Decode>(&self, kind: u8, setting: &mut T) -> Result<(), Error> {
        if let Some(value) = self.optional(kind)? {
            *setting = value;
        }
        Ok(())
    }

    /// The result goes first, as modems send it, and the rest in order of type.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let others = self.0.iter().filter(|(kind, _)| **kind != RESULT);
        for (kind, value) in self.0.get_key_value(&RESULT).into_iter().chain(others) {
            (kind, List16(value.clone())).encode(&mut bytes);
        }
        bytes
    }
}

pub trait Encode {
    fn encode(&self, bytes: &mut Vec<u8>);
}

pub trait Decode: Sized {
    /// Takes a value from the front of `bytes`.
    fn decode(bytes: &mut &[u8]) -> Option<Self>;
}

impl<T: Encode + ?Sized> Encode for &T {
    fn encode(&self, bytes: &mut Vec<u8>) {
        (*self).encode(bytes);
    }
}

impl<const N: usize> Encode for [u8; N] {
    fn encode(&self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(self);
    }
}

impl Encode for str {
    fn encode(&self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(self.as_bytes());
    }
}

impl Decode for String {
    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(std::mem::take(bytes).to_vec()).ok()
    }
}

impl Encode for bool {
    fn encode(&self, bytes: &mut Vec<u8>) {
        bytes.push(u8::from(*self));
    }
}

impl Decode for bool {
    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        u8::decode(bytes).map(|flag| flag != 0)
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Encode for $integer {
            fn encode(&self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }
        }

        impl Decode for $integer {
            fn decode(bytes: &mut &[u8]) -> Option<Self> {
                let (value, rest) = bytes.split_first_chunk()?;
                *bytes = rest;
                Some(Self::from_le_bytes(*value))
            }
        }
    )*};
}
integers!(u8 i8 u16 i16 u32 u64);

macro_rules! structures {
    ($(($($field:ident $index:tt),*))*) => {$(
        impl<$($field: Encode),*> Encode for ($($field,)*) {
            fn encode(&self, bytes: &mut Vec<u8>) {
                $(self.$index.encode(bytes);)*
            }
        }

        impl<$($field: Decode),*> Decode for ($($field,)*) {
            fn decode(bytes: &mut &[u8]) -> Option<Self> {
                Some(($($field::decode(bytes)?,)*))
            }
        }
    )*};
}
structures!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4));

macro_rules! lists {
    ($($list:ident $count:ty)*) => {$(
        /// Items after a count of so many bits.
        pub struct $list<T>(pub Vec<T>);

        impl<T: Encode> Encode for $list<T> {
            fn encode(&self, bytes: &mut Vec<u8>) {
                let count = <$count>::try_from(self.0.len()).unwrap_or(<$count>::MAX);
                count.encode(bytes);
                self.0.iter().zip(0..count).for_each(|(item, _)| item.encode(bytes));
            }
        }

        impl<T: Decode> Decode for $list<T> {
            fn decode(bytes: &mut &[u8]) -> Option<Self> {
                let count = <$count>::decode(bytes)?;
                (0..count).map(|_| T::decode(bytes)).collect::<Option<_>>().map(Self)
            }
        }
    )*};
}
lists!(List8 u8 List16 u16 List32 u32);

impl List8<u8> {
    pub fn text(text: &str) -> Self {
        Self(text.into())
    }
}
