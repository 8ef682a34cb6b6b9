//! The other spellings of a leaf, for a type that refuses the file's own.
//!
//! | The cell | May also be shown as |
//! |---|---|
//! | `5 Mar 2024` | `2024-03-05` |
//! | `1.234,5`, under the settings for it | `1234.5` |
//! | `5`, to a type that takes any value | text, or a float |
//! | `007`, to such a type | a number |
//! | `beef`, to such a type that takes no text at all | bytes |
//!
//! Two well-known parsers misread a text and do not refuse it, so they never get that text: see
//! [`Parser`].

use super::field::Field;
use super::retry::Way;
use super::shown::Shown;
use super::text::Text;
use crate::assumptions::Parser;
use crate::error::refusal::Refusal;
use crate::error::{Clue, Error, ErrorKind, Remedy, Result, Setting, quoted};
use crate::lenient::date::{self, Reading};
use crate::syntax::hex;
use crate::syntax::number::{ROOM, Scalar};
use crate::syntax::tape::Leaf;
use crate::trace::{Kind, Sample, Want};

#[derive(Clone, Debug)]
pub(super) enum Spelled {
    /// The cell's own text, where it looks like a number or a boolean.
    AsText,
    Scalar(Scalar),
    Bytes(Vec<u8>),
    Date(String),
    Amount(String),
}

/// A type that takes one of these is a duration, a code or the like, whatever else it takes.
const NO_DATE_OR_AMOUNT: [&str; 3] = ["PT1S", "2001-13-45", "1.5.5"];

/// [`date::FORMS`], an amount, and [`NO_DATE_OR_AMOUNT`].
const TEXTS: [&str; date::FORMS.len() + 1 + NO_DATE_OR_AMOUNT.len()] = {
    let mut texts = ["-1.5"; date::FORMS.len() + 1 + NO_DATE_OR_AMOUNT.len()];
    let mut at = 0;
    while at < texts.len() {
        if at < date::FORMS.len() {
            texts[at] = date::FORMS[at];
        } else if at > date::FORMS.len() {
            texts[at] = NO_DATE_OR_AMOUNT[at - date::FORMS.len() - 1];
        }
        at += 1;
    }
    texts
};

/// What a type that may be shown made-up texts has turned out to read.
#[derive(Clone, Copy)]
pub(super) struct Reads {
    /// One bit for each of [`date::FORMS`].
    pub date_forms: u32,
    pub amounts: bool,
}

impl Reads {
    pub fn of(want: &Want) -> Self {
        const AMOUNT: u32 = 1 << date::FORMS.len();
        let is_text = matches!(want.kind(), Kind::Text | Kind::Decimal);
        let taken = if is_text { want.texts_taken(&TEXTS) } else { 0 };
        let amounts = (AMOUNT..2 * AMOUNT).contains(&taken) || want.kind() == Kind::Decimal;
        Self { date_forms: if taken < AMOUNT { taken } else { 0 }, amounts }
    }
}

impl Spelled {
    /// A text as long as this date or amount that is none: `2024-99-99` for `2024-03-05`, and `123x`
    /// for `1234`.
    fn nonsense(&self) -> Option<String> {
        match self {
            Self::Date(date) => {
                let (start, rest) = date.split_at_checked(4)?;
                Some(start.to_owned() + &rest.replace(|c: char| c.is_ascii_digit(), "9"))
            }
            Self::Amount(amount) => {
                Some(format!("{}x", amount.get(..amount.len().checked_sub(1)?)?))
            }
            _ => None,
        }
    }
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    /// How the leaf is shown, if that is not as it stands.
    pub(super) fn chosen_spelling(&mut self, leaf: Leaf) -> Result<Option<Spelled>> {
        let (want, text) = (&*self.place.want, self.cursor.text(leaf));
        if leaf.is_textless() || !want.is_traced() || want.is_plain_string() {
            return Ok(None);
        }
        let rules = self.cursor.rules();
        if rules.spelling.forbids(text)
            && (want.parser() == Parser::Decimal || Reads::of(want).amounts)
        {
            return Err(self.unexpected(leaf, &"a number", Clue::Decimal));
        }
        let spelled = match want.parser() {
            Parser::Decimal if rules.spelling.is_rusts(text) => None,
            Parser::Decimal => self.amount(text),
            Parser::Chrono if !rules.strict && date::has_short_year(text) => {
                Some(self.with_whole_year(leaf)?)
            }
            _ if self.cursor.can_retry(want) => match self.cursor.way_for(want) {
                Some(Way::Spelled(spelled)) => Some(spelled.clone()),
                _ => None,
            },
            _ => self.first_that_is_taken(leaf),
        };
        if rules.spelling.decimal_comma {
            self.check_decimal_mark(text, spelled.as_ref())?;
        }
        Ok(spelled)
    }

    /// chrono would take `05-03-24` for a day in the year 5.
    fn with_whole_year(&self, leaf: Leaf) -> Result<Spelled> {
        let text = self.cursor.text(leaf);
        let mut dates = self.dates(text);
        let taken = match dates.len() {
            0 => return Err(self.explain_date(None, text)),
            1 => None,
            _ => dates.iter().position(|date| self.is_taken(self.spelled(leaf, date.clone()))),
        };
        Ok(dates.swap_remove(taken.unwrap_or(0)))
    }

    /// Tries the spellings on a probe, the leaf's own first.
    fn first_that_is_taken(&self, leaf: Leaf) -> Option<Spelled> {
        let mut others = self.possible_spellings(leaf);
        if others.is_empty() || self.is_taken(self.as_it_looks(leaf)) {
            return None;
        }
        self.remove_if_text_is_kept(&mut others);
        others.into_iter().find(|other| self.is_taken(self.spelled(leaf, other.clone())))
    }

    /// What to try next, for a leaf that has just been refused.
    pub(super) fn other_spellings(&mut self) -> Vec<Spelled> {
        let Ok(leaf) = self.leaf() else { return Vec::new() };
        let (want, text) = (&self.place.want, self.cursor.text(leaf));
        let is_respelled = want.parser() == Parser::Decimal
            || (want.parser() == Parser::Chrono && date::has_short_year(text));
        if leaf.is_textless() || !want.is_traced() || is_respelled {
            return Vec::new();
        }
        let mut others = self.possible_spellings(leaf);
        self.remove_if_text_is_kept(&mut others);
        others
    }

    fn possible_spellings(&self, leaf: Leaf) -> Vec<Spelled> {
        let (want, text, rules) = (&self.place.want, self.cursor.text(leaf), self.cursor.rules());
        let mut others = Vec::new();
        if want.takes_any_shape() {
            let spelling = &rules.spelling;
            others.extend(spelling.exact_scalar(text).map(|_| Spelled::AsText));
            others.extend(spelling.number(text).map(Spelled::Scalar));
            others.extend(spelling.float(text).map(Scalar::Float).map(Spelled::Scalar));
            others.extend(spelling.bool(text).map(Scalar::Bool).map(Spelled::Scalar));
            let takes_no_text = |_: &Vec<u8>| {
                let errors = want.errors_for(None, &Sample::text(""));
                errors.last().and_then(Error::refusal) == Some(Refusal::Scalar)
            };
            others.extend(hex::decode(text).filter(takes_no_text).map(Spelled::Bytes));
        }
        if rules.strict || want.parser() == Parser::Duration {
            return others;
        }
        let (dates, amounts) = match Reads::of(want) {
            _ if want.is_spared() => (true, want.parser() == Parser::Unknown),
            Reads { date_forms, amounts } => {
                (date_forms != 0 && !date::is_in_form(text, date_forms), amounts)
            }
        };
        if dates {
            others.append(&mut self.dates(text));
        }
        if amounts && !rules.spelling.is_rusts(text) {
            others.extend(self.amount(text));
        }
        others
    }

    /// A code of at most ten characters refuses `5 March 2024` and takes `2024-03-05`, but is no
    /// date, and would keep a text that the file does not have. It also takes `2024-99-99`.
    fn remove_if_text_is_kept(&self, others: &mut Vec<Spelled>) {
        let want = &self.place.want;
        if !(want.is_spared() && want.may_keep_text() && want.parser() == Parser::Unknown) {
            return;
        }
        let takes = |text: String| self.is_taken(Shown::Text(Text::Respelled(text)));
        others.retain(|other| !other.nonsense().is_some_and(takes));
    }

    fn dates(&self, text: &str) -> Vec<Spelled> {
        let Reading::Known(moment) = date::read(text, self.cursor.rules().date_order) else {
            return Vec::new();
        };
        moment.spellings().into_iter().filter(|date| date != text).map(Spelled::Date).collect()
    }

    /// The number as Rust spells it, if that is another text.
    fn amount(&self, text: &str) -> Option<Spelled> {
        let spelling = &self.cursor.rules().spelling;
        spelling.float::<f64>(text)?;
        let digits = spelling.normalize(text, &mut { ROOM }).map(String::from)?;
        (digits != text).then_some(Spelled::Amount(digits))
    }

    /// Under `decimal_comma`, a type that parses its own digits still takes `-3.000`, as the writer
    /// gives it no comma by itself. But beside `12,50`, that point may well group thousands.
    fn check_decimal_mark(&self, text: &str, spelled: Option<&Spelled>) -> Result<()> {
        let mark = match spelled {
            Some(Spelled::Amount(_)) if text.contains(',') => ',',
            None if text.contains('.') && text.trim().parse::<f64>().is_ok() => '.',
            _ => return Ok(()),
        };
        if self.place.node.first_decimal_mark(mark) == mark {
            return Ok(());
        }
        let (this, other) = if mark == ',' { ("comma", "point") } else { ("point", "comma") };
        let cause =
            format!("{} has a {this}, but the column also has a decimal {other}", quoted(text));
        let remedy = Remedy::new("if the points group digits, set ")
            .setting(Setting::reader("digit_grouping").to('.'))
            .or("give all cells the same mark");
        Err(Error::new(ErrorKind::Value, cause).with_remedy(remedy))
    }

    pub(super) fn spelled(&self, leaf: Leaf, spelled: Spelled) -> Shown<'de, 'a> {
        match spelled {
            Spelled::AsText => Shown::Text(self.as_it_stands(leaf)),
            Spelled::Scalar(scalar) => Shown::Scalar(scalar),
            Spelled::Bytes(bytes) => Shown::Bytes(bytes),
            Spelled::Date(text) | Spelled::Amount(text) => Shown::Text(Text::Respelled(text)),
        }
    }

    fn is_taken(&self, shown: Shown<'de, 'a>) -> bool {
        self.takes(&shown.into_sample())
    }

    /// Asks the type on a probe.
    pub(super) fn takes(&self, value: &Sample<'de>) -> bool {
        let want = &self.place.want;
        want.is_taken_without_fallback(want.verdict(self.cursor.record.tracer, value))
    }
}
