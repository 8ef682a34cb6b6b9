//! Records that the library reads as it reads a [`Value`], without building one.
//!
//! For any other type it would guess at the leaves, and leave unused columns unchecked.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_csvpp::Value;

use crate::model::{Field, Kind, Node, Record, Shape};

/// Has a record checked, and keeps nothing of it.
pub struct Check;

impl<'de> DeserializeSeed<'de> for Check {
    type Value = IgnoredAny;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<IgnoredAny, D::Error> {
        deserializer.deserialize_newtype_struct(Value::VERBATIM, IgnoredAny)
    }
}

/// Adds a value of `field` to a record, without the wrappers that the header puts around it.
pub struct Fill<'a> {
    field: &'a Field,
    /// The number of wrappers that are still to be passed.
    wrappers: usize,
    has_null_markers: bool,
    record: &'a mut Record,
}

impl<'a> Fill<'a> {
    #[inline]
    pub fn new(field: &'a Field, has_null_markers: bool, record: &'a mut Record) -> Self {
        Self { field, wrappers: field.wrappers.len(), has_null_markers, record }
    }
}

impl<'de> DeserializeSeed<'de> for Fill<'_> {
    type Value = Node;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        // Saying what we expect is quicker than asking what is there, but would miss a null marker.
        match self.field.shape {
            _ if self.wrappers > 0 || self.has_null_markers => {}
            Shape::Leaf => return deserializer.deserialize_str(self),
            Shape::List(_) => return deserializer.deserialize_seq(self),
            Shape::Structure(_) | Shape::Forms(_) => {}
        }
        deserializer.deserialize_newtype_struct(Value::VERBATIM, self)
    }
}

impl<'de> Visitor<'de> for Fill<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.field.description())
    }

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(if matches!(self.field.shape, Shape::List(_)) {
            Node::empty(Kind::List)
        } else {
            Node::NULL
        })
    }

    #[inline]
    fn visit_str<E>(self, text: &str) -> Result<Node, E> {
        Ok(self.record.leaf(Kind::Untyped, text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Node, A::Error> {
        let Shape::List(field) = &self.field.shape else {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        };
        let open = self.record.open();
        while let Some(item) =
            items.next_element_seed(Fill::new(field, self.has_null_markers, self.record))?
        {
            self.record.push(item);
        }
        Ok(self.record.close(open, Kind::List))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut parts: A) -> Result<Node, A::Error> {
        let Self { field, wrappers, has_null_markers, record } = self;
        let mut next = |fill: Fill<'_>| match parts.next_key::<IgnoredAny>()? {
            Some(_) => parts.next_value_seed(fill),
            // Nameless columns at the end are left out while they are empty.
            None => Ok(Node::empty(Kind::Untyped)),
        };
        if wrappers > 0 {
            return next(Fill { field, wrappers: wrappers - 1, has_null_markers, record });
        }
        let structure = record.reserve(Kind::Parts, field.parts().len());
        for (index, part) in field.parts().iter().enumerate() {
            let value = next(Fill::new(part, has_null_markers, record))?;
            record.set_child(structure, index, value);
        }
        Ok(structure)
    }
}
