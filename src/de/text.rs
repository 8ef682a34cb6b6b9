//! A leaf as text, which a type that parses it may be offered in another spelling.

use std::borrow::Cow;

use serde::de::Visitor;

use super::field::Field;
use crate::error::{Clue, Error, ErrorKind, Result, quoted};
use crate::lenient::date::{self, Reading};
use crate::syntax::number::ROOM;
use crate::syntax::tape::Leaf;
use crate::trace::{Kind, Sample, Want};

/// A type that takes one of these is a duration, a code or the like, whatever else it takes.
const NEITHER: [&str; 3] = ["PT1S", "2001-13-45", "1.5.5"];

/// What a type is asked to tell whether it reads dates or amounts: [`date::FORMS`], a number, and
/// [`NEITHER`].
const TEXTS: [&str; date::FORMS.len() + 1 + NEITHER.len()] = {
    let mut texts = ["-1.5"; _];
    let (forms, rest) = texts.split_at_mut(date::FORMS.len());
    forms.copy_from_slice(&date::FORMS);
    rest.split_at_mut(1).1.copy_from_slice(&NEITHER);
    texts
};
const AMOUNT: u32 = 1 << date::FORMS.len();

/// One bit for each of [`TEXTS`] that a type for dates or amounts takes. None for any other type.
fn forms_taken(want: &Want) -> u32 {
    let taken = if want.kind() == Kind::Text { want.texts_taken(&TEXTS) } else { 0 };
    if taken < 2 * AMOUNT { taken } else { 0 }
}

pub(super) enum Text<'de, 'a> {
    Lent(&'de str),
    Brief(&'a str),
    Respelled(String),
}

impl<'de> Text<'de, '_> {
    #[inline]
    pub fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Lent(text) => visitor.visit_borrowed_str(text),
            _ => visitor.visit_str(self.as_str()),
        }
    }

    pub fn as_str(&self) -> &str {
        match self {
            Self::Lent(text) => text,
            Self::Brief(text) => text,
            Self::Respelled(text) => text,
        }
    }

    #[inline(never)]
    pub fn into_sample(self) -> Sample<'de> {
        Sample::Text(match self {
            Self::Lent(text) => Cow::Borrowed(text),
            _ => Cow::Owned(self.as_str().to_owned()),
        })
    }
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    #[inline]
    pub(super) fn as_it_stands(&self, leaf: Leaf) -> Text<'de, 'a> {
        self.cursor.lent_text(leaf).map_or_else(|| Text::Brief(self.cursor.text(leaf)), Text::Lent)
    }

    #[inline(never)]
    pub(super) fn text(mut self) -> Result<Text<'de, 'a>> {
        let leaf = self.leaf()?;
        let (want, rules) = (&self.place.want, self.cursor.rules());
        let taken = if self.place.is_plain || rules.strict || leaf.is_textless() {
            0
        } else {
            forms_taken(want)
        };
        let respelled = if taken == 0 { None } else { self.respelled(leaf, taken)? };
        Ok(respelled.map_or_else(|| self.as_it_stands(leaf), Text::Respelled))
    }

    /// The spelling that the type takes, if it refuses the cell's own. `taken` is of [`TEXTS`].
    fn respelled(&self, leaf: Leaf, taken: u32) -> Result<Option<String>> {
        let (text, rules) = (self.cursor.text(leaf), self.cursor.rules());
        let Some(tracer) = self.cursor.record.tracer else { return Ok(None) };
        let takes =
            |text: Text<'de, 'a>| self.place.want.refusal_of(tracer, &text.into_sample()).is_none();
        let (spellings, is_misread) = if taken & AMOUNT != 0 {
            // To such a type `1.234` is a fraction, though the settings may say that it is not.
            let digits = (!rules.spelling.is_rusts(text)).then(|| self.digits(text)).flatten();
            (Vec::from_iter(digits.filter(|digits| digits != text)), true)
        } else if date::is_in_form(text, taken) {
            return Ok(None);
        } else {
            // chrono takes `05-03-24` for a day in the year 5.
            let is_misread = date::has_short_year(text);
            match date::read(text, rules.date_order) {
                Reading::Known(moment) => (moment.spellings(), is_misread),
                _ if is_misread => return Err(self.explain_date(None, text)),
                _ => return Ok(None),
            }
        };
        if spellings.is_empty() || (!is_misread && takes(self.as_it_stands(leaf))) {
            return Ok(None);
        }
        Ok(spellings.into_iter().find(|spelling| takes(Text::Respelled(spelling.clone()))))
    }

    /// A number in Rust's spelling.
    pub(super) fn digits(&self, text: &str) -> Option<String> {
        let spelling = &self.cursor.rules().spelling;
        spelling.float::<f64>(text)?;
        spelling.normalize(text, &mut { ROOM }).map(String::from)
    }

    /// Adds to a type's own refusal of a leaf what is known of the type.
    #[cold]
    pub(super) fn explain_text(&self, error: Error) -> Error {
        let leaf = self.cursor.leaf();
        let want = &*self.place.want;
        let wants = || [want].into_iter().chain(want.choices().iter().map(|(choice, _)| &**choice));
        let taken = if self.cursor.rules().strict {
            0
        } else {
            wants().map(forms_taken).fold(0, |all, it| all | it)
        };
        let error = error.in_option(want.takes_null());
        if leaf.is_textless() {
            error.with_clue(Clue::Empty)
        } else if taken & AMOUNT != 0 || wants().any(|want| want.kind() == Kind::Decimal) {
            error.with_clue(Clue::Decimal)
        } else if taken != 0 {
            self.explain_date(Some(error), self.cursor.text(leaf))
        } else {
            error
        }
    }

    fn explain_date(&self, error: Option<Error>, text: &str) -> Error {
        let shown = quoted(text);
        let (cause, clue) = match (date::read(text, self.cursor.rules().date_order), error) {
            (Reading::Serial(day), _) => (
                format!("{shown} is a spreadsheet's serial number for a date, most likely {day}"),
                Clue::Serial,
            ),
            (Reading::Unknown, None) => {
                (format!("{shown} is no date in the order that was given"), Clue::None)
            }
            (Reading::Ambiguous, _) | (_, None) => (
                format!("{shown} does not show which number is the day and which the month"),
                Clue::DateOrder,
            ),
            (_, Some(error)) => return error,
        };
        Error::new(ErrorKind::Value, cause).with_clue(clue)
    }
}
