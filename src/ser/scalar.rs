//! Spelling scalars.
//!
//! [`Emit::any_scalar`] writes any scalar under any settings. The other functions are short ways
//! for the usual cases that a target's [`FastPath`] allows, and give the same bytes. A usual way
//! ends in a call of a rarer one that is kept out of line, so that it needs no stack frame itself.

use std::fmt::{self, Display, Write};

use super::emit::Emit;
use super::row::{Meaning, Row};
use super::style::Style;
use super::target::{FastPath, Target};
use crate::error::{Error, Result};
use crate::header::layout::Shape;
use crate::header::names::Form;
use crate::syntax::dialect::Quoting;
use crate::syntax::quote::push_quoted_if_short;
use crate::syntax::{digits, guard};

/// Writes text that needs no guard.
#[inline(never)]
fn bare_text(row: &mut Row, target: &Target, text: &[u8]) -> Result<()> {
    match target.specials.push_if_short_and_plain(&mut row.out, text) {
        true => Ok(()),
        false => other_text(row, target, text),
    }
}

/// The same for text that is tiny, is long, or has a special byte.
#[inline(never)]
fn other_text(row: &mut Row, target: &Target, text: &[u8]) -> Result<()> {
    if target.specials.push_if_tiny_and_plain(&mut row.out, text) {
        return Ok(());
    }
    match target.specials.are_in(text) {
        false if !text.is_empty() => row.out.extend_from_slice(text),
        true if target.quoting != Quoting::Off => row.push_quoted(None, text),
        _ => return Emit { row, target }.any_scalar(text, Meaning::Text),
    }
    Ok(())
}

#[inline(never)]
fn guarded_text(row: &mut Row, target: &Target, text: &[u8]) -> Result<()> {
    match guard::is_plain_at_a_glance(text) {
        true => bare_text(row, target, text),
        false => doubtful_text(row, target, text),
    }
}

#[inline(never)]
fn quoted_text(row: &mut Row, target: &Target, text: &[u8]) -> Result<()> {
    match row.style.escape.is_none() && push_quoted_if_short(&mut row.out, text, row.style.quote) {
        true => Ok(()),
        false => doubtful_text(row, target, text),
    }
}

/// Writes the guarded or quoted text that takes more than a glance.
#[inline(never)]
fn doubtful_text(row: &mut Row, target: &Target, text: &[u8]) -> Result<()> {
    match target.guards.map(|live| guard::needed(text, live)) {
        Some(None) => return bare_text(row, target, text),
        _ if text.is_empty() => return Emit { row, target }.any_scalar(text, Meaning::Text),
        guard => row.push_quoted(guard.flatten(), text),
    }
    Ok(())
}

pub(super) fn integer(row: &mut Row, target: &Target, is_negative: bool, size: u64) -> Result<()> {
    match !is_negative && target.integers.is_bare() && digits::push_if_small(&mut row.out, size) {
        true => Ok(()),
        false => other_integer(row, target, is_negative, size),
    }
}

#[inline(never)]
fn other_integer(row: &mut Row, target: &Target, is_negative: bool, size: u64) -> Result<()> {
    if target.integers.is_bare() && digits::push_if_integer(&mut row.out, is_negative, size) {
        return Ok(());
    }
    match is_negative {
        true => Emit { row, target }.any_integer(0_i64.wrapping_sub_unsigned(size)),
        false => Emit { row, target }.any_integer(size),
    }
}

impl Emit<'_> {
    #[inline]
    pub(super) fn text(self, text: &[u8]) -> Result<()> {
        match self.target.text {
            FastPath::Bare => bare_text(self.row, self.target, text),
            _ => self.unusual_text(text),
        }
    }

    fn unusual_text(self, text: &[u8]) -> Result<()> {
        match self.target.text {
            FastPath::Guarded => guarded_text(self.row, self.target, text),
            FastPath::Quoted => quoted_text(self.row, self.target, text),
            _ => self.any_scalar(text, Meaning::Text),
        }
    }

    #[inline(never)]
    fn any_scalar(mut self, text: &[u8], meaning: Meaning) -> Result<()> {
        let (context, target) = (self.row.context, self.target);
        let present_if = |is_so| if is_so && text.is_empty() { Meaning::Present } else { meaning };
        let is_present = context.is_in_some || (context.is_entry && target.quoting != Quoting::Off);
        let fits_anywhere = context.may_be_scalar || (context.may_be_blank && text.is_empty());
        if target.shape == Shape::Leaf || (fits_anywhere && !target.is_group()) {
            return self.row.leaf(target, text, present_if(is_present));
        }
        let envelope = self.enter(Form::Scalar).ok_or_else(|| target.mismatch(Form::Scalar))?;
        let Self { row, target: inner } = self;
        if target.is_group() {
            Emit { row, target: inner }.any_scalar(text, meaning)?;
        } else if inner.shape == Shape::Leaf {
            // Among other forms, only its quotes show that an empty string is there.
            row.leaf(inner, text, present_if(is_present || target.children.len() > 1))?;
        } else {
            return Err(inner.mismatch(Form::Scalar));
        }
        envelope.close(row)
    }

    /// Writes a value that has no text, such as `()`. For `None`, `is_null` is set.
    pub(super) fn nothing(mut self, is_null: bool) -> Result<()> {
        if self.target.text == FastPath::Bare {
            return Ok(());
        }
        // A group leaves its columns empty, but the null marker goes in one that has its own name.
        let own_cell = if self.target.is_group() { self.enter(Form::Scalar) } else { None };
        self.row.nothing(self.target, is_null);
        own_cell.map_or(Ok(()), |envelope| envelope.close(self.row))
    }

    /// Writes a number or boolean with `push`, and tells whether `path` allowed that. `is_live`
    /// tells whether a spreadsheet keeps the value as it is, so that it needs no guard.
    #[inline(always)]
    pub(super) fn usual_number(
        &mut self,
        path: FastPath,
        is_live: bool,
        push: impl FnOnce(&mut Vec<u8>),
    ) -> bool {
        let Row { out, style, .. } = &mut *self.row;
        match path {
            FastPath::Bare => {}
            FastPath::Guarded if is_live => {}
            FastPath::Quoted => out.push(style.quote),
            _ => return false,
        }
        push(out);
        if path == FastPath::Quoted {
            out.push(style.quote);
        }
        true
    }

    pub(super) fn any_integer(self, value: impl itoa::Integer) -> Result<()> {
        self.text(itoa::Buffer::new().format(value).as_bytes())
    }

    /// `push` appends the value's shortest spelling.
    #[inline(never)]
    pub(super) fn float<F>(mut self, value: F, push: impl Fn(&mut Vec<u8>, F)) -> Result<()>
    where
        F: ryu::Float + Display + Into<f64>,
    {
        let is_live = guard::keeps_shortest_float(value.into());
        if self.usual_number(self.target.floats, is_live, |out| push(out, value)) {
            return Ok(());
        }
        let is_guarded = self.target.guards.is_some();
        let is_live = is_guarded && guard::keeps_float(value.into());
        self.spelled(if is_live { Meaning::Live } else { Meaning::Text }, &mut |text, style| {
            text.push_str(ryu::Buffer::new().format(value));
            // A spreadsheet would cut `1.2345e-7` short, but keeps the same number in plain digits.
            if is_guarded && guard::may_keep_float(value.into()) && text.contains('e') {
                text.clear();
                write!(text, "{value}")?;
            }
            if let Some(point) = text.find('.').filter(|_| style.decimal_comma) {
                text.replace_range(point..=point, ",");
            }
            Ok(())
        })
    }

    pub(super) fn any_bool(self, value: bool) -> Result<()> {
        let is_word = self.row.style.bool_word(value).chars().all(char::is_alphabetic);
        let meaning = if is_word { Meaning::Live } else { Meaning::Text };
        self.spelled(meaning, &mut |text, style| text.write_str(style.bool_word(value)))
    }

    /// Writes the text that `spell` makes. It is given the row's own buffer, to save an allocation.
    pub(super) fn spelled(
        self,
        meaning: Meaning,
        spell: &mut dyn FnMut(&mut String, &Style) -> fmt::Result,
    ) -> Result<()> {
        let Self { row, target } = self;
        let mut text = std::mem::take(&mut row.scratch_text);
        text.clear();
        spell(&mut text, &row.style).map_err(<Error as serde::ser::Error>::custom)?;
        match meaning {
            Meaning::Text => Emit { row, target }.text(text.as_bytes())?,
            _ => Emit { row, target }.any_scalar(text.as_bytes(), meaning)?,
        }
        row.scratch_text = text;
        Ok(())
    }
}
