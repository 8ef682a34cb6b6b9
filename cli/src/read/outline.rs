//! The shape of JSON records, which only all of them together tell.

use indexmap::IndexMap;
use serde_csvpp::Value;

use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, Shape, form};

/// As many columns as a reader takes by default. It also bounds the outline's memory.
const MOST_KEYS: usize = 65_536;

#[derive(Default)]
pub struct Outline {
    record: Place,
    keys: usize,
    records: u64,
    has_empty_record: bool,
}

/// Every form that the values in one place take.
#[derive(Default)]
struct Place {
    has_leaves: bool,
    items: Option<Box<Place>>,
    fields: IndexMap<String, Place>,
}

impl Outline {
    pub fn add(&mut self, record: &Value) -> Result {
        self.records += 1;
        self.record.add(record, &mut self.keys);
        self.has_empty_record |= is_empty(record);
        if self.keys > MOST_KEYS {
            let cause = format!("the objects have more than {MOST_KEYS} different keys");
            return Err(Failure::data(cause).at(&format!("record {}", self.records)).with_remedy(
                "each key needs a column, so turn objects whose keys are data into arrays",
            ));
        }
        Ok(())
    }

    pub fn has_empty_record(&self) -> bool {
        self.has_empty_record
    }

    /// `None` if there are no records.
    pub fn record(&self) -> Option<Field> {
        (self.records > 0).then(|| self.record.field(""))
    }

    /// A record that was [added](Self::add), in the shape of [`record`](Self::record).
    pub fn datum<'v>(&self, record: &'v Value) -> Result<Datum<'v>> {
        self.record.datum(record).ok_or_else(Failure::input_changed)
    }
}

fn is_empty(value: &Value) -> bool {
    match value {
        Value::Text(text) => text.is_empty(),
        Value::List(items) => items.is_empty(),
        Value::Structure(parts) => parts.iter().all(|(_, part)| is_empty(part)),
        _ => true,
    }
}

impl Place {
    fn add(&mut self, value: &Value, keys: &mut usize) {
        match value {
            Value::Text(_) => self.has_leaves = true,
            Value::List(items) => {
                let place = self.items.get_or_insert_default();
                items.iter().for_each(|item| place.add(item, keys));
            }
            Value::Structure(parts) => {
                for (key, part) in parts {
                    let index = self.fields.get_index_of(key).unwrap_or_else(|| {
                        *keys += 1;
                        self.fields.insert_full(key.clone(), Place::default()).0
                    });
                    self.fields[index].add(part, keys);
                }
            }
            _ => {}
        }
    }

    /// Whether it has each of the forms, in the order of the header.
    fn forms(&self) -> [bool; 3] {
        [self.has_leaves, self.items.is_some(), !self.fields.is_empty()]
    }

    fn field(&self, name: &str) -> Field {
        let mut forms = Vec::new();
        forms.extend(self.has_leaves.then(|| Field::new(form::VALUE, Shape::Leaf)));
        forms.extend(self.items.iter().map(|item| Field::list(form::LIST, item.field(""))));
        if !self.fields.is_empty() {
            let parts = self.fields.iter().map(|(key, place)| place.field(key));
            forms.push(Field::new(form::FIELDS, Shape::Structure(parts.collect())));
        }
        match forms.len() {
            0 => Field::new(name, Shape::Leaf),
            1 => Field::new(name, forms.remove(0).shape),
            _ => Field::new(name, Shape::Forms(forms)),
        }
    }

    /// `None` if the value has no place here.
    fn datum<'v>(&self, value: &'v Value) -> Option<Datum<'v>> {
        let (form, datum) = match value {
            // Beside a list, empty forms read back as `[]`, which is further from "" than null is.
            Value::Text(text) if text.is_empty() && self.items.is_some() => {
                return Some(Datum::Null);
            }
            Value::Text(text) => (0, Datum::text(text)),
            Value::List(items) => {
                let place = self.items.as_ref()?;
                (1, Datum::List(items.iter().map(|item| place.datum(item)).collect::<Option<_>>()?))
            }
            Value::Structure(entries) if !(entries.is_empty() && self.fields.is_empty()) => {
                let mut parts = nulls(self.fields.len());
                for (key, value) in entries {
                    let (index, _, place) = self.fields.get_full(key)?;
                    parts[index] = place.datum(value)?;
                }
                (2, Datum::Parts(parts))
            }
            _ => return Some(Datum::Null),
        };
        let forms = self.forms();
        let count = |forms: &[bool]| forms.iter().filter(|&&has| has).count();
        match count(&forms) {
            _ if !forms[form] => None,
            1 => Some(datum),
            several => {
                let mut parts = nulls(several);
                parts[count(&forms[..form])] = datum;
                Some(Datum::Parts(parts))
            }
        }
    }
}

fn nulls<'v>(count: usize) -> Vec<Datum<'v>> {
    std::iter::repeat_with(Datum::default).take(count).collect()
}
