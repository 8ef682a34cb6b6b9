//! A `HashMap` as a record.
//!
//! Its entries come in no order that a program could rely on, so they can be sorted into their
//! columns before any is written. That spares moving their text afterwards.

use serde::ser::Serialize;

use super::emit::Emit;
use super::key::with_key_text;
use super::row::Context;
use crate::error::Result;

/// The entries wait on the stack, so a wider record goes the way of any other map.
const MOST_COLUMNS: usize = 64;

impl Emit<'_> {
    pub(super) fn hash_map<K: Serialize, V: Serialize>(
        self,
        mut entries: impl Iterator<Item = (K, V)>,
    ) -> Result<()> {
        let record = self.target;
        if !(record.is_flat_record && (2..=MOST_COLUMNS).contains(&record.children.len())) {
            return self.entries(false, entries);
        }
        let columns = &mut [const { None }; MOST_COLUMNS][..record.children.len()];
        let indices = record.child_indices();
        while let Some(entry) = entries.next() {
            let index = with_key_text(&entry.0, |name| Ok(indices.get(name)))?;
            let Some(free @ None) = index.and_then(|index| columns.get_mut(index)) else {
                // This key needs a closer look, so all entries go the way of any other map.
                let sorted = columns.iter_mut().filter_map(Option::take);
                return self.entries(false, sorted.chain([entry]).chain(entries));
            };
            *free = Some(entry);
        }
        let row = self.row;
        for (entry, column) in columns.iter().zip(&record.children) {
            let Some((_, value)) = entry else {
                row.pad(record, column.index..column.index + 1);
                continue;
            };
            if column.index > 0 {
                row.out.push(record.delimiter);
            }
            row.context = Context { is_entry: true, ..Context::default() };
            value.serialize(Emit { row, target: column }).map_err(|error| column.locate(error))?;
        }
        Ok(())
    }
}
