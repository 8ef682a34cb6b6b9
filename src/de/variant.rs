//! Externally tagged enums: the variant's name, and a component for each variant that has data.

use serde::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, MapAccess, VariantAccess, Visitor,
};

use super::cursor::{Bookmark, Cursor, Siblings};
use super::field::Field;
use super::key::Name;
use crate::bind::{Inside, Place, Variants};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::trace::Kind;

pub(super) struct Variant<'c, 'de, 'a> {
    cursor: &'c mut Cursor<'de, 'a>,
    /// The enum's own.
    place: &'a Place,
    name: Name<'de, 'c>,
    /// The variant's own component, and where it starts.
    data: Option<(&'a Place, Bookmark<'a>)>,
    is_name_given: bool,
}

impl<'c, 'de, 'a> Variant<'c, 'de, 'a> {
    pub fn without_data(field: Field<'c, 'de, 'a>, name: Name<'de, 'c>) -> Self {
        Self { cursor: field.cursor, place: field.place, name, data: None, is_name_given: false }
    }

    /// For an enum that has asked for one of these `names`.
    pub fn listed(field: Field<'c, 'de, 'a>, names: &'static [&'static str]) -> Result<Self> {
        let mut field = field.resolve(Kind::Enum(names))?;
        if let Inside::Variants(variants) = &field.place.inside {
            return Self::of(field, variants);
        }
        let leaf = field.leaf()?;
        let name = field.respelled_variant(leaf).unwrap_or(field.cursor.text(leaf));
        Ok(Self::without_data(field, Name::new(name, None)))
    }

    pub fn of(field: Field<'c, 'de, 'a>, variants: &'a Variants) -> Result<Self> {
        let Field { cursor, place } = field;
        let mut siblings = Siblings::of(place, cursor);
        siblings.enter(cursor, &variants.tag);
        let (tag, kind) = (cursor.leaf(), place.want.kind());
        let respelled = Field { cursor, place }.respelled_variant(tag);
        let name = respelled.unwrap_or(cursor.text(tag));
        let own = variants.data.iter().find(|data| data.name == name).map(|data| &data.place);
        // An unknown name is the better explanation for data that belongs to another.
        let is_known = !matches!(kind, Kind::Enum(names @ [_, ..]) if !names.contains(&name));
        let mut data = None;
        for other in variants.data.iter().map(|data| &data.place) {
            siblings.enter(cursor, other);
            if let Some(own) = own.filter(|own| own.address == other.address) {
                data = Some((own, cursor.bookmark()));
            } else if is_known && !cursor.is_absent(other) {
                let cause = format!("the variant is {}, but another one has data", quoted(name));
                let remedy = "fill only the part that is named after the variant";
                return Err(cursor
                    .place_error(Error::new(ErrorKind::Value, cause).with_remedy(remedy), other));
            }
        }
        let name = Name::new(name, respelled.or(cursor.lent_text(tag)));
        Ok(Self { cursor, place, name, data, is_name_given: false })
    }

    /// Whether the value that starts at the cursor is an enum. Leaves the cursor where it was.
    pub fn is_at(mut field: Field<'c, 'de, 'a>, variants: &'a Variants) -> bool {
        let start = field.cursor.bookmark();
        let is_enum = Variant::of(field.reborrow(), variants).is_ok();
        field.cursor.return_to(start);
        is_enum
    }

    pub fn name(&self) -> Name<'de, 'c> {
        self.name
    }

    pub fn has_data(&self) -> bool {
        self.data.is_some()
    }

    /// Moves to the variant's data.
    fn enter_data(&mut self) -> &'a Place {
        match self.data {
            Some((place, start)) => {
                self.cursor.return_to(start);
                place
            }
            None => {
                self.cursor.leave_out();
                self.place.without_data(self.cursor.rules())
            }
        }
    }

    pub fn data<T>(&mut self, read: impl FnOnce(Field<'_, 'de, 'a>) -> Result<T>) -> Result<T> {
        let place = self.enter_data();
        self.cursor.wrapped(|cursor| cursor.read_once(place, read))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(self.name)?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    fn unit_variant(mut self) -> Result<()> {
        if self.has_data() { self.data(|data| data.nothing()) } else { Ok(()) }
    }

    fn newtype_variant<T: Deserialize<'de>>(mut self) -> Result<T> {
        let place = self.enter_data();
        self.cursor.wrapped(|cursor| cursor.read(place))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        self.data(|field| seed.deserialize(field))
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, length: usize, visitor: V) -> Result<V::Value> {
        self.data(|field| field.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.data(|field| field.deserialize_struct("", fields, visitor))
    }
}

/// Serde's buffer takes an enum as a map with one entry.
impl<'de> MapAccess<'de> for Variant<'_, 'de, '_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let is_first = !std::mem::replace(&mut self.is_name_given, true);
        is_first.then(|| seed.deserialize(self.name)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.data(|field| seed.deserialize(field))
    }
}
