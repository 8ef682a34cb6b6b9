//! A header that has been checked for writing.

use serde::Serialize;

use super::encode::Encoder;
use crate::error::Result;
use crate::header::grammar::check_draft_name;
use crate::header::line::{ExtraQuotes, print_cell};
use crate::header::{self, Column};
use crate::ser::place::Place;
use crate::ser::row::Row;
use crate::ser::style::Style;
use crate::syntax::dialect::Quoting;
use crate::syntax::guard::{self, Guard};

#[derive(Debug)]
pub(super) struct Heading {
    pub columns: Vec<Column>,
    /// With its line end; empty if it is not to be written.
    pub line: String,
    record: Place,
    encoder: Encoder,
}

impl Heading {
    /// Also prepares `row` for it.
    pub fn new(
        columns: Vec<Column>,
        row: &mut Row,
        encoder: Encoder,
        is_written: bool,
    ) -> Result<Self> {
        let style = &row.style;
        let separator = (style.quoting == Quoting::Leaf).then_some(style.separator);
        header::check_delimiters(&columns, separator, style.quote).map_err(|(error, _)| error)?;
        let mut line = String::new();
        if is_written && style.has_header {
            let unnamed = columns.iter().find_map(|column| {
                column.find(&|part| style.strict && check_draft_name(part).is_err())
            });
            unnamed.map_or(Ok(()), check_draft_name)?;
            line = print(&columns, style, false);
            header::check_spelling(&columns, &line, style.separator, style.quote)?;
            if style.guards {
                line = print(&columns, style, true);
            }
            encoder.check(line.as_bytes())?;
            line.push_str(style.line_ending.as_str());
        }
        let record = Place::record(&columns, style);
        row.prepare(&record);
        Ok(Self { columns, line, record, encoder })
    }

    pub fn prepare(&self, row: &mut Row) {
        row.prepare(&self.record);
    }

    /// Adds a record to the row's output, or nothing.
    #[inline(always)]
    pub fn write<T: Serialize + ?Sized>(&self, row: &mut Row, value: &T) -> Result<()> {
        let start = row.out.len();
        row.record(&self.record, value)?;
        match self.encoder.is_utf8() {
            true => Ok(()),
            false => self.encoder.check(&row.out[start..]).inspect_err(|_| row.out.truncate(start)),
        }
    }
}

fn print(columns: &[Column], style: &Style, with_guards: bool) -> String {
    let is_cell = style.quoting == Quoting::Cell;
    let cell = |(index, column): (usize, &Column)| {
        let guard =
            guard::needed(column.to_string().as_bytes(), false, b'.').filter(|_| with_guards);
        let guarded = guard.map(|guard| match guard {
            Guard::Apostrophe => Column {
                name: format!("'{}", column.name),
                spelling: format!("'{}", column.spelling()),
                ..column.clone()
            },
            Guard::Formula => Column::plain(format!("=\"{}\"", column.name)),
        });
        let is_risky_start = index == 0
            && (column.name.as_bytes().starts_with(&[style.comment])
                || (style.guards && column.name.starts_with("ID")));
        let extra = match (is_cell, guarded.is_some() || is_risky_start) {
            // With one column, nothing else in the header could show that its cells have quotes.
            (true, is_risky)
                if is_risky || columns.len() == 1 || style.quote_style.quotes_cells() =>
            {
                ExtraQuotes::All
            }
            (true, _) => ExtraQuotes::Nested,
            (false, true) => ExtraQuotes::Name,
            (false, false) => ExtraQuotes::None,
        };
        print_cell(guarded.as_ref().unwrap_or(column), style.separator, style.quote, extra)
    };
    let cells: Vec<String> = columns.iter().enumerate().map(cell).collect();
    cells.join(char::from(style.separator).encode_utf8(&mut [0; 4]))
}
