//! Which of a record's values may become typed cells.

use std::any::type_name;
use std::fmt::{Display, Write};

use serde::ser::{self, Serialize};
use serde_csvpp::{Error, Result};

/// What a value was before it became text. A value with no hint stays text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hint {
    Bool,
    Float,
    /// An integer, or the text of a type that is no string and so may be a decimal or a date.
    ByLook,
}

/// The hints of one record, under the names that `spread` gives their columns.
#[derive(Debug, Default)]
pub(super) struct Hints {
    names: String,
    /// Each hint, after the place in `names` where its name ends.
    hints: Vec<(usize, Hint)>,
}

impl Hints {
    pub fn of<T: Serialize + ?Sized>(record: &T) -> Result<Self> {
        let mut walk = Walk::default();
        walk.value(record)?;
        Ok(walk.found)
    }

    /// Calls `each` for the records of a sequence, in order.
    pub fn of_each<T: Serialize + ?Sized>(records: &T, each: &mut dyn FnMut(Self)) -> Result<()> {
        Walk { each_record: Some(each), ..Walk::default() }.value(records)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Hint)> {
        let mut start = 0;
        (self.hints.iter())
            .map(move |&(end, hint)| (&self.names[std::mem::replace(&mut start, end)..end], hint))
    }
}

/// Whether the text of this type is text however it looks: `&str`, `Box<str>`, `String`, `SmolStr`,
/// `PathBuf`, or a `Value` of JSON and the like, which has its own variant for numbers.
///
/// A name is all that serde shows. If it misleads, a cell gets another type but reads back the same.
fn is_string(type_name: &str) -> bool {
    let name = type_name.trim_end_matches('>');
    ["str", "Str", "String", "::Value", "::Path", "::PathBuf"].iter().any(|end| name.ends_with(end))
}

#[derive(Default)]
struct Walk<'e> {
    found: Hints,
    /// The column of the value in hand, with a dot before each part: `.ship.city`.
    path: String,
    /// The type of the value in hand.
    type_name: &'static str,
    /// Set while the value in hand is a map's key, which is added to the path.
    is_key: bool,
    /// Set if the value in hand is a sequence of records.
    each_record: Option<&'e mut dyn FnMut(Hints)>,
}

impl<'e> Walk<'e> {
    fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.type_name = type_name::<T>();
        value.serialize(self)
    }

    fn scalar(&mut self, value: impl Display, hint: Option<Hint>) -> Result<()> {
        if self.is_key {
            return write!(self.path, ".{value}").map_err(ser::Error::custom);
        }
        if let Some(hint) = hint {
            // The library calls the column `_value` if the record is a scalar.
            self.found.names.push_str(self.path.strip_prefix('.').unwrap_or("_value"));
            self.found.hints.push((self.found.names.len(), hint));
        }
        Ok(())
    }

    fn parts(&mut self, variant: Option<&str>) -> Parts<'_, 'e> {
        self.path.extend(variant.into_iter().flat_map(|name| [".", name]));
        Parts { own_end: self.path.len(), walk: self, next_index: 0, is_one_cell: false }
    }
}

/// The fields, items or entries of a value.
struct Parts<'w, 'e> {
    walk: &'w mut Walk<'e>,
    /// Where the value's own name ends in the path, and that of each part starts.
    own_end: usize,
    next_index: usize,
    is_one_cell: bool,
}

impl Parts<'_, '_> {
    fn field<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result<()> {
        self.walk.path.truncate(self.own_end);
        self.walk.path.extend([".", name]);
        self.walk.value(value)
    }

    fn item<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if let Some(each) = &mut self.walk.each_record {
            each(Hints::of(value)?);
        } else if !self.is_one_cell {
            self.next_index += 1;
            self.field(&(self.next_index - 1).to_string(), value)?;
        }
        Ok(())
    }
}

macro_rules! scalars {
    ($hint:expr => $($method:ident($type:ty)),*) => {$(
        fn $method(self, value: $type) -> Result<()> {
            self.scalar(value, $hint)
        }
    )*};
}

impl<'w, 'e> ser::Serializer for &'w mut Walk<'e> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Parts<'w, 'e>;
    type SerializeTuple = Parts<'w, 'e>;
    type SerializeTupleStruct = Parts<'w, 'e>;
    type SerializeTupleVariant = Parts<'w, 'e>;
    type SerializeMap = Parts<'w, 'e>;
    type SerializeStruct = Parts<'w, 'e>;
    type SerializeStructVariant = Parts<'w, 'e>;

    scalars!(None => serialize_char(char));
    scalars!(Some(Hint::Bool) => serialize_bool(bool));
    scalars!(Some(Hint::Float) => serialize_f32(f32), serialize_f64(f64));
    scalars!(Some(Hint::ByLook) =>
        serialize_i8(i8), serialize_i16(i16), serialize_i32(i32), serialize_i64(i64),
        serialize_i128(i128), serialize_u8(u8), serialize_u16(u16), serialize_u32(u32),
        serialize_u64(u64), serialize_u128(u128));

    fn serialize_str(self, text: &str) -> Result<()> {
        self.collect_str(text)
    }

    fn collect_str<T: Display + ?Sized>(self, text: &T) -> Result<()> {
        self.scalar(text, (!is_string(self.type_name)).then_some(Hint::ByLook))
    }

    fn serialize_bytes(self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn serialize_none(self) -> Result<()> {
        Ok(())
    }

    fn serialize_unit(self) -> Result<()> {
        Ok(())
    }

    fn serialize_unit_struct(self, _: &str) -> Result<()> {
        Ok(())
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<()> {
        self.scalar(variant, None)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.value(value)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Result<()> {
        self.value(value)
    }

    fn serialize_newtype_variant<T>(self, _: &str, _: u32, variant: &str, value: &T) -> Result<()>
    where
        T: Serialize + ?Sized,
    {
        self.parts(None).field(variant, value)
    }

    /// A list is one cell of text, unless it is the record and fills a given header by position.
    fn serialize_seq(self, _: Option<usize>) -> Result<Parts<'w, 'e>> {
        let is_one_cell = !self.path.is_empty();
        Ok(Parts { is_one_cell, ..self.parts(None) })
    }

    fn serialize_tuple(self, _: usize) -> Result<Parts<'w, 'e>> {
        Ok(self.parts(None))
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Parts<'w, 'e>> {
        Ok(self.parts(None))
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, of: &str, _: usize) -> Result<Parts<'w, 'e>> {
        Ok(self.parts(Some(of)))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Parts<'w, 'e>> {
        Ok(self.parts(None))
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Parts<'w, 'e>> {
        Ok(self.parts(None))
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        of: &str,
        _: usize,
    ) -> Result<Parts<'w, 'e>> {
        Ok(self.parts(Some(of)))
    }
}

macro_rules! parts {
    ($($trait:ident::$method:ident($($name:ident)?) => $own:ident),*) => {$(
        impl ser::$trait for Parts<'_, '_> {
            type Ok = ();
            type Error = Error;

            fn $method<T>(&mut self, $($name: &'static str,)? value: &T) -> Result<()>
            where
                T: Serialize + ?Sized,
            {
                self.$own($($name,)? value)
            }

            fn end(self) -> Result<()> {
                Ok(())
            }
        }
    )*};
}

parts!(
    SerializeSeq::serialize_element() => item,
    SerializeTuple::serialize_element() => item,
    SerializeTupleStruct::serialize_field() => item,
    SerializeTupleVariant::serialize_field() => item,
    SerializeStruct::serialize_field(name) => field,
    SerializeStructVariant::serialize_field(name) => field
);

impl ser::SerializeMap for Parts<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.walk.path.truncate(self.own_end);
        let was_key = std::mem::replace(&mut self.walk.is_key, true);
        self.walk.value(key)?;
        self.walk.is_key = was_key;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.walk.value(value)
    }

    fn end(self) -> Result<()> {
        Ok(())
    }
}
