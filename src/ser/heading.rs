//! A header that has been checked for writing, and its line.

use super::leaf::needs_quotes;
use super::place::Place;
use super::record::Record;
use super::row::Row;
use super::style::Style;
use super::text_row::TextRow;
use crate::error::{Remedy, Result, Setting, quoted};
use crate::header::grammar::check_draft_name;
use crate::header::line::{ExtraQuotes, NO_QUOTE, print_cell};
use crate::header::outline::Outline;
use crate::header::{self, Column};
use crate::syntax::dialect::{Quoting, bad_setting};
use crate::syntax::guard::{self, Live};

/// What the header line is made from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wording<'a> {
    /// Each delimiter is spelled out: `geo^(lat^lon)`.
    Explicit,
    /// Each column keeps its spelling, as it may only look like a declaration: `area(m^2)`.
    AsGiven,
    /// The file has this line already.
    InFile(&'a str),
}

#[derive(Debug)]
pub(crate) struct Heading {
    columns: Vec<Column>,
    /// With its line end; empty if the file has no header.
    line: String,
    is_in_file: bool,
    record: Place,
}

/// The columns for records of this outline.
pub(crate) fn columns_of(outline: &Outline, style: &Style) -> Result<Vec<Column>> {
    match style.spread {
        true => outline.spread_columns(&style.reserved()),
        false => outline.columns(&style.reserved()),
    }
}

impl Heading {
    pub fn new(columns: Vec<Column>, style: &Style, wording: Wording<'_>) -> Result<Self> {
        if columns.is_empty() {
            return Err(header::no_columns());
        }
        let quoting = quoting_for(&columns, style)?;
        let separator = (quoting != Quoting::Cell).then_some(style.separator);
        header::check_delimiters(&columns, separator, style.quote).map_err(|(error, _)| error)?;
        let line = match wording {
            _ if !style.has_header => String::new(),
            Wording::InFile(line) => format!("{line}\n"),
            _ => {
                let printer = Printer { columns: &columns, style, quoting };
                printer.checked_line(wording)? + style.line_ending.as_str()
            }
        };
        Ok(Self {
            record: Place::record(&columns, style, quoting),
            columns,
            line,
            is_in_file: matches!(wording, Wording::InFile(_)),
        })
    }

    /// The same header line, with each field of `names` bound to the column at its position. `None`
    /// if the names find their columns as it is, or if a position contradicts a name.
    pub fn by_position(&self, names: &[&str], style: &Style) -> Option<Self> {
        let found: Vec<_> = names.iter().map(|name| self.record.find(name, true)).collect();
        let is_elsewhere = |at: usize| found[at].is_some_and(|it| it.place.index != at);
        if found.iter().all(Option::is_some)
            || names.len() != self.columns.len()
            || (0..names.len()).any(is_elsewhere)
        {
            return None;
        }
        let mut columns = self.columns.clone();
        columns
            .iter_mut()
            .zip(names)
            .for_each(|(column, &name)| column.aliases = vec![name.into()]);
        let record = Place::record(&columns, style, self.quoting());
        Some(Self { columns, record, line: self.line.clone(), ..*self })
    }

    /// Refuses a name in `as_text` that guards nothing, which is likely a slip.
    pub fn check_text_columns(&self, style: &Style) -> Result<()> {
        let is_unknown = |name: &&String| !self.columns.iter().any(|it| it.is_or_holds(name));
        style.as_text.iter().find(is_unknown).map_or(Ok(()), |name| {
            let cause = format!("the header has no column {} to keep as text", quoted(name));
            Err(bad_setting(
                cause,
                Remedy::new("give ")
                    .setting(Setting::bare("as_text"))
                    .text(" the names as the header has them"),
            ))
        })
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub fn quoting(&self) -> Quoting {
        self.record.quoting
    }

    /// The line that a reader finds above the records.
    pub fn line(&self) -> &str {
        &self.line
    }

    /// The line, if it has yet to be written.
    pub fn new_line(&self) -> &[u8] {
        if self.is_in_file { &[] } else { self.line.as_bytes() }
    }

    /// The number of columns, items and components.
    pub fn size(&self) -> usize {
        self.record.count()
    }

    /// Adds a record to the row's output, or nothing.
    #[inline]
    pub fn write(&self, row: &mut Row, value: &dyn Record) -> Result<()> {
        let start = row.out.len();
        match row.record(&self.record, value) {
            Ok(()) if row.style.encoder.is_utf8() => Ok(()),
            outcome => self.finish(row, start, outcome),
        }
    }

    /// The same for a row of text.
    pub fn write_text(&self, row: &mut Row, cells: &TextRow) -> Result<()> {
        let start = row.out.len();
        let outcome = row.text_record(&self.record, cells);
        self.finish(row, start, outcome)
    }

    #[inline(never)]
    fn finish(&self, row: &mut Row, start: usize, outcome: Result<()>) -> Result<()> {
        (outcome.and_then(|()| row.style.encoder.check(&row.out[start..])))
            .inspect_err(|_| row.take_back(start))
    }
}

/// Under leaf quoting, `["a", "b,=1+9"]` is `a~"b,=1+9"`, which a spreadsheet cuts at the comma.
fn quoting_for(columns: &[Column], style: &Style) -> Result<Quoting> {
    match columns.iter().find(|column| column.is_nested()) {
        Some(_) if style.quotes_nested_cells => Ok(Quoting::Cell),
        Some(column) if style.guards && style.quoting != Quoting::Cell => {
            let cause = format!(
                "guards cannot hold in the nested column {} under leaf quoting, whose quotes a \
                 spreadsheet does not know",
                quoted(column.name())
            );
            Err(bad_setting(
                cause,
                Remedy::new("write a file with ")
                    .setting(Setting::quoting("Cell"))
                    .text(", and read it with that too"),
            ))
        }
        _ => Ok(style.quoting),
    }
}

struct Printer<'a> {
    columns: &'a [Column],
    style: &'a Style,
    quoting: Quoting,
}

impl Printer<'_> {
    fn checked_line(&self, wording: Wording<'_>) -> Result<String> {
        let Self { columns, style, quoting } = *self;
        if style.strict {
            let is_bad = |part: &Column| check_draft_name(part).is_err();
            columns.iter().find_map(|it| it.find(&is_bad)).map_or(Ok(()), check_draft_name)?;
        }
        let line = self.line(|index, column| self.cell(index, column, &column.shape(), false));
        if quoting == Quoting::Off {
            self.check_bare_names(&line)?;
        }
        let quote = if quoting == Quoting::Off { NO_QUOTE } else { style.quote };
        header::check_spelling(columns, &line, style.separator, quote)?;
        let is_final = !style.guards && style.escape.is_none() && wording == Wording::Explicit;
        let finished = |index, column: &Column| match column
            .spelling()
            .strip_prefix(column.name())
            .filter(|it| !it.is_empty())
        {
            Some(shape) if wording == Wording::AsGiven => self.cell(index, column, shape, true),
            _ => self.cell(index, column, &column.shape(), true),
        };
        let line = if is_final { line } else { self.line(finished) };
        style.encoder.check(line.as_bytes()).map(|()| line)
    }

    fn check_bare_names(&self, line: &str) -> Result<()> {
        let Self { columns, style, .. } = *self;
        let is_special = |byte| [style.separator, b'\r', b'\n'].contains(&byte);
        let is_blank = line.bytes().all(|byte| b" ,;|\t".contains(&byte));
        let is_risky = is_blank
            || style.is_like_signature(line.as_bytes())
            || style.is_like_comment(line.as_bytes()[0]);
        let bad = columns.iter().find(|column| is_risky || column.name().bytes().any(is_special));
        bad.map_or(Ok(()), |column| {
            Err(needs_quotes(&format!("the name {}", quoted(column.name()))))
        })
    }

    fn line(&self, cell: impl Fn(usize, &Column) -> String) -> String {
        let cells: Vec<String> = (0..).zip(self.columns).map(|(at, it)| cell(at, it)).collect();
        cells.join(char::from(self.style.separator).encode_utf8(&mut [0; 4]))
    }

    /// With `is_final`, guards and escapes are added.
    fn cell(&self, index: usize, column: &Column, shape: &str, is_final: bool) -> String {
        let (style, name) = (self.style, column.name());
        let whole = format!("{name}{shape}");
        if self.quoting == Quoting::Off || column.is_unnamed {
            return whole;
        }
        // A name is text, but a year or a tuple's position comes back as it is.
        let is_digits = whole.bytes().all(|byte| byte.is_ascii_digit());
        let live = if is_digits { Live::Numbers { decimal_mark: b'.' } } else { Live::Nothing };
        let guard =
            (is_final && style.guards).then(|| guard::needed(whole.as_bytes(), live)).flatten();
        let is_risky_start = index == 0
            && (name.as_bytes().starts_with(&[style.comment_mark()])
                || (style.guards && name.starts_with("ID")));
        let is_cell = self.quoting == Quoting::Cell;
        // With one column, nothing else in the header could show that its cells have quotes.
        let shows_cells =
            column.is_nested() || self.columns.len() == 1 || style.quote_style.quotes_cells();
        let has_quotes = guard.is_some() || is_risky_start || (is_cell && shows_cells);
        let extra = if has_quotes { ExtraQuotes::All } else { ExtraQuotes::None };
        let (inside, outside) = if is_cell { (&*whole, "") } else { (name, shape) };
        let inside = String::from_iter(guard.map(char::from)) + inside;
        let cell = print_cell(&Column::plain(&inside), style.separator, style.quote, extra);
        let mut cell = cell.into_bytes();
        if is_final && cell.len() > inside.len() {
            cell.clear();
            style.quotes().push(&mut cell, None, inside.as_bytes());
        }
        String::from_utf8_lossy(&cell).into_owned() + outside
    }
}
