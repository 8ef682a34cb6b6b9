//! Scalars, and the errors for text that is none.

use std::fmt::{Display, Write};

use super::field::Field;
use crate::error::{Clue, Error, ErrorKind, Result, push_quoted};
use crate::syntax::number::Spelling;
use crate::syntax::plain::Window;
use crate::syntax::tape::Leaf;
use crate::syntax::{hex, plain};
use crate::trace::Width;

impl Field<'_, '_, '_> {
    /// Parses the leaf in any spelling that the settings allow. A null marker counts as empty text.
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

    /// The value, if the leaf is in the plainest spelling. That is tried before [`Self::parsed`].
    #[inline(always)]
    pub(super) fn plain<T>(&self, parse: impl FnOnce(&Window, usize) -> Option<T>) -> Option<T> {
        self.cursor.plain_bytes(self.place).and_then(|(window, length)| parse(window, length))
    }

    pub(super) fn unsigned(self, width: Width) -> Result<u128> {
        self.integer(width, |spelling, text| spelling.integer(text).filter(|&it| it <= width.max()))
    }

    pub(super) fn signed(self, width: Width) -> Result<i128> {
        let fits = |&it: &i128| it >= width.min() && (it < 0 || it as u128 <= width.max());
        self.integer(width, |spelling, text| spelling.integer(text).filter(fits))
    }

    fn integer<T>(
        self,
        width: Width,
        parse: impl FnOnce(&Spelling, &str) -> Option<T>,
    ) -> Result<T> {
        let (min, max) = (width.min(), width.max());
        self.parsed(&format_args!("a whole number from {min} to {max}"), Clue::Integer, parse)
    }

    pub(super) fn f32(self) -> Result<f32> {
        let spelling = &self.cursor.rules().spelling;
        let plain = self.plain(|window, length| plain::f32(window, length, spelling.plain_mark()));
        plain.map_or_else(|| self.parsed(&"a number", Clue::Number, Spelling::float), Ok)
    }

    pub(super) fn f64(self) -> Result<f64> {
        let spelling = &self.cursor.rules().spelling;
        let plain = self.plain(|window, length| plain::f64(window, length, spelling.plain_mark()));
        plain.map_or_else(|| self.parsed(&"a number", Clue::Number, Spelling::float), Ok)
    }

    pub(super) fn bool(self) -> Result<bool> {
        let plain = self.plain(plain::bool);
        plain.map_or_else(|| self.parsed(&"`true` or `false`", Clue::Bool, Spelling::bool), Ok)
    }

    pub(super) fn bytes(self) -> Result<Vec<u8>> {
        self.parsed(&"bytes as pairs of hexadecimal digits", Clue::None, |_, text| {
            hex::decode(text.trim())
        })
    }

    pub(super) fn nothing(self) -> Result<()> {
        match self.is_absent() {
            true => Ok(()),
            false => self.parsed(&"nothing", Clue::None, |_, text| text.is_empty().then_some(())),
        }
    }

    /// Whether an `Option` is `None`, where the first leaf has no text. `""` is `Some` only of a
    /// type that takes empty text.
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
