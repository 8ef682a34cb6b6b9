//! A leaf as text, and what is said when a type refuses it.

use std::borrow::Cow;

use serde::de::Visitor;

use super::field::Field;
use super::spellings::{Reads, Spelled};
use crate::assumptions::Parser;
use crate::bind::{Inside, Shortcut, variant_named};
use crate::error::{Clue, Error, ErrorKind, Remedy, Result, Setting, quoted};
use crate::lenient::date::{self, NumericDate, Reading};
use crate::syntax::tape::Leaf;
use crate::trace::{Kind, Sample};

pub(super) enum Text<'de, 'a> {
    /// It lives as long as the input, so the value may borrow it.
    Lent(&'de str),
    ShortLived(&'a str),
    Respelled(String),
}

impl<'de> Text<'de, '_> {
    pub fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Lent(text) => visitor.visit_borrowed_str(text),
            _ => visitor.visit_str(self.as_str()),
        }
    }

    pub fn as_str(&self) -> &str {
        match self {
            Self::Lent(text) => text,
            Self::ShortLived(text) => text,
            Self::Respelled(text) => text,
        }
    }

    pub fn into_sample(self) -> Sample<'de> {
        Sample::Text(match self {
            Self::Lent(text) => Cow::Borrowed(text),
            Self::ShortLived(text) => Cow::Owned(text.to_owned()),
            Self::Respelled(text) => Cow::Owned(text),
        })
    }
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    pub(super) fn as_it_stands(&self, leaf: Leaf) -> Text<'de, 'a> {
        self.cursor
            .lent_text(leaf)
            .map_or_else(|| Text::ShortLived(self.cursor.text(leaf)), Text::Lent)
    }

    /// The short way for a newtype or a parser of the user's, which gets the cell as it stands.
    #[inline]
    pub(super) fn own_text(&self) -> Option<&'de str> {
        let is_own = matches!(self.place.shortcut, Shortcut::OwnText)
            && self.cursor.tries.is_retryable_first_try(&self.place.want);
        self.cursor.lent_text(self.cursor.leaf()).filter(|_| is_own)
    }

    pub(super) fn text(mut self) -> Result<Text<'de, 'a>> {
        let leaf = self.leaf()?;
        let is_parsed = matches!(self.place.want.kind(), Kind::Text | Kind::Decimal);
        Ok(match if is_parsed { self.chosen_spelling(leaf)? } else { None } {
            Some(Spelled::Date(text) | Spelled::Amount(text)) => Text::Respelled(text),
            _ => self.as_it_stands(leaf),
        })
    }

    /// The variant that the leaf names, if it spells the name otherwise: ` Buy` or `BUY` for `Buy`.
    pub(super) fn respelled_variant(&self, leaf: Leaf) -> Option<&'static str> {
        let (text, want) = (self.cursor.text(leaf), &self.place.want);
        let Kind::Enum(names) = want.kind() else { return None };
        if names.contains(&text) {
            return None;
        }
        // With `#[serde(other)]`, the text is a value already.
        let is_refused = || want.is_traced() && !self.takes(&self.as_it_stands(leaf).into_sample());
        let may_be_loose = || !self.cursor.rules().strict && is_refused();
        variant_named(text, names, &may_be_loose).map(|at| names[at])
    }

    /// Adds to a type's own refusal of a leaf what is known of the type.
    #[cold]
    pub(super) fn explain_text(&mut self, error: Error) -> Error {
        let whole = matches!(self.place.inside, Inside::Whole).then(|| self.leaf().ok()).flatten();
        let leaf = whole.unwrap_or(self.cursor.leaf());
        let (want, rules) = (&*self.place.want, self.cursor.rules());
        let error = error.in_option(want.is_option() || (!want.is_spared() && want.takes_null()));
        if leaf.is_textless() {
            return error.with_clue(Clue::Empty);
        }
        let (mut reads_dates, mut reads_amounts) = (false, false);
        for want in [want].into_iter().chain(want.alternatives().iter().map(|it| &*it.want)) {
            let reads = Reads::of(want);
            reads_dates |= reads.date_forms != 0
                || (want.is_spared() && matches!(want.parser(), Parser::Chrono | Parser::Dates));
            reads_amounts |= reads.amounts || want.parser() == Parser::Decimal;
        }
        let text = self.cursor.text(leaf);
        if reads_amounts {
            error.with_clue(Clue::Decimal)
        } else if rules.strict {
            error
        } else if reads_dates {
            self.explain_date(Some(error), text)
        } else if want.is_spared()
            && !want.may_keep_text()
            && matches!(date::read(text, rules.date_order), Reading::Ambiguous)
        {
            // The user's own parser may be one for dates, but its words stand.
            error.with_clue(Clue::DateOrder)
        } else {
            error
        }
    }

    /// `error` is the type's own, if it has been shown the text.
    pub(super) fn explain_date(&self, error: Option<Error>, text: &str) -> Error {
        let refuse =
            |cause: &str| Error::new(ErrorKind::Value, format!("{} {cause}", quoted(text)));
        let order = self.cursor.rules().date_order;
        let fits_other_order =
            || order.is_some() && !matches!(date::read(text, None), Reading::Unknown);
        match date::read(text, order) {
            Reading::Serial(day) => {
                refuse(&format!("is a spreadsheet's serial number for a date, most likely {day}"))
                    .with_clue(Clue::Serial)
            }
            Reading::Ambiguous => {
                refuse("does not show which number is the day and which the month")
                    .with_clue(Clue::DateOrder)
            }
            Reading::Unknown if fits_other_order() => refuse(
                "is no date in the order that was given",
            )
            .with_remedy(
                Remedy::new("mend the cell").or("change ").setting(Setting::reader("date_order")),
            ),
            Reading::Unknown if NumericDate::of(text).is_some_and(|it| it.is_impossible()) => {
                refuse("is a date that the calendar does not have")
            }
            Reading::Known(moment) if self.needs_zone(&moment.spellings()) => {
                refuse("has no time zone, and the type needs one").with_remedy(Remedy::in_code(
                    "read it into a type without a zone, such as `NaiveDateTime`",
                ))
            }
            _ => error.unwrap_or_else(|| refuse("is no date")),
        }
    }

    /// Whether the type would take the moment that has these `spellings`, if it were in UTC.
    fn needs_zone(&self, spellings: &[String]) -> bool {
        let with_time = spellings.first().filter(|iso| iso.contains('T'));
        with_time.is_some_and(|iso| self.takes(&Sample::Text(format!("{iso}Z").into())))
    }
}
