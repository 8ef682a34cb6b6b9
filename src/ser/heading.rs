//! A header that has been checked for writing, and its line.

use super::emit::Emit;
use super::recording::Record;
use super::row::{Row, check_leaves, needs_quotes};
use super::style::Style;
use super::target::{Target, paths_below};
use super::text_row::TextRow;
use crate::error::{Remedy, Result, Setting, quoted};
use crate::header::grammar::check_draft_name;
use crate::header::line;
use crate::header::{self, Column};
use crate::quotes::NO_QUOTE;
use crate::syntax::dialect::{Quoting, bad_setting};
use crate::syntax::guard::{self, Live};

/// What the header line is made from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wording<'a> {
    /// Each delimiter is spelled out: `geo^(lat^lon)`.
    Explicit,
    /// Each column keeps its spelling. A title such as `area(m^2)` only looks like a declaration,
    /// and must not become `area^(m^2)`.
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
    record: Target,
}

impl Heading {
    pub fn new(columns: Vec<Column>, style: &Style, wording: Wording<'_>) -> Result<Self> {
        if columns.is_empty() {
            return Err(header::no_columns());
        }
        let has_cells = style.quotes_nested_cells && columns.iter().any(Column::is_nested);
        let quoting = if has_cells { Quoting::Cell } else { style.quoting };
        let separator = (quoting != Quoting::Cell).then_some(style.separator);
        header::check_delimiters(&columns, separator, style.quote).map_err(|bad| bad.error)?;
        let record = Target::record(&columns, style, quoting);
        let is_in_file = matches!(wording, Wording::InFile(_));
        let mut heading = Self { columns, line: String::new(), is_in_file, record };
        heading.line = match wording {
            _ if !style.has_header => String::new(),
            Wording::InFile(line) => format!("{line}\n"),
            _ => heading.checked_line(style, wording)? + style.line_ending.as_str(),
        };
        Ok(heading)
    }

    /// The same header line, with each field of `names` bound to the column at its position. `None`
    /// if the names find their columns as it is, or if a position contradicts a name.
    pub fn by_position(&self, names: &[&str], style: &Style) -> Option<Self> {
        if names.len() != self.columns.len() {
            return None;
        }
        let (mut columns, mut are_all_found) = (Vec::new(), true);
        for (at, &name) in names.iter().enumerate() {
            match self.record.find(name, true) {
                Some(found) if found.target.is_group() || found.target.index == at => {}
                Some(_) => return None,
                None => are_all_found = false,
            }
            columns.push(self.columns[at].clone().with_aliases(vec![name.to_owned()]));
        }
        (!are_all_found).then(|| Self {
            record: Target::record(&columns, style, self.quoting()),
            columns,
            line: self.line.clone(),
            ..*self
        })
    }

    /// Refuses a name in `as_text` or `as_number` that the header lacks, which is likely a slip.
    pub fn check_named_columns(&self, style: &Style) -> Result<()> {
        let check = |names: &[String], setting, purpose: &str, is_deep| {
            let Some(name) = names.iter().find(|name| !has_path(&self.columns, name, is_deep))
            else {
                return Ok(());
            };
            let remedy = Remedy::new("give ").setting(Setting::bare(setting));
            Err(bad_setting(
                format!("the header has no column {} {purpose}", quoted(name)),
                remedy.text(" the names as the header has them"),
            ))
        };
        // A guard is for a whole cell, so of a path in `as_text` only the column has to exist.
        check(&style.as_text, "as_text", "to keep as text", false)?;
        check(&style.as_number, "as_number", "for numbers", true)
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

    /// Adds a record to the row's output. On an error it adds nothing.
    #[inline]
    pub fn write(&self, row: &mut Row, value: &dyn Record) -> Result<()> {
        let start = row.begin_record();
        let outcome = value.emit(Emit::new(row, &self.record));
        finish(outcome.and_then(|()| row.end_record(&self.record, start)), row, start)
    }

    /// The same for a row of text.
    pub fn write_text(&self, row: &mut Row, cells: &TextRow) -> Result<()> {
        let start = row.out.len();
        finish(row.text_record(&self.record, cells), row, start)
    }
}

/// Takes back the record from `start` on if it has failed, or if the encoding lacks a character of it.
#[inline]
fn finish(outcome: Result<()>, row: &mut Row, start: usize) -> Result<()> {
    (outcome.and_then(|()| row.style.encoder.check(&row.out[start..])))
        .inspect_err(|_| row.take_back(start))
}

/// Whether a path leads to one of the columns, and with `is_deep` also to a component in it. A
/// column whose values have all been empty shows no components, and takes any path.
fn has_path(columns: &[Column], path: &String, is_deep: bool) -> bool {
    columns.iter().any(|column| {
        paths_below(std::slice::from_ref(path), column).first().is_some_and(|rest| {
            !is_deep || column.components().is_empty() || has_path(column.components(), rest, true)
        })
    })
}

/// Making the header line.
impl Heading {
    fn checked_line(&self, style: &Style, wording: Wording<'_>) -> Result<String> {
        let (columns, quoting) = (self.columns(), self.quoting());
        if style.strict {
            let is_bad = |part: &Column| check_draft_name(part).is_err();
            header::find(columns, &is_bad).map_or(Ok(()), check_draft_name)?;
        }
        // The line is checked as the default reader would parse it, without guards and escapes.
        let plain = Style { escape: None, ..style.clone() };
        let mut line = self.print(&plain, Wording::Explicit, false)?;
        if quoting == Quoting::Off {
            self.check_bare_names(style, &line)?;
        }
        let quote = if quoting == Quoting::Off { NO_QUOTE } else { style.quote };
        header::check_spelling(columns, &line, style.separator, quote)?;
        if style.guards || style.escape.is_some() || wording != Wording::Explicit {
            line = self.print(style, wording, style.guards)?;
        }
        style.encoder.check(line.as_bytes()).map(|()| line)
    }

    /// With quoting off, refuses a name that would need quotes.
    fn check_bare_names(&self, style: &Style, line: &str) -> Result<()> {
        let is_special = |byte| [style.separator, b'\r', b'\n'].contains(&byte);
        let is_blank = line.bytes().all(|byte| b" ,;|\t".contains(&byte));
        let is_risky = is_blank
            || style.is_like_signature(line.as_bytes())
            || style.is_like_comment(line.as_bytes()[0]);
        match self.columns.iter().find(|it| is_risky || it.name().bytes().any(is_special)) {
            Some(column) => Err(needs_quotes(&format!("the name {}", quoted(column.name())))),
            None => Ok(()),
        }
    }

    fn print(&self, style: &Style, wording: Wording<'_>, has_guards: bool) -> Result<String> {
        let mut line = String::new();
        for (index, column) in self.columns.iter().enumerate() {
            let shape = match column.spelling().strip_prefix(column.name()) {
                Some(shape) if wording == Wording::AsGiven && !shape.is_empty() => shape.to_owned(),
                _ => column.shape(),
            };
            let cell = self.cell(style, index, &shape, has_guards);
            if has_guards && self.quoting() == Quoting::Leaf && column.is_nested() {
                check_leaves(cell.as_bytes(), style.separator)
                    .map_err(|error| error.within_field(column.name()))?;
            }
            if index > 0 {
                line.push(char::from(style.separator));
            }
            line.push_str(&cell);
        }
        Ok(line)
    }

    fn cell(&self, style: &Style, index: usize, shape: &str, has_guards: bool) -> String {
        let (quotes, column) = (style.quotes(), &self.columns[index]);
        let name = column.name();
        let whole = format!("{name}{shape}");
        if self.quoting() == Quoting::Off || column.is_unnamed() {
            return whole;
        }
        // A spreadsheet saves a name such as `2024` unchanged, so digits alone need no guard.
        let is_digits = whole.bytes().all(|byte| byte.is_ascii_digit());
        let live = if is_digits { Live::Numbers { decimal_mark: b'.' } } else { Live::Nothing };
        let guard = if has_guards { guard::needed(whole.as_bytes(), live) } else { None };
        let is_risky_start = index == 0
            && (name.as_bytes().starts_with(&[style.comment_mark()])
                || (style.guards && name.starts_with("ID")));
        let is_cell = self.quoting() == Quoting::Cell;
        // A reader tells cell quoting from quotes in the header that leaf quoting would not have.
        let shows_cells =
            column.is_nested() || self.columns.len() == 1 || style.quote_style.quotes_cells();
        let (inside, outside) = if is_cell { (&*whole, "") } else { (name, shape) };
        let has_quotes = is_risky_start
            || (is_cell && shows_cells)
            || line::needs_quotes(inside, style.separator, style.quote);
        match guard {
            Some(guard) => quotes.around(&format!("{}{inside}", char::from(guard))) + outside,
            None if has_quotes => quotes.around(inside) + outside,
            None => whole,
        }
    }
}
