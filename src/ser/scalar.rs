//! Spelling scalars.
//!
//! [`Emit::any_scalar`] writes any scalar under any settings. The other functions are short ways
//! for the usual cases that a target's [`FastPath`] allows, and give the same bytes. Each ends in a
//! call of the next and is kept out of line, so that the usual one needs no stack frame.

use std::fmt::{Display, Write};

use super::emit::Emit;
use super::row::{Meaning, Row};
use super::target::{FastPath, Target};
use crate::error::Result;
use crate::header::layout::Shape;
use crate::header::names::Form;
use crate::syntax::dialect::Quoting;
use crate::syntax::quote::push_quoted_if_short;
use crate::syntax::{digits, guard};

impl Emit<'_> {
    #[inline]
    pub(super) fn text(self, text: &[u8]) -> Result<()> {
        match self.target.text {
            FastPath::Bare => self.bare_text(text),
            FastPath::Guarded => self.guarded_text(text),
            _ => self.quoted_text(text),
        }
    }

    #[inline(always)]
    fn bare_text(self, text: &[u8]) -> Result<()> {
        match text.len() {
            4..=16 => short_text(self.row, self.target, text),
            _ => other_text(self.row, self.target, text),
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
        match self.target.text {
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
        let Some(guard) = self.target.guards.and_then(|live| guard::needed(text, live)) else {
            return self.bare_text(text);
        };
        self.row.push_quoted(Some(guard), text);
        Ok(())
    }

    #[inline(never)]
    fn long_or_special_text(self, text: &[u8]) -> Result<()> {
        let target = self.target;
        if text.is_empty() {
            return self.any_scalar(text, Meaning::Text);
        } else if target.text != FastPath::Quoted && !target.specials.are_in(text) {
            self.row.out.extend_from_slice(text);
        } else if target.quoting == Quoting::Off {
            return self.any_scalar(text, Meaning::Text);
        } else {
            self.row.push_quoted(None, text);
        }
        Ok(())
    }

    #[inline(never)]
    fn any_scalar(mut self, text: &[u8], meaning: Meaning) -> Result<()> {
        let (context, target) = (self.row.context(), self.target);
        let present_if = |is_so| if is_so && text.is_empty() { Meaning::Present } else { meaning };
        let is_present = context.is_in_some || (context.is_entry && target.quoting != Quoting::Off);
        let fits_anywhere = context.may_be_scalar || (context.may_be_blank && text.is_empty());
        if target.shape == Shape::Leaf || (fits_anywhere && !target.is_group()) {
            return self.row.leaf(target, text, present_if(is_present));
        }
        let envelope = self.enter(Form::Scalar);
        let Self { row, target: inner } = self;
        match envelope {
            Some(_) if target.is_group() => {
                Emit { row, target: inner }.any_scalar(text, meaning)?
            }
            // Among other forms, only its quotes show that an empty string is there.
            Some(_) if inner.shape == Shape::Leaf => {
                row.leaf(inner, text, present_if(is_present || target.children.len() > 1))?;
            }
            _ => return Err(inner.mismatch(Form::Scalar)),
        }
        envelope.map_or(Ok(()), |envelope| envelope.close(row))
    }

    /// Writes a number or boolean with `push`, and tells whether `path` allowed that. `is_live`
    /// tells whether a spreadsheet keeps the value as it is, so that it needs no guard.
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
        match self.usual_number(self.target.integers, || guard::keeps_integer(size), push) {
            true => Ok(()),
            false => self.any_integer(i128::from(size) * if is_negative { -1 } else { 1 }),
        }
    }

    #[inline(never)]
    pub(super) fn float(mut self, value: f64) -> Result<()> {
        let is_live = || guard::keeps_shortest_float(value);
        match self.usual_number(self.target.floats, is_live, |out| digits::push_f64(out, value)) {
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
        let is_guarded = self.target.guards.is_some();
        let is_live = is_guarded && guard::keeps_float(value.into());
        let mark = self.row.style.decimal_mark();
        self.spelled(if is_live { Meaning::Live } else { Meaning::Text }, &mut |text, _| {
            text.push_str(ryu::Buffer::new().format(value));
            // A spreadsheet would cut `1.2345e-7` short, but keeps the same number in plain digits.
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
        let Self { row, target } = self;
        let mut text = std::mem::take(&mut row.scratch_text);
        text.clear();
        let outcome = match (spell(&mut text, row), meaning) {
            (Err(error), _) => Err(serde::ser::Error::custom(error)),
            (Ok(()), Meaning::Text) => Emit { row, target }.text(text.as_bytes()),
            (Ok(()), _) => Emit { row, target }.any_scalar(text.as_bytes(), meaning),
        };
        row.scratch_text = text;
        outcome
    }

    pub(super) fn displayed(self, value: &dyn Display) -> Result<()> {
        self.spelled(Meaning::Text, &mut |text, _| write!(text, "{value}"))
    }
}

#[inline(never)]
fn short_text(row: &mut Row, target: &Target, text: &[u8]) -> Result<()> {
    match target.specials.push_if_short_and_plain(&mut row.out, text) {
        true => Ok(()),
        false => Emit { row, target }.long_or_special_text(text),
    }
}

#[inline(never)]
fn other_text(row: &mut Row, target: &Target, text: &[u8]) -> Result<()> {
    match target.specials.push_if_tiny_and_plain(&mut row.out, text) {
        true => Ok(()),
        false => Emit { row, target }.long_or_special_text(text),
    }
}
