//! Spelling scalars. Each kind has a fast path, and a general one that looks at the settings.

use std::fmt::{Display, Write};

use super::emit::Emit;
use super::leaf::Meaning;
use super::place::{FastPath, Place};
use super::row::Row;
use crate::error::Result;
use crate::header::layout::Shape;
use crate::header::names::Form;
use crate::syntax::dialect::Quoting;
use crate::syntax::quote::push_quoted_if_short;
use crate::syntax::{digits, guard};

impl Emit<'_> {
    /// Each step from here on ends with a jump to the next, and so costs little.
    #[inline]
    pub(super) fn text(self, text: &[u8]) -> Result<()> {
        match self.place.text {
            FastPath::Bare => self.bare_text(text),
            FastPath::Guarded => self.guarded_text(text),
            _ => self.quoted_text(text),
        }
    }

    #[inline(always)]
    fn bare_text(self, text: &[u8]) -> Result<()> {
        match text.len() {
            4..=16 => short_text(self.row, self.place, text),
            _ => other_text(self.row, self.place, text),
        }
    }

    #[inline(never)]
    fn guarded_text(self, text: &[u8]) -> Result<()> {
        if guard::is_plain_at_a_glance(text) {
            self.bare_text(text)
        } else {
            self.doubtful_text(text)
        }
    }

    #[inline(never)]
    fn quoted_text(self, text: &[u8]) -> Result<()> {
        let Row { out, style, .. } = &mut *self.row;
        match self.place.text {
            FastPath::Quoted
                if style.escape.is_none() && push_quoted_if_short(out, text, style.quote) =>
            {
                Ok(())
            }
            FastPath::Quoted => self.long_or_special_text(text),
            _ => self.any_scalar(text, Meaning::Text),
        }
    }

    #[inline(never)]
    fn doubtful_text(self, text: &[u8]) -> Result<()> {
        let Some(guard) = self.place.guards.and_then(|live| guard::needed(text, live)) else {
            return self.bare_text(text);
        };
        self.row.style.quotes().push(&mut self.row.out, Some(guard), text);
        Ok(())
    }

    #[inline(never)]
    fn long_or_special_text(self, text: &[u8]) -> Result<()> {
        let (place, start) = (self.place, self.row.out.len());
        if text.is_empty() {
            return self.any_scalar(text, Meaning::Text);
        } else if place.text != FastPath::Quoted && !place.specials.are_in(text) {
            self.row.out.extend_from_slice(text);
        } else if place.quoting == Quoting::Off {
            return self.any_scalar(text, Meaning::Text);
        } else {
            self.row.style.quotes().push(&mut self.row.out, None, text);
            self.row.quoted = start..self.row.out.len();
        }
        Ok(())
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
    pub(super) fn integer(mut self, is_negative: bool, size: u64) -> Result<()> {
        let push = |out: &mut Vec<u8>| digits::push_integer(out, is_negative, size);
        match self.usual_number(self.place.integers, || guard::keeps_integer(size), push) {
            true => Ok(()),
            false => self.any_integer(i128::from(size) * if is_negative { -1 } else { 1 }),
        }
    }

    #[inline(never)]
    pub(super) fn float(mut self, value: f64) -> Result<()> {
        let is_live = || guard::keeps_shortest_float(value);
        match self.usual_number(self.place.floats, is_live, |out| digits::push_f64(out, value)) {
            true => Ok(()),
            false => self.any_float(value),
        }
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
        let outcome = match (spell(&mut text, row), meaning) {
            (Err(error), _) => Err(serde::ser::Error::custom(error)),
            (Ok(()), Meaning::Text) => Emit { row, place }.text(text.as_bytes()),
            (Ok(()), _) => Emit { row, place }.any_scalar(text.as_bytes(), meaning),
        };
        row.text = text;
        outcome
    }

    pub(super) fn displayed(self, value: &dyn Display) -> Result<()> {
        self.spelled(Meaning::Text, &mut |text, _| write!(text, "{value}"))
    }
}

#[inline(never)]
fn short_text(row: &mut Row, place: &Place, text: &[u8]) -> Result<()> {
    match place.specials.push_if_short_and_plain(&mut row.out, text) {
        true => Ok(()),
        false => Emit { row, place }.long_or_special_text(text),
    }
}

#[inline(never)]
fn other_text(row: &mut Row, place: &Place, text: &[u8]) -> Result<()> {
    match place.specials.push_if_tiny_and_plain(&mut row.out, text) {
        true => Ok(()),
        false => Emit { row, place }.long_or_special_text(text),
    }
}
