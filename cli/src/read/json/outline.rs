//! The shape of JSON records, which only all of them together tell.
//!
//! The objects in one place become a structure with a part for each key, unless their keys are
//! data, such as the names of users. Then they become a map, as a part for each key would make
//! every record longer with each new key. [`Place::has_data_for_keys`] is the rule.

use indexmap::IndexMap;

use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, Kind, LeafType, Seen, Shape, Spelling};

/// As many columns as a reader takes by default. It also bounds the outline's memory.
const MOST_KEYS: usize = 65_536;
/// Nested objects with more different keys than this are always a map.
const MOST_PARTS: usize = 1000;

pub struct Outline<'s> {
    record: Place,
    /// At least the number of keys in all places.
    keys: usize,
    /// `None` if the types of the leaves are not needed.
    spelling: Option<&'s Spelling>,
    has_empty_record: bool,
}

/// Every form that the values in one place take.
#[derive(Default)]
struct Place {
    /// The number of values, with nulls.
    count: usize,
    seen: Seen,
    has_leaves: bool,
    items: Option<Box<Place>>,
    /// The number of objects, and how many of them had a key.
    objects: usize,
    filled_objects: usize,
    parts: IndexMap<String, Place>,
    /// The place of all values, once the objects are known to be a map. Then there are no `parts`.
    map_values: Option<Box<Place>>,
}

impl<'s> Outline<'s> {
    pub fn new(spelling: Option<&'s Spelling>) -> Self {
        Self { record: Place::default(), keys: 0, spelling, has_empty_record: false }
    }

    pub fn add(&mut self, record: Datum<'_>) -> Result {
        let mut walk = Walk { keys: &mut self.keys, spelling: self.spelling };
        walk.add(&mut self.record, record, true);
        self.has_empty_record = self.has_empty_record || is_empty(record);
        if self.keys > MOST_KEYS {
            self.keys = self.record.find_maps(true);
        }
        if self.keys > MOST_KEYS {
            let cause = format!("the objects have more than {MOST_KEYS} different keys");
            return Err(Failure::data(cause).with_remedy(
                "each key needs a column, so give `--schema` one with a `_map` where keys are data",
            ));
        }
        Ok(())
    }

    pub fn has_empty_record(&self) -> bool {
        self.has_empty_record
    }

    /// The shape of the records. `None` if there were none.
    pub fn finish(mut self) -> Option<Field> {
        self.record.find_maps(true);
        (self.record.count > 0).then(|| self.record.into_field(String::new()))
    }
}

fn is_empty(value: Datum<'_>) -> bool {
    value.is_empty()
        || (value.kind() == Kind::Object && value.entries().all(|(_, it)| is_empty(it)))
}

struct Walk<'a> {
    keys: &'a mut usize,
    spelling: Option<&'a Spelling>,
}

impl Walk<'_> {
    #[inline]
    fn add(&mut self, place: &mut Place, value: Datum<'_>, is_record: bool) {
        place.count += 1;
        match value.kind() {
            Kind::Null => place.seen.add_null(),
            Kind::List => self.add_list(place.items.get_or_insert_default(), value),
            Kind::Object => self.add_object(place, value, is_record),
            kind => {
                place.has_leaves = true;
                if let Some(spelling) = self.spelling {
                    place.seen.add_leaf(kind, value.text().unwrap_or_default(), spelling);
                }
            }
        }
    }

    fn add_list(&mut self, items: &mut Place, list: Datum<'_>) {
        list.children().for_each(|item| self.add(items, item, false));
    }

    fn add_object(&mut self, place: &mut Place, object: Datum<'_>, is_record: bool) {
        place.objects += 1;
        place.filled_objects += usize::from(!object.is_empty());
        let mut expected = 0;
        for (key, value) in object.entries() {
            if place.parts.len() > MOST_PARTS && !is_record {
                place.make_map();
            }
            if let Some(values) = &mut place.map_values {
                self.add(values, value, false);
                continue;
            }
            let index = index_of(&place.parts, key, expected).unwrap_or_else(|| {
                *self.keys += 1;
                place.parts.insert_full(key.to_owned(), Place::default()).0
            });
            self.add(&mut place.parts[index], value, false);
            expected = index + 1;
        }
    }
}

/// Most objects have their keys in the same order, so the `expected` index spares the hashing.
#[inline]
pub fn index_of<T>(parts: &IndexMap<String, T>, key: &str, expected: usize) -> Option<usize> {
    match parts.get_index(expected) {
        Some((name, _)) if name == key => Some(expected),
        _ => parts.get_index_of(key),
    }
}

impl Place {
    /// Nested objects are a map if they have the empty key, which no component can be named, if
    /// they have more than 1,000 different keys, or if they have more than 100 and each object has
    /// less than a tenth of them on average. Records are meant to become columns, so for them it
    /// takes more than 1,000 keys and less than a hundredth.
    fn has_data_for_keys(&self, is_record: bool) -> bool {
        let keys = self.parts.len();
        let entries: usize = self.parts.values().map(|part| part.count).sum();
        let is_sparser_than = |share: usize| entries * share < keys * self.filled_objects;
        match is_record {
            true => keys > MOST_PARTS && is_sparser_than(100),
            false => {
                self.parts.contains_key("")
                    || keys > MOST_PARTS
                    || (keys > 100 && is_sparser_than(10))
            }
        }
    }

    /// Applies the rule here and below, and gives the number of keys that are left.
    fn find_maps(&mut self, is_record: bool) -> usize {
        if self.has_data_for_keys(is_record) {
            self.make_map();
        }
        let own = self.parts.len();
        let boxed = self.items.iter_mut().chain(&mut self.map_values).map(|place| &mut **place);
        own + boxed.chain(self.parts.values_mut()).map(|it| it.find_maps(false)).sum::<usize>()
    }

    fn make_map(&mut self) {
        let values = self.map_values.get_or_insert_default();
        std::mem::take(&mut self.parts).into_values().for_each(|part| values.merge(part));
    }

    fn merge(&mut self, other: Self) {
        self.count += other.count;
        self.seen.merge(&other.seen);
        self.has_leaves |= other.has_leaves;
        self.objects += other.objects;
        self.filled_objects += other.filled_objects;
        if let Some(items) = other.items {
            self.items.get_or_insert_default().merge(*items);
        }
        for (key, part) in other.parts {
            self.parts.entry(key).or_default().merge(part);
        }
        if let Some(values) = other.map_values {
            self.map_values.get_or_insert_default().merge(*values);
        }
        if self.map_values.is_some() {
            self.make_map();
        }
    }

    fn into_field(self, name: String) -> Field {
        let mut forms = Vec::new();
        forms.extend(self.has_leaves.then(|| Field::new("", Shape::Leaf)));
        forms.extend(self.items.map(|item| Field::list("", item.into_field(String::new()))));
        let values = self.map_values.map(|values| values.into_field(String::new()));
        let mut seen = self.seen;
        if !self.parts.is_empty() {
            let parts = self.parts.into_iter().map(|(key, mut part)| {
                if part.count < self.objects {
                    part.seen.add_null();
                }
                part.into_field(key)
            });
            forms.push(Field::new("", Shape::Structure(parts.collect())));
        } else if let Some(values) = values {
            forms.push(Field::map("", LeafType::Text, values));
        } else if self.objects > 0 {
            // They were all `{}`, which is no value in any format but JSON.
            seen.add_null();
        }
        for form in &mut forms {
            (form.name, form.seen) = (form.form().to_owned(), seen.clone());
        }
        Field { seen, ..Field::of_forms(name, forms) }
    }
}
