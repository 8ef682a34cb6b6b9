//! Spelling scalars. Each kind has a fast path, and a general one that looks at the settings.

use std::fmt::{Display, Write};

use super::emit::Emit;
use super::leaf::Meaning;
use super::place::FastPath;
use super::row::Row;
use crate::error::Result;
use crate::header::layout::Shape;
use crate::header::names::Form;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard;

impl Emit<'_> {
    #[inline(always)]
    pub(super) fn text(self, text: &[u8]) -> Result<()> {
        match self.row.usual_leaf(self.place, text) {
            true => Ok(()),
            false => self.any_scalar(text, Meaning::Text),
        }
    }

    #[inline(never)]
    fn any_scalar(mut self, text: &[u8], meaning: Meaning) -> Result<()> {
        let (context, place) = (self.row.context, self.place);
        let present_if = |is_so| if is_so && text.is_empty() { Meaning::Present } else { meaning };
        let is_present = context.is_in_some || (context.is_entry && place.quoting != Quoting::Off);
        let fits_anywhere = context.may_be_scalar || (context.may_be_blank && text.is_empty());
        if place.shape == Shape::Leaf || (fits_anywhere && !place.is_group) {
            if place.needs_finish {
                self.row.is_cell_finished = true;
            }
            return self.row.leaf(place, text, present_if(is_present));
        }
        let envelope = self.enter(Form::Scalar).filter(|it| it.inner().shape == Shape::Leaf);
        let envelope = envelope.ok_or_else(|| self.place.mismatch(Form::Scalar))?;
        // Among other forms, only its quotes show that an empty string is there.
        self.row.leaf(self.place, text, present_if(is_present || place.children.len() > 1))?;
        envelope.close(self.row)
    }

    /// Writes a number or boolean, if `path` leads anywhere. `is_live` tells whether a spreadsheet
    /// keeps it as it is.
    #[inline(always)]
    pub(super) fn usual_number(
        &mut self,
        path: FastPath,
        is_live: impl FnOnce() -> bool,
        push: impl FnOnce(&mut Vec<u8>),
    ) -> bool {
        match path {
            FastPath::Bare => {}
            FastPath::Guarded if is_live() => {}
            FastPath::Quoted => self.row.out.push(self.row.style.quote),
            _ => return false,
        }
        push(&mut self.row.out);
        if path == FastPath::Quoted {
            self.row.out.push(self.row.style.quote);
        }
        true
    }

    #[inline(never)]
    pub(super) fn any_integer(self, value: impl itoa::Integer) -> Result<()> {
        self.any_scalar(itoa::Buffer::new().format(value).as_bytes(), Meaning::Text)
    }

    #[inline(never)]
    pub(super) fn any_float<F: ryu::Float + Display + Into<f64>>(self, value: F) -> Result<()> {
        let is_guarded = self.place.guards.is_some();
        let is_live = is_guarded && guard::keeps_float(value.into());
        let mark = self.row.style.decimal_mark();
        self.spelled(if is_live { Meaning::Live } else { Meaning::Text }, &mut |text, _| {
            text.push_str(ryu::Buffer::new().format(value));
            if is_guarded && guard::may_keep_float(value.into()) && text.contains('e') {
                text.clear();
                write!(text, "{value}")?;
            }
            if let Some(point) = text.find('.').filter(|_| mark != b'.') {
                text.replace_range(point..=point, ",");
            }
            Ok(())
        })
    }

    #[inline(never)]
    pub(super) fn any_bool(self, value: bool) -> Result<()> {
        let is_word = |word: &str| word.chars().all(char::is_alphabetic);
        let meaning =
            if is_word(self.row.style.bool_word(value)) { Meaning::Live } else { Meaning::Text };
        self.spelled(meaning, &mut |text, row| text.write_str(row.style.bool_word(value)))
    }

    /// Writes what `spell` puts in the row's own buffer for text.
    pub(super) fn spelled(
        self,
        meaning: Meaning,
        spell: &mut dyn FnMut(&mut String, &Row) -> std::fmt::Result,
    ) -> Result<()> {
        let Self { row, place } = self;
        let mut text = std::mem::take(&mut row.text);
        text.clear();
        let outcome = spell(&mut text, row)
            .map_err(serde::ser::Error::custom)
            .and_then(|()| Emit { row, place }.any_scalar(text.as_bytes(), meaning));
        row.text = text;
        outcome
    }

    pub(super) fn displayed(self, value: &dyn Display) -> Result<()> {
        self.spelled(Meaning::Text, &mut |text, _| write!(text, "{value}"))
    }
}
