//! Going over a file to see which of its cells a type refuses. No value is kept.

use std::io;

use serde::Deserialize;

use super::engine::{Engine, Purpose, Reading};
use super::settings::Settings;
use super::source::Source;
use crate::bind::Usage;
use crate::error::{Error, Result};
use crate::header::Column;

/// A record's type, for code that is compiled only once.
#[derive(Clone, Copy)]
pub(crate) struct RecordType<'de> {
    purpose: &'de Purpose<'de>,
    read: fn(&mut Reading<'de, '_>) -> Result<()>,
}

impl<'de> RecordType<'de> {
    pub fn of<T: Deserialize<'de>>() -> Self {
        Self { purpose: Purpose::of::<T>(), read: |reading| reading.value::<T>().map(drop) }
    }
}

pub(crate) struct Trial<'de> {
    source: Source<'de, io::Empty>,
    record_type: RecordType<'de>,
    /// The input's text, as far as values can borrow from it.
    lasting: &'de str,
    bom_length: usize,
}

/// A cell, or an item or component of a nested one.
pub(crate) struct Cell<'t> {
    pub column: usize,
    pub text: &'t str,
}

/// The errors of one record, in the order of its cells.
#[derive(Default)]
pub(crate) struct Refusals(Vec<Option<Error>>);

impl Refusals {
    /// The error for the cell that is at `index` in [`Trial::cells`].
    pub fn of(&self, index: usize) -> Option<&Error> {
        self.0.get(index)?.as_ref()
    }
}

impl<'de> Trial<'de> {
    pub fn new(settings: Settings, bytes: &'de [u8], record_type: RecordType<'de>) -> Result<Self> {
        let mut engine = Engine::new(Settings { all_errors: true, ..settings });
        let lasting = engine.input.take_slice(bytes, None)?;
        let bom_length = engine.position().byte as usize;
        Ok(Self { source: Source::new(engine, io::empty()), record_type, lasting, bom_length })
    }

    /// Goes to the next record that can be cut into its cells, and tells whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            match self.source.next_record(self.record_type.purpose) {
                Err(error) if !error.is_fatal() => {}
                outcome => return outcome,
            }
        }
    }

    /// Runs the type on the record in hand.
    pub fn refusals(&mut self) -> Result<Refusals> {
        let engine = &mut self.source.engine;
        let header =
            engine.head.as_ref().map_or("", |it| it.text_in(self.lasting, self.bom_length));
        let current = engine.current()?;
        let lent = current.text_in(self.lasting, header);
        let outcome = (self.record_type.read)(&mut current.reading(self.record_type.purpose, lent));
        let mut first = match outcome {
            Ok(()) => return Ok(Refusals::default()),
            Err(error) if error.is_fatal() => return Err(error),
            Err(error) => error,
        };
        let mut errors = first.take_others();
        errors.push(first);
        let mut by_cell = Vec::new();
        for error in errors {
            if let Some(spot) = error.spot().filter(|spot| !spot.is_left_out) {
                by_cell.resize(by_cell.len().max(spot.leaf + 1), None);
                by_cell[spot.leaf] = Some(error);
            }
        }
        Ok(Refusals(by_cell))
    }

    /// The cells of the record in hand.
    pub fn cells(&self) -> Vec<Cell<'_>> {
        let engine = &self.source.engine;
        let Some(body) = &engine.body else { return Vec::new() };
        let (tape, record) = (&body.scanner.tape, engine.input.from(engine.progress.start.index));
        let (mut cells, mut column) = (Vec::with_capacity(tape.leaves.len()), 0);
        for &leaf in &tape.leaves {
            let text = if leaf.is_textless() { "" } else { tape.text(record, leaf) };
            cells.push(Cell { column, text });
            column += usize::from(leaf.ends_field());
        }
        cells
    }

    /// Whether the input ends in the record in hand, with neither a line end nor a closing quote. Its
    /// last cell may then be the start of a longer one.
    pub fn may_be_cut_short(&self) -> bool {
        let engine = &self.source.engine;
        let text = engine.input.from(engine.progress.start.index);
        text.len() == engine.progress.length && !text.ends_with(char::from(engine.settings.quote))
    }

    /// The header's columns and what the type does with them, once [`Self::advance`] has been called.
    /// `None` for a file with nothing in it.
    pub fn columns(&self) -> Option<(&[Column], Usage)> {
        let setup = &self.source.engine.body.as_ref()?.setup;
        Some((setup.header.columns(), setup.plan.usage()))
    }
}
