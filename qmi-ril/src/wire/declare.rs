//! One declaration of a message gives its encoding, its decoding and its printing.

use std::time::Duration;

#[cfg(feature = "decode")]
use serde_json::Value;

use super::{Bytes, Service, TlvWalk, TooLong, Wire};

/// The TLVs of one message.
pub trait Tlvs: Sized {
    /// The types that are declared.
    const TYPES: &[u8];

    /// `None` if a mandatory TLV is missing.
    fn read(from: &mut Reading) -> Option<Self>;

    fn write(&self) -> Result<Vec<u8>, TooLong>;

    #[cfg(feature = "decode")]
    fn show(tlv: u8, value: &mut &[u8]) -> Option<Shown>;
}

/// A message to the modem.
pub trait Request: Tlvs {
    const SERVICE: Service;
    const ID: u16;
    const TIMEOUT: Duration;
    type Reply: Tlvs;
}

/// A message that the modem sends unasked.
pub trait Indication: Tlvs {
    const KEY: (Service, u16);
}

/// A message's TLVs, while they are read.
pub struct Reading<'a> {
    pub tlvs: &'a [u8],
    /// The types of those that were too short, and so count as absent.
    pub short: Vec<u8>,
}

impl<'a> Reading<'a> {
    pub fn new(tlvs: &'a [u8]) -> Self {
        Self { tlvs, short: Vec::new() }
    }

    /// Bytes after the value are ignored, since later firmware appends fields.
    pub fn get<T: Wire>(&mut self, tlv: u8) -> Option<T> {
        let (_, mut value) = TlvWalk(self.tlvs).find(|&(found, _)| found == tlv)?;
        let value = T::read(&mut value);
        if value.is_none() {
            self.short.push(tlv);
        }
        value
    }
}

/// A TLV as a field: `T` if it is mandatory, `Option<T>` if not.
pub trait Field: Sized {
    type Value: Wire;

    fn from_value(value: Option<Self::Value>) -> Option<Self>;

    fn value(&self) -> Option<&Self::Value>;

    fn write_tlv(&self, tlv: u8, out: &mut Vec<u8>) -> Result<(), TooLong> {
        let Some(value) = self.value() else { return Ok(()) };
        let mut bytes = Vec::new();
        value.write(&mut bytes)?;
        out.push(tlv);
        Bytes::<u16>::new(bytes).write(out)
    }
}

impl<T: Wire> Field for T {
    type Value = T;

    fn from_value(value: Option<T>) -> Option<Self> {
        value
    }

    fn value(&self) -> Option<&T> {
        Some(self)
    }
}

impl<T: Wire> Field for Option<T> {
    type Value = T;

    fn from_value(value: Option<T>) -> Option<Self> {
        Some(value)
    }

    fn value(&self) -> Option<&T> {
        self.as_ref()
    }
}

/// A TLV's name, and its value unless it is too short.
#[cfg(feature = "decode")]
pub type Shown = (&'static str, Option<Value>);

/// How to print one kind of one message.
#[cfg(feature = "decode")]
pub struct Declared {
    pub service: Service,
    pub kind: super::Kind,
    pub id: u16,
    pub name: &'static str,
    pub show: fn(u8, &mut &[u8]) -> Option<Shown>,
}

/// Declares structures whose fields follow each other inside a TLV.
macro_rules! records {
    ($( $(#[$meta:meta])* $name:ident { $( $field:ident: $ty:ty ),* $(,)? } )*) => {$(
        $(#[$meta])*
        #[derive(Clone)]
        pub struct $name { $( pub $field: $ty ),* }

        impl $crate::wire::Wire for $name {
            fn read(input: &mut &[u8]) -> Option<Self> {
                Some(Self { $( $field: $crate::wire::Wire::read(input)? ),* })
            }

            fn write(&self, out: &mut Vec<u8>) -> Result<(), $crate::wire::TooLong> {
                $( $crate::wire::Wire::write(&self.$field, out)?; )*
                Ok(())
            }

            #[cfg(feature = "decode")]
            fn show(&self) -> serde_json::Value {
                let names = [$( stringify!($field).trim_start_matches("r#") ),*];
                let values = [$( $crate::wire::Wire::show(&self.$field) ),*];
                names.into_iter().zip(values).collect()
            }
        }
    )*};
}

/// Declares a message's TLVs, each as `type "label" field: Layout`. Those after a semicolon have no
/// field: the plugin ignores them, and they are only printed.
macro_rules! tlvs {
    ($name:ident {
        $( $tlv:literal $label:literal $field:ident: $ty:ty ),* $(,)?
        $(; $( $other:literal $other_label:literal $other_ty:ty ),* $(,)? )?
    }) => {
        pub struct $name { $( pub $field: $ty ),* }

        #[allow(unused_mut, unused_variables)]
        impl $crate::wire::Tlvs for $name {
            const TYPES: &[u8] = &[$($tlv,)* $($($other,)*)?];

            fn read(from: &mut $crate::wire::Reading) -> Option<Self> {
                Some(Self { $( $field: $crate::wire::Field::from_value(from.get($tlv))? ),* })
            }

            fn write(&self) -> Result<Vec<u8>, $crate::wire::TooLong> {
                let mut out = Vec::new();
                $( $crate::wire::Field::write_tlv(&self.$field, $tlv, &mut out)?; )*
                Ok(out)
            }

            #[cfg(feature = "decode")]
            fn show(tlv: u8, value: &mut &[u8]) -> Option<$crate::wire::Shown> {
                match tlv {
                    $( $tlv => Some(($label, $crate::decode::show::<$ty>(value))), )*
                    $($(
                        $other => Some(($other_label, $crate::decode::show::<$other_ty>(value))),
                    )*)?
                    _ => None,
                }
            }
        }
    };
}

/// Declares a service's requests, as `id "label" Request { TLVs } -> Reply { TLVs };`, and then its
/// indications. A reply or indication without braces is declared elsewhere. `within N` gives the
/// modem that many seconds in place of ten.
macro_rules! messages {
    (
        $service:ident requests {$(
            $id:literal $label:literal $request:ident $request_tlvs:tt
                -> $reply:ident $({ $($reply_tlvs:tt)* })? $(within $seconds:literal)?;
        )*}
        indications {$(
            $indication_id:literal $indication_label:literal $indication:ident
                $({ $($indication_tlvs:tt)* })?;
        )*}
    ) => {
        $(
            $crate::wire::tlvs!($request $request_tlvs);
            $crate::wire::messages!(@tlvs $reply $({ $($reply_tlvs)* })?);

            impl $crate::wire::Request for $request {
                const SERVICE: $crate::wire::Service = $crate::wire::Service::$service;
                const ID: u16 = $id;
                const TIMEOUT: std::time::Duration =
                    std::time::Duration::from_secs([$($seconds,)? 10][0]);
                type Reply = $reply;
            }
        )*
        $(
            $crate::wire::messages!(@tlvs $indication $({ $($indication_tlvs)* })?);

            impl $crate::wire::Indication for $indication {
                const KEY: ($crate::wire::Service, u16) =
                    ($crate::wire::Service::$service, $indication_id);
            }
        )*

        #[cfg(feature = "decode")]
        pub const DECLARED: &[$crate::wire::Declared] = &[
            $(
                $crate::wire::messages!(@declared $service Request $id $label $request),
                $crate::wire::messages!(@declared $service Response $id $label $reply),
            )*
            $($crate::wire::messages!(
                @declared $service Indication $indication_id $indication_label $indication
            ),)*
        ];
    };
    (@tlvs $name:ident) => {};
    (@tlvs $name:ident $tlvs:tt) => { $crate::wire::tlvs!($name $tlvs); };
    (@declared $service:ident $kind:ident $id:literal $label:literal $tlvs:ident) => {
        $crate::wire::Declared {
            service: $crate::wire::Service::$service,
            kind: $crate::wire::Kind::$kind,
            id: $id,
            name: $label,
            show: <$tlvs as $crate::wire::Tlvs>::show,
        }
    };
}

pub(crate) use {messages, records, tlvs};
