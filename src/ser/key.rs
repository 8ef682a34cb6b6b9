//! A map's key as a name in the header.

use serde::ser::{Impossible, Serialize, Serializer};

use crate::error::{Error, ErrorKind, Result};
use crate::header::outline::too_deep;
use crate::syntax::hex;

/// The value that a flattened unit variant is written as. Its cell is `""`, which differs from the
/// empty cells of the other variants.
pub(super) const PRESENT: Option<&str> = Some("");

/// Calls `take` with the key as text, which needs no allocation.
#[inline]
pub(crate) fn with_key_text<K: Serialize + ?Sized, R>(
    key: &K,
    take: impl FnOnce(&str) -> Result<R>,
) -> Result<R> {
    key.serialize(KeyText { take, newtypes_left: u8::MAX })
}

struct KeyText<F> {
    take: F,
    /// How many more newtypes may be around the key. This stops one that wraps itself without end.
    newtypes_left: u8,
}

#[cold]
fn not_a_name<T>() -> Result<T> {
    Err(Error::new(
        ErrorKind::Value,
        "a key that names a column or component has to be text, a number or a unit variant",
    )
    .with_remedy("put the map in a struct's field, where its keys can have any type"))
}

macro_rules! formatted {
    ($buffer:ty: $($method:ident $type:ty)*) => {$(
        fn $method(self, value: $type) -> Result<R> {
            (self.take)(<$buffer>::new().format(value))
        }
    )*};
}

macro_rules! refused {
    ($($method:ident($($type:ty),*) -> $output:ty;)*) => {$(
        fn $method(self $(, _: $type)*) -> Result<$output> {
            not_a_name()
        }
    )*};
}

impl<R, F: FnOnce(&str) -> Result<R>> Serializer for KeyText<F> {
    type Ok = R;
    type Error = Error;
    type SerializeSeq = Impossible<R, Error>;
    type SerializeTuple = Impossible<R, Error>;
    type SerializeTupleStruct = Impossible<R, Error>;
    type SerializeTupleVariant = Impossible<R, Error>;
    type SerializeMap = Impossible<R, Error>;
    type SerializeStruct = Impossible<R, Error>;
    type SerializeStructVariant = Impossible<R, Error>;

    formatted!(itoa::Buffer: serialize_i8 i8  serialize_i16 i16  serialize_i32 i32  serialize_i64 i64  serialize_i128 i128
        serialize_u8 u8  serialize_u16 u16  serialize_u32 u32  serialize_u64 u64  serialize_u128 u128);
    formatted!(ryu::Buffer: serialize_f32 f32  serialize_f64 f64);

    refused! {
        serialize_none() -> R;
        serialize_unit() -> R;
        serialize_unit_struct(&'static str) -> R;
        serialize_seq(Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(usize) -> Self::SerializeTuple;
        serialize_tuple_struct(&'static str, usize) -> Self::SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> Self::SerializeTupleVariant;
        serialize_map(Option<usize>) -> Self::SerializeMap;
        serialize_struct(&'static str, usize) -> Self::SerializeStruct;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> Self::SerializeStructVariant;
    }

    #[inline]
    fn serialize_str(self, value: &str) -> Result<R> {
        (self.take)(value)
    }

    fn serialize_bool(self, value: bool) -> Result<R> {
        (self.take)(if value { "true" } else { "false" })
    }

    fn serialize_char(self, value: char) -> Result<R> {
        (self.take)(value.encode_utf8(&mut [0; 4]))
    }

    fn serialize_bytes(self, value: &[u8]) -> Result<R> {
        let mut text = String::new();
        hex::encode(value, &mut text);
        (self.take)(&text)
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, name: &'static str) -> Result<R> {
        (self.take)(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<R> {
        let newtypes_left = self.newtypes_left.checked_sub(1).ok_or_else(too_deep)?;
        value.serialize(Self { newtypes_left, ..self })
    }

    fn serialize_some<T: Serialize + ?Sized>(self, _: &T) -> Result<R> {
        not_a_name()
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<R> {
        not_a_name()
    }
}
