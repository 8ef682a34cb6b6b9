//! Scalars, and the errors for text that is none.

use std::fmt::{Display, Write};

use super::field::Field;
use crate::error::{Clue, Error, ErrorKind, Result, push_quoted};
use crate::syntax::hex;
use crate::syntax::number::Spelling;
use crate::syntax::plain;
use crate::syntax::tape::Leaf;
use crate::trace::Width;

struct Range(Width);

impl Display for Range {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (mut min, mut max) = (itoa::Buffer::new(), itoa::Buffer::new());
        let words =
            ["a whole number from ", min.format(self.0.min()), " to ", max.format(self.0.max())];
        words.into_iter().try_for_each(|word| f.write_str(word))
    }
}

impl Field<'_, '_, '_> {
    /// `parse` is given no text for a null marker.
    #[inline(never)]
    pub(super) fn parsed<T>(
        mut self,
        expected: &dyn Display,
        clue: Clue,
        parse: impl FnOnce(&Spelling, &str) -> Option<T>,
    ) -> Result<T> {
        let leaf = self.leaf()?;
        let text = if leaf.has(Leaf::NULL) { "" } else { self.cursor.text(leaf) };
        parse(&self.cursor.rules().spelling, text)
            .ok_or_else(|| self.unexpected(leaf, expected, clue))
    }

    /// The number, if the leaf is in the plainest spelling. That is tried first.
    #[inline(always)]
    fn plain<T>(&self, parse: impl FnOnce(&[u8], usize) -> Option<T>) -> Option<T> {
        self.cursor.plain_bytes(self.place).and_then(|(bytes, length)| parse(bytes, length))
    }

    #[inline(never)]
    pub(super) fn u64(self, width: Width) -> Result<u64> {
        match self.plain(plain::unsigned).filter(|value| value >> (width.bits - 1) <= 1) {
            Some(value) => Ok(value),
            None => self.any_u64(width),
        }
    }

    /// Apart, so that the usual way needs no stack frame.
    #[inline(never)]
    fn any_u64(self, width: Width) -> Result<u64> {
        self.unsigned(width).map(|value| value as u64)
    }

    #[inline(never)]
    pub(super) fn i64(self, width: Width) -> Result<i64> {
        let is_within = |value: &i64| matches!(value >> (width.bits - 1), 0 | -1);
        match self.plain(plain::signed).filter(is_within) {
            Some(value) => Ok(value),
            None => self.any_i64(width),
        }
    }

    #[inline(never)]
    fn any_i64(self, width: Width) -> Result<i64> {
        self.signed(width).map(|value| value as i64)
    }

    #[inline(never)]
    pub(super) fn unsigned(self, width: Width) -> Result<u128> {
        let parse = |spelling: &Spelling, text: &str| {
            spelling.integer(text).filter(|&it| it <= width.max())
        };
        self.parsed(&Range(width), Clue::Integer, parse)
    }

    #[inline(never)]
    pub(super) fn signed(self, width: Width) -> Result<i128> {
        let is_within =
            |&value: &i128| value >= width.min() && (value < 0 || value as u128 <= width.max());
        self.parsed(&Range(width), Clue::Integer, |spelling, text| {
            spelling.integer(text).filter(is_within)
        })
    }

    #[inline(always)]
    fn float<F>(
        self,
        plainly: impl FnOnce(&[u8], usize, u8) -> Option<F>,
        parse: impl FnOnce(&Spelling, &str) -> Option<F>,
    ) -> Result<F> {
        let mark = self.cursor.rules().spelling.plain_mark();
        match self.plain(|bytes, length| plainly(bytes, length, mark)) {
            Some(value) => Ok(value),
            None => self.parsed(&"a number", Clue::Number, parse),
        }
    }

    #[inline(never)]
    pub(super) fn f32(self) -> Result<f32> {
        self.float(plain::f32, Spelling::float)
    }

    #[inline(never)]
    pub(super) fn f64(self) -> Result<f64> {
        self.float(plain::f64, Spelling::float)
    }

    #[inline(never)]
    pub(super) fn bool(self) -> Result<bool> {
        self.parsed(&"`true` or `false`", Clue::Bool, Spelling::bool)
    }

    #[inline(never)]
    pub(super) fn bytes(self) -> Result<Vec<u8>> {
        self.parsed(&"bytes as pairs of hexadecimal digits", Clue::None, |_, text| {
            hex::decode(text.trim())
        })
    }

    #[inline(never)]
    pub(super) fn nothing(self) -> Result<()> {
        match self.is_absent() {
            true => Ok(()),
            false => self.parsed(&"nothing", Clue::None, |_, text| text.is_empty().then_some(())),
        }
    }

    /// Whether an `Option` is `None`, where the first leaf has no text. `""` is `Some` only of a
    /// type that takes empty text.
    #[inline(never)]
    pub(super) fn is_none(&self) -> bool {
        self.is_absent()
            || (self.cursor.is_quoted_empty(self.place) && !self.place.want.takes_empty())
    }

    #[cold]
    pub(super) fn unexpected(&self, leaf: Leaf, expected: &dyn Display, clue: Clue) -> Error {
        let mut cause = String::with_capacity(96);
        // Writing to a string cannot fail.
        let _ = write!(cause, "expected {expected}, found ");
        match self.cursor.text(leaf) {
            "" => cause.push_str("nothing"),
            text => push_quoted(&mut cause, text),
        }
        let clue = if leaf.is_textless() { Clue::Empty } else { clue };
        Error::new(ErrorKind::Value, cause).with_clue(clue).in_option(self.place.want.takes_null())
    }
}
