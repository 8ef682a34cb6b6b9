//! A `HashMap` as a record.
//!
//! Its entries come in no order that a program could rely on, so they can be sorted into their
//! columns before any is written. That spares moving their text afterwards.

use serde::ser::Serialize;

use super::components::Components;
use super::emit::Emit;
use super::key::with_key_text;
use crate::error::Result;
use crate::header::layout::Shape;

/// The entries wait on the stack, so a wider record goes the way of any other map.
const MOST_COLUMNS: usize = 64;

impl Emit<'_> {
    pub(super) fn hash_map<K: Serialize, V: Serialize>(
        self,
        mut entries: impl Iterator<Item = (K, V)>,
    ) -> Result<()> {
        let record = self.target;
        if !(record.is_record() && record.is_usual_structure)
            || record.children.len() > MOST_COLUMNS
        {
            return self.entries(true, entries);
        }
        let columns = &mut [const { None }; MOST_COLUMNS][..record.children.len()];
        while let Some(entry) = entries.next() {
            let column = with_key_text(&entry.0, |name| Ok(record.child_named(name)))?;
            let column = column.filter(|column| column.shape == Shape::Leaf);
            let Some(free @ None) = column.and_then(|column| columns.get_mut(column.index)) else {
                // This key needs a closer look, so all entries go the way of any other map.
                let sorted = columns.iter_mut().filter_map(Option::take);
                return self.entries(true, sorted.chain([entry]).chain(entries));
            };
            *free = Some(entry);
        }
        let (mut components, row) = (Components::usual(self.row, record), self.row);
        for entry in columns {
            match entry {
                Some((_, value)) => components.fill_next(row, value)?,
                None => components.skip_next(row),
            }
        }
        components.end(row)
    }
}
