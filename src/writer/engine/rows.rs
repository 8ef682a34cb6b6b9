//! Rows that go by position, among records that go by name: titles, totals and copied records.

use std::sync::Arc;

use super::{Engine, State, given};
use crate::error::{Error, ErrorKind, Result};
use crate::header::grammar;
use crate::header::names::are_positions;
use crate::header::{Column, Header};
use crate::infer::Draft;
use crate::ser::heading::{Heading, Wording};
use crate::ser::recording::{Record, Recorded, Recording};
use crate::ser::replay::Replay;
use crate::ser::style::Style;
use crate::ser::text_row::TextRow;
use crate::writer::settings::{HeaderSource, Settings};

#[derive(Debug, Default)]
pub(super) struct Rows {
    cells: TextRow,
    /// Whether the header is a row of titles, under which no struct has been written yet.
    awaits_field_names: bool,
    /// In a file with no header, the columns of the rows that come before any record.
    numbered: Option<Box<Heading>>,
}

impl Rows {
    pub fn awaits_field_names(&self) -> bool {
        self.awaits_field_names
    }

    /// Under the titles `Town,Population`, the first struct `{ name, people }` gives each column a
    /// second name.
    pub fn bind_titles(&mut self, heading: &mut Arc<Heading>, record: Replay<'_>, style: &Style) {
        if !self.awaits_field_names {
            return;
        }
        self.awaits_field_names = record.is_row() != Some(false);
        let bound = record.field_names().and_then(|names| heading.by_position(&names, style));
        if let Some(bound) = bound {
            *heading = Arc::new(bound);
        }
    }
}

impl Engine {
    pub fn write_record(&mut self, cells: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<()> {
        self.rows.cells.fill(cells);
        self.write_cells()
    }

    fn write_cells(&mut self) -> Result<()> {
        self.start()?;
        match (&mut self.state, &self.settings.source) {
            (State::Open(_), _) => {}
            (State::Holding(held), _) if held.is_empty() && held.heading().is_none() => {
                return match self.row.style.has_header {
                    true => self.take_titles(),
                    false => self.write_numbered(),
                };
            }
            (state, source) => {
                if let (State::Ready(heading, _), HeaderSource::Given(header)) = (state, source) {
                    *heading = given(header, &self.row.style, Wording::AsGiven)?;
                }
                self.commit(true)?;
                self.start()?;
            }
        }
        self.records += 1;
        let State::Open(heading) = &self.state else { return Ok(()) };
        let outcome = heading.write_text(&mut self.row, &self.rows.cells);
        outcome.map_err(|error| error.in_record(self.records))
    }

    /// Makes the row the header. On an error, the writer stays as it was.
    fn take_titles(&mut self) -> Result<()> {
        if !matches!(self.settings.source, HeaderSource::Values) {
            let cause =
                "the type does not tell its whole header, so the row has no columns to go under";
            let remedy = "give the writer a `Header`, or drop `for_type` if the row is the header";
            return Err(Error::new(ErrorKind::Header, cause).with_remedy(remedy));
        }
        let titles = &self.rows.cells;
        let mut columns = Vec::new();
        for title in titles.cells() {
            columns.push(match title? {
                "" if titles.has_text() => Column::unnamed(),
                title => grammar::title(title),
            });
        }
        let header = Header::new(columns, self.row.style.separator);
        let settings =
            Settings { source: HeaderSource::Titles(header.clone()), ..self.settings.clone() };
        let style = settings.style()?;
        let heading = given(&header, &style, Wording::AsGiven)?;
        self.row.out.extend_from_slice(heading.new_line());
        self.row.style = style;
        (self.settings, self.rows.awaits_field_names) = (settings, true);
        self.open(heading);
        Ok(())
    }

    /// Writes a row before any record in a file with no header line. Later records need as many
    /// columns, but may have any shape.
    fn write_numbered(&mut self) -> Result<()> {
        self.records += 1;
        let heading = match &mut self.rows.numbered {
            Some(heading) => heading,
            none => {
                let columns = Column::numbered(self.rows.cells.len());
                none.insert(Box::new(Heading::new(columns, &self.row.style, Wording::Explicit)?))
            }
        };
        if let State::Holding(held) = &mut self.state {
            held.set_width(heading.columns().len());
        }
        let outcome = heading.write_text(&mut self.row, &self.rows.cells);
        outcome.map_err(|error| error.in_record(self.records))
    }

    /// Takes a row after structs, or a struct after rows, while the header may still grow.
    pub(super) fn take_other_kind(&mut self, record: Recorded<'_>) -> Result<()> {
        let State::Holding(held) = &mut self.state else { return Ok(()) };
        let is_row = record.value.is_row() == Some(true);
        if held.is_empty() {
            let width = Draft::write_alone(&mut self.row, record.value);
            held.set_width(width.map_err(|error| error.in_record(self.records))?);
            return Ok(());
        }
        match held.titles().filter(|_| !is_row && self.row.style.has_header) {
            Some((titles, start)) => {
                self.rows.cells.fill(titles);
                let held_row = self.row.out.split_off(start);
                self.take_titles().inspect_err(|_| self.row.out.extend(held_row))?;
            }
            None => {
                self.commit(false)?;
                self.start()?;
                if !is_row {
                    self.start_anew();
                }
            }
        }
        self.take(&record)
    }

    /// With no header line, structs can have other columns than the rows above them.
    fn start_anew(&mut self) {
        let State::Open(heading) = &self.state else { return };
        let mut draft = Draft::default();
        draft.set_width(heading.columns().len());
        self.state = self.holding(draft, self.settings.header_wait, false);
    }

    /// Whether the columns are those of rows, in a file where structs may still follow.
    pub(super) fn may_start_anew(&self) -> bool {
        let is_numbered =
            |heading: &Heading| are_positions(heading.columns().iter().map(Column::name));
        matches!((&self.state, &self.settings.source), (State::Open(heading), HeaderSource::Values)
            if !self.row.style.has_header && is_numbered(heading))
    }

    /// Gives the error of a record under the final header, unless it is a struct after rows in a
    /// file with no header line. Such a struct has failed at its first name, before any of its
    /// values was used up, so it can be written again under columns of its own.
    #[cold]
    pub(super) fn recover(&mut self, value: &dyn Record, error: Error) -> Result<()> {
        if error.kind() == ErrorKind::Mismatch && self.may_start_anew() {
            let mut recording = Recording::new(self.verifier.is_on());
            let first_name = |it: &Recorded<'_>| {
                it.value.field_names().is_some_and(|names| names.first().copied() == error.path())
            };
            if let Some(record) = recording.only(value).ok().filter(first_name) {
                self.start_anew();
                return self.take(&record);
            }
        }
        Err(self.explain(error))
    }
}
