//! Serde's form of `list<u8>`: hexadecimal text in JSON, plain bytes in binary formats.

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Bytes, or optional bytes.
pub trait Bytes: Serialize + DeserializeOwned {
    type Text: Serialize + DeserializeOwned;

    fn to_text(&self) -> Self::Text;
    fn from_text(text: Self::Text) -> Result<Self, hex::FromHexError>;
}

impl Bytes for Vec<u8> {
    type Text = String;

    fn to_text(&self) -> String {
        hex::encode(self)
    }

    fn from_text(text: String) -> Result<Self, hex::FromHexError> {
        hex::decode(text)
    }
}

impl<T: Bytes> Bytes for Option<T> {
    type Text = Option<T::Text>;

    fn to_text(&self) -> Self::Text {
        self.as_ref().map(T::to_text)
    }

    fn from_text(text: Self::Text) -> Result<Self, hex::FromHexError> {
        text.map(T::from_text).transpose()
    }
}

pub fn serialize<T: Bytes, S: Serializer>(bytes: &T, serializer: S) -> Result<S::Ok, S::Error> {
    if serializer.is_human_readable() {
        bytes.to_text().serialize(serializer)
    } else {
        bytes.serialize(serializer)
    }
}

pub fn deserialize<'de, T: Bytes, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    if deserializer.is_human_readable() {
        T::from_text(T::Text::deserialize(deserializer)?).map_err(D::Error::custom)
    } else {
        T::deserialize(deserializer)
    }
}
