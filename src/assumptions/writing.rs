//! What the writer assumes about the way in which values serialize.

use std::any::type_name;

/// Whether a map that states this length is really a struct with a flattened field.
///
/// Serde cannot count the fields of such a struct beforehand, while every collection knows its size.
#[inline]
pub(crate) fn is_flattening_struct(length: Option<usize>) -> bool {
    length.is_none()
}

/// Whether a key of type `K` in such a struct is the name of a field, and not a flattened map's key.
///
/// Serde passes a field's name as `str`, which is unsized, and a map's key as `&String` or another
/// sized type. Only a reference to an unsized type is larger than a pointer.
#[inline]
pub(crate) fn is_field_name<K: ?Sized>() -> bool {
    size_of::<&K>() > size_of::<usize>()
}

/// Whether a field's value of type `T` marks a flattened unit variant.
///
/// Serde flattens `Status::Open` to a field named `Open` whose value is `()`.
#[inline]
pub(crate) fn is_flattened_unit_variant<T: ?Sized>() -> bool {
    type_name::<T>() == "()"
}

/// Whether `I` is what a `HashMap` passes to `Serializer::collect_map`. Its entries have no order
/// that a program could rely on. A wrong `false` only costs speed.
#[inline(always)]
pub(crate) fn is_hash_map<I>() -> bool {
    type_name::<I>().starts_with("&std::collections::hash::map::HashMap<")
}

/// Tells record types apart by their names, since `TypeId` does not work for types that borrow.
///
/// References do not count: `Order`, `&Order` and `&&mut Order` are equal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RecordType(&'static str);

impl RecordType {
    pub fn of<T: ?Sized>() -> Self {
        Self(type_name::<T>())
    }

    fn without_references(self) -> &'static str {
        let mut name = self.0;
        while let Some(rest) = name.strip_prefix('&') {
            name = rest.strip_prefix("mut ").unwrap_or(rest);
        }
        name
    }
}

impl PartialEq for RecordType {
    fn eq(&self, other: &Self) -> bool {
        self.without_references() == other.without_references()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, HashMap};

    use serde::Serialize;

    use super::*;
    use crate::ser::recording::{Container, Event, Recording};

    #[derive(Serialize)]
    struct Ticket {
        id: u8,
        #[serde(flatten)]
        status: Status,
        #[serde(flatten)]
        rest: BTreeMap<String, ()>,
    }

    #[derive(Serialize)]
    enum Status {
        Open,
    }

    fn ticket() -> Ticket {
        Ticket { id: 1, status: Status::Open, rest: [("note".to_owned(), ())].into() }
    }

    #[test]
    fn only_a_flattening_struct_is_a_map_of_no_stated_length() {
        let mut recording = Recording::default();
        let event = recording.only(&ticket()).unwrap().value.event();
        assert!(matches!(event, Event::Open(Container::Flattening, _)));
        let event = recording.only(&ticket().rest).unwrap().value.event();
        assert!(matches!(event, Event::Open(Container::Map, _)));
    }

    #[test]
    fn field_names_are_unsized_and_the_keys_of_a_flattened_map_are_not() {
        let mut recording = Recording::default();
        let entries = recording.only(&ticket()).unwrap().value.entries();
        let is_field: Vec<bool> =
            entries.map(|(key, _)| matches!(key.event(), Event::FieldName)).collect();
        assert_eq!(is_field, [true, true, false]);
    }

    #[test]
    fn a_flattened_unit_variant_is_a_field_that_holds_unit() {
        assert_eq!(crate::to_string(&[ticket()]).unwrap(), "id,Open,note\n1,\"\",\n");
    }

    #[test]
    fn a_hash_map_is_known_by_its_name() {
        assert!(is_hash_map::<&HashMap<String, u8>>());
        assert!(!is_hash_map::<&BTreeMap<String, HashMap<String, u8>>>());
    }

    #[test]
    fn a_record_type_is_the_same_behind_references() {
        assert_eq!(RecordType::of::<&&mut Ticket>(), RecordType::of::<Ticket>());
        assert_ne!(RecordType::of::<&Ticket>(), RecordType::of::<&Status>());
        assert_ne!(RecordType::of::<Vec<u8>>(), RecordType::of::<Vec<u16>>());
    }
}
