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
    /// All of `bytes` is the evidence. It may be the start of a longer file, cut anywhere below the
    /// header. What the file shows wins over this builder's [`decimal_comma`](Self::decimal_comma),
    /// [`date_order`](Self::date_order) and `encoding`, which decide where it does not. No row is
    /// skipped and no text is changed, and a few bad cells are left for the reader to report.
    ///
    /// `T`'s `Deserialize` runs up to four times for a record, and its values are dropped.
    ///
    /// # Errors
    ///
    /// If a cell has two readings and nothing tells which is meant, as for `5/3/2024` or `1,500`
    /// alone. If the file mixes two spellings. And for any fatal error of the reader, such as a header
    /// that does not fit `T`.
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
