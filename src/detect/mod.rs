//! Finding out how a file spells its values.
//!
//! The file is read under settings that leave nothing to chance: every number that has a point or a
//! comma is refused, and so is every date that needs an order. The cells that the type then refuses are
//! the evidence. So a field that takes its cells as they stand, such as a `String` or one with a parser
//! of its own, has no say and is not changed, and the type never sees a text that is not the file's.
//!
//! | File | Job |
//! |---|---|
//! | `survey` | one pass over the file, which hands each refused cell to one of the next five |
//! | `numbers` | the decimal mark and the grouping |
//! | `currencies` | the currency of each column |
//! | `dates` | the order of day and month |
//! | `words` | the words for booleans and for no value |
//! | `lists` | the delimiter of a plain column that fills a list |
//! | `tally` | counting cells, and the errors that quote them |
//! | `detected` | the result |

mod currencies;
mod dates;
mod detected;
mod lists;
mod numbers;
mod survey;
mod tally;
mod words;

pub use detected::Detected;
use serde::Deserialize;
use survey::Survey;

use crate::bind::Role;
use crate::error::Result;
use crate::reader::{ReaderBuilder, RecordType, Settings};

impl ReaderBuilder {
    /// Finds how the file spells the values of records of type `T`: the order of day and month, the
    /// decimal mark, digit grouping, currency, the words for booleans and for no value, and the
    /// delimiter of a plain column that fills a list.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Sale { item: String, price: Option<f64>, paid: bool }
    ///
    /// let file = "Item;Price;Paid\nTea;1.234,50 €;ja\nCup;n/a;nein\n".as_bytes();
    /// let found = serde_csvpp::ReaderBuilder::new().detect::<Sale>(file)?;
    /// let sales: Vec<Sale> = found.builder().from_slice(file)?;
    /// assert_eq!((sales[0].price, sales[0].paid, sales[1].price), (Some(1234.5), true, None));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// It looks at all of `bytes`, which may be the start of a longer file, cut anywhere below the
    /// header. It skips no row and changes no text, and leaves bad cells for the reader to report.
    ///
    /// This builder's [`decimal_comma`](Self::decimal_comma), [`date_order`](Self::date_order) and
    /// `encoding` are fallbacks: they apply only if the file itself does not show otherwise. The
    /// page on [importing](crate::manual::importing) has the rules.
    ///
    /// `T`'s `Deserialize` runs up to four times for a record, and its values are dropped.
    ///
    /// # Errors
    ///
    /// If nothing in the file settles a cell such as `5/3/2024` or `1,500`, or if the file
    /// contradicts itself. Any fatal error of the reader is also returned, such as a header that
    /// does not fit `T`.
    pub fn detect<'de, T: Deserialize<'de>>(&self, bytes: &'de [u8]) -> Result<Detected> {
        detect(self.settings().clone(), bytes, RecordType::of::<T>())
    }
}

fn detect<'de>(settings: Settings, bytes: &'de [u8], record: RecordType<'de>) -> Result<Detected> {
    settings.check()?;
    let mut found = Detected::new(settings);
    if found.settings.prefer_utf8(bytes) {
        found.say("The file is in UTF-8.".to_owned());
    }
    let mut survey = Survey::of(&found.settings, bytes, record)?;
    let mut has_new_list = false;
    for (at, column) in survey.columns.iter().enumerate() {
        has_new_list |= lists::decide(at, column, &mut found)?;
    }
    // The items of a list can only be judged once they are apart.
    if has_new_list {
        survey = Survey::of(&found.settings, bytes, record)?;
    }
    survey.numbers.decide(&survey.columns, &mut found)?;
    currencies::decide(&survey.columns, &mut found)?;
    survey.dates.decide(&mut found)?;
    for (at, column) in survey.columns.iter().enumerate() {
        column.words.decide_booleans(&mut found);
        words::decide_no_value(at, column, &mut found);
        if column.usage.role == Role::Unused && !column.name.trim().is_empty() {
            found.unused_columns.push(column.name.clone());
        }
    }
    found.missing_fields = survey.missing_fields;
    Ok(found)
}
