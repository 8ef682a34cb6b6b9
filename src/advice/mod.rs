//! What would mend a bad record. It is worked out only when someone asks.
//!
//! Following a remedy has to give the right value and lose no record. So a setting is named only if
//! the record fits it: where it could change how the record is cut, the record is cut again with it.
//!
//! | File | Remedies for |
//! |---|---|
//! | `line` | a line that is no record: a comment, totals, units, a closing note |
//! | `cutting` | broken quotes, and too many or too few fields |
//! | `cell` | a cell that its field has refused |
//! | `number` | the same, where the field is a number |

mod cell;
mod cutting;
mod line;
mod number;

pub(crate) use cell::{for_date_order, for_year_first};

use crate::error::{Adviser, Error, Remedy, Setting};
use crate::header::Column;
use crate::syntax::dialect::{Dialect, Guards};
use crate::syntax::number::Spelling;
use crate::syntax::scanner::Scanner;

/// What a remedy needs to know of the file. All the errors of one file share it.
pub(crate) struct File {
    pub dialect: Dialect,
    pub spelling: Spelling,
    /// The header line and its number; empty if the file has none.
    pub header: String,
    pub header_line: u64,
    /// How many columns have a name.
    pub columns: usize,
    /// Whether some name in the header is that of a field, which shows that it is no title.
    pub has_matched_name: bool,
    /// Whether the header has a quote in it. It may be too long to search again for each error.
    pub header_has_quote: bool,
}

/// The record that an error is about.
struct BadRecord<'e> {
    error: &'e Error,
    text: &'e str,
    /// Empty if the record's quotes are broken.
    fields: Vec<String>,
    /// The offending text.
    cell: &'e str,
}

impl Adviser for File {
    fn remedy(&self, error: &Error, usual: Option<Remedy>) -> Option<Remedy> {
        let text = &*String::from_utf8_lossy(&error.source_text()?.bytes);
        let fields = fields(text, &self.dialect).unwrap_or_default();
        let record = BadRecord { error, text, fields, cell: error.text().unwrap_or_default() };
        let for_record = self.for_cutting(&record).or_else(|| self.for_cell(&record));
        let remedy = self.for_line(&record, for_record.is_some()).or(for_record).or(usual);
        remedy.or_else(|| self.for_any_cell(&record))
    }
}

/// The fields that the reader finds in one plain record. `None` if its quotes are broken.
fn fields(record: &str, dialect: &Dialect) -> Option<Vec<String>> {
    // Under a header of one column that allows more, a record may have any width.
    let any_width = Dialect {
        extra_fields: true,
        unnamed_columns: 0,
        text_after_quote: false,
        strict: false,
        guards: Guards::Keep,
        ..dialect.clone()
    };

    let mut scanner = Scanner::new(any_width, &[Column::plain("")]);
    scanner.scan(record, true).ok()??;
    let mut fields = Vec::new();
    for &leaf in &scanner.tape.leaves {
        fields.push(scanner.tape.text(record, leaf).to_owned());
    }
    scanner.fault.is_none().then_some(fields)
}

/// For a header that is on this line, below lines that cannot be passed over without being told.
pub(crate) fn skip_to(line: u64) -> Remedy {
    Remedy::new(format!("line {line} looks like the header, so skip what is above it with "))
        .setting(Setting::reader("skip_lines").to(line - 1))
}

/// Only a programmer is told of `detect`, since it needs a record type.
fn detect() -> Remedy {
    Remedy::in_code("let `ReaderBuilder::detect` find the settings")
}

fn own_parser() -> Remedy {
    Remedy::in_code("read it with `#[serde(deserialize_with)]`")
}
