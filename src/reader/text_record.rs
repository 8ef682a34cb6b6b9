use std::fmt;

use super::engine::Engine;
use crate::header::Column;
use crate::syntax::dialect::Dialect;
use crate::syntax::scanner::Scanner;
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
    #[inline]
    pub(super) fn of(engine: &'r mut Engine<'_>) -> Option<Self> {
        let body = engine.body.as_deref_mut().filter(|_| engine.progress.has_record)?;
        let text = engine.input.from(engine.progress.start);
        let Scanner { tape, dialect, is_nested, .. } = &mut body.scanner;
        if *is_nested {
            let record = &text[..engine.progress.length];
            join_leaves(tape, record, body.setup.header.columns(), dialect);
        }
        Some(Self { text, tape })
    }

    #[inline]
    fn text(&self, leaf: Leaf) -> &'r str {
        self.tape.text(self.text, leaf)
    }

    /// The length of all fields together.
    pub(super) fn size(&self) -> usize {
        self.tape.leaves.iter().map(|leaf| leaf.range().len()).sum()
    }

    /// The number of fields, which is at least one.
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.tape.leaves.len()
    }

    /// The field at `index`, from 0.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&'r str> {
        self.tape.leaves.get(index).map(|&leaf| self.text(leaf))
    }

    /// The fields in order.
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = &'r str> + DoubleEndedIterator + Clone + use<'r> {
        self.into_iter()
    }
}

/// Replaces the leaves of each nested field by one that spans the field's whole text. So the leaves of
/// `7,a~b` under `id,tags[~]`, which are `7`, `a` and `b`, become `7` and `a~b`.
fn join_leaves(tape: &mut Tape, text: &str, columns: &[Column], dialect: &Dialect) {
    let (mut fields, mut start, mut first) = (0, 0, 0);
    for index in 0..tape.leaves.len() {
        let leaf = tape.leaves[index];
        if leaf.ends_field() {
            let after = tape.origin(index).end;
            let end = memchr::memchr(dialect.separator, &text.as_bytes()[after..])
                .map_or(text.len(), |at| after + at);
            let is_plain = columns.get(fields).is_none_or(|column| {
                !column.is_nested()
                    || (index == first && is_plain_cell(column, tape.text(text, leaf), dialect))
            });
            tape.leaves[fields] =
                if is_plain { leaf } else { Leaf::new(start..end, leaf.level, 0) };
            (fields, start, first) = (fields + 1, end + 1, index + 1);
        }
    }
    tape.leaves.truncate(fields);
}

/// Whether a nested column's cell that has only one leaf is given without its quotes. `text` is that
/// leaf's.
///
/// A name such as `area(m^2)` or `price[$]` only looks like a declaration, so `"1,5"` there is the
/// plain text `1,5`. Under `tags[~]` it is a list of one item, which keeps its quotes as any item does.
fn is_plain_cell(column: &Column, text: &str, dialect: &Dialect) -> bool {
    let is_only_item = column
        .list_delimiter()
        .is_some_and(|it| b"~|;".contains(&it) && !text.as_bytes().contains(&it));
    !is_only_item && text.bytes().next().is_some_and(|first| first != dialect.quote)
}

impl<'r> IntoIterator for TextRecord<'r> {
    type Item = &'r str;
    type IntoIter = TextFields<'r>;

    fn into_iter(self) -> TextFields<'r> {
        TextFields { record: self, leaves: self.tape.leaves.iter() }
    }
}

impl<'r> IntoIterator for &TextRecord<'r> {
    type Item = &'r str;
    type IntoIter = TextFields<'r>;

    fn into_iter(self) -> TextFields<'r> {
        (*self).into_iter()
    }
}

/// The iterator over a [`TextRecord`]'s fields.
#[derive(Clone)]
pub struct TextFields<'r> {
    record: TextRecord<'r>,
    leaves: std::slice::Iter<'r, Leaf>,
}

impl<'r> Iterator for TextFields<'r> {
    type Item = &'r str;

    #[inline]
    fn next(&mut self) -> Option<&'r str> {
        self.leaves.next().map(|&leaf| self.record.text(leaf))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.leaves.size_hint()
    }
}

impl DoubleEndedIterator for TextFields<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.leaves.next_back().map(|&leaf| self.record.text(leaf))
    }
}

impl ExactSizeIterator for TextFields<'_> {}

impl fmt::Debug for TextFields<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl std::ops::Index<usize> for TextRecord<'_> {
    type Output = str;

    /// # Panics
    ///
    /// If there is no such field.
    #[inline]
    fn index(&self, index: usize) -> &str {
        self.text(self.tape.leaves[index])
    }
}

impl fmt::Debug for TextRecord<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
