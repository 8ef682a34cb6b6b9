//! A map's key as a name in the header.

use serde::ser::{Impossible, Serialize, Serializer};

use super::macros::{Name, refuse, refuse_structures, scalars};
use crate::error::{Error, ErrorKind, Result};
use crate::header::outline::too_deep;
use crate::syntax::hex;

/// The value that a flattened unit variant is written as. Its cell is `""`, which differs from the
/// empty cells of the other variants.
pub(super) const PRESENT: Option<&str> = Some("");

/// Calls `take` with the key as text, which needs no allocation.
pub(crate) fn with_key_text<R>(
    key: &(impl Serialize + ?Sized),
    take: impl FnOnce(&str) -> Result<R>,
) -> Result<R> {
    key.serialize(KeyText { take, newtypes_left: u8::MAX })
}

struct KeyText<F> {
    take: F,
    /// How many more newtypes may be around the key. This stops one that wraps itself without end.
    newtypes_left: u8,
}

impl<F> KeyText<F> {
    fn refuse(self) -> Error {
        let cause =
            "a key that names a column or component has to be text, a number or a unit variant";
        Error::new(ErrorKind::Value, cause)
            .with_remedy("put the map in a struct's field, where its keys can have any type")
    }
}

impl<R, F: FnOnce(&str) -> Result<R>> Serializer for KeyText<F> {
    type Ok = R;
    type Error = Error;
    type SerializeSeq = Impossible<R, Error>;
    type SerializeTuple = Impossible<R, Error>;

    scalars!(serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64),
        serialize_u8(u8), serialize_u16(u16), serialize_u32(u32), serialize_u64(u64),
        serialize_i128(i128), serialize_u128(u128)
        => |key, value| (key.take)(itoa::Buffer::new().format(value)));
    scalars!(serialize_f32(f32), serialize_f64(f64)
        => |key, value| (key.take)(ryu::Buffer::new().format(value)));

    refuse_structures!();
    refuse! {
        serialize_some<T>(&T) -> R;
        serialize_seq(Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(usize) -> Self::SerializeTuple;
    }

    #[inline(always)]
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

    fn serialize_unit_variant(self, _: Name, _: u32, name: Name) -> Result<R> {
        (self.take)(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Result<R> {
        let newtypes_left = self.newtypes_left.checked_sub(1).ok_or_else(too_deep)?;
        value.serialize(Self { newtypes_left, ..self })
    }
}
