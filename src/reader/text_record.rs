use std::fmt;

use super::engine::Engine;
use crate::header::Column;
use crate::syntax::dialect::Quoting;
use crate::syntax::tape::{Leaf, Tape};

/// A record's fields as text, borrowed from the reader. See
/// [`Reader::read_record`](crate::Reader::read_record).
///
/// A list or structure is one field, with its delimiters and inner quotes.
#[derive(Clone, Copy)]
pub struct TextRecord<'r> {
    text: &'r str,
    tape: &'r Tape,
}

impl<'r> TextRecord<'r> {
    /// The record that `engine` has just scanned.
    #[inline(always)]
    pub(super) fn of(engine: &'r mut Engine<'_>) -> Option<Self> {
        let body = engine.body.as_deref_mut()?;
        let text = engine.input.from(engine.last_record.0.index);
        if body.scanner.is_nested && body.scanner.dialect.quoting == Quoting::Leaf {
            join_leaves(
                &mut body.scanner.tape,
                &text[..engine.last_record.1],
                body.header.columns(),
                body.header.separator(),
            );
        }
        Some(Self { text, tape: &body.scanner.tape })
    }

    /// The number of fields, which is at least one.
    #[allow(clippy::len_without_is_empty)]
    #[inline]
    pub fn len(&self) -> usize {
        self.tape.leaves.len()
    }

    /// The field at `index`, from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&'r str> {
        self.tape.leaves.get(index).map(|&leaf| self.tape.text(self.text, leaf))
    }

    /// The fields in order.
    #[inline]
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = &'r str> + DoubleEndedIterator + Clone + use<'r> {
        let Self { text, tape } = *self;
        let scratch = tape.scratch.as_str();
        tape.leaves.iter().map(move |leaf| {
            (if leaf.has(Leaf::SCRATCH) { scratch } else { text })
                .get(leaf.range())
                .unwrap_or_default()
        })
    }
}

/// Leaves one leaf for each field: that of a nested one spans its text in the record.
fn join_leaves(tape: &mut Tape, text: &str, columns: &[Column], separator: u8) {
    let (mut fields, mut start) = (0, 0);
    for index in 0..tape.leaves.len() {
        let leaf = tape.leaves[index];
        if leaf.ends_field() {
            let after = tape.origin(index).end;
            let end = memchr::memchr(separator, &text.as_bytes()[after..])
                .map_or(text.len(), |at| after + at);
            let is_nested = columns.get(fields).is_some_and(Column::is_nested);
            tape.leaves[fields] =
                if is_nested { Leaf::new(start..end, leaf.level, 0) } else { leaf };
            (fields, start) = (fields + 1, end + 1);
        }
    }
    tape.leaves.truncate(fields);
}

impl std::ops::Index<usize> for TextRecord<'_> {
    type Output = str;

    /// # Panics
    ///
    /// If there is no such field.
    #[inline]
    fn index(&self, index: usize) -> &str {
        self.tape.text(self.text, self.tape.leaves[index])
    }
}

impl fmt::Debug for TextRecord<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
