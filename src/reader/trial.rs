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
    engine: Engine<'de>,
    record_type: RecordType<'de>,
}

/// A cell, or an item or component of a nested one.
pub(crate) struct Cell<'t> {
    pub column: usize,
    pub text: &'t str,
    /// The type's error for it.
    pub refusal: Option<Error>,
    /// Whether the input ends in this cell, with neither a line end nor a closing quote. It may then be
    /// the start of a longer one.
    pub may_be_cut_short: bool,
}

impl<'de> Trial<'de> {
    pub fn new(settings: Settings, bytes: &'de [u8], record_type: RecordType<'de>) -> Result<Self> {
        let mut engine = Engine::new(Settings { all_errors: true, ..settings });
        engine.input.take_slice(bytes, None)?;
        Ok(Self { engine, record_type })
    }

    /// Goes to the next record that can be cut into its cells, and tells whether there is one.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            match Source::new(io::empty()).next(&mut self.engine, self.record_type.purpose) {
                Err(error) if !error.is_fatal() => {}
                outcome => return outcome.map(|record| record.is_some()),
            }
        }
    }

    /// Runs the type on the record in hand, and gives its cells.
    pub fn cells(&mut self) -> Result<Vec<Cell<'_>>> {
        let errors = self.errors()?;
        let engine = &self.engine;
        let Some(body) = &engine.body else { return Ok(Vec::new()) };
        let (tape, record) = (&body.scanner.tape, engine.input.from(engine.progress.start));
        let (mut cells, mut column) = (Vec::with_capacity(tape.leaves.len()), 0);
        for &leaf in &tape.leaves {
            let text = if leaf.is_textless() { "" } else { tape.text(record, leaf) };
            cells.push(Cell { column, text, refusal: None, may_be_cut_short: false });
            column += usize::from(leaf.ends_field());
        }
        if let Some(last) = cells.last_mut() {
            last.may_be_cut_short = record.len() == engine.progress.length
                && !record.ends_with(char::from(engine.settings.quote));
        }
        for error in errors {
            let spot = error.spot().filter(|spot| !spot.is_left_out);
            if let Some(cell) = spot.and_then(|spot| cells.get_mut(spot.leaf)) {
                cell.refusal = Some(error);
            }
        }
        Ok(cells)
    }

    fn errors(&mut self) -> Result<Vec<Error>> {
        let RecordType { purpose, read } = self.record_type;
        let Some(current) = self.engine.current() else { return Ok(Vec::new()) };
        match read(&mut current.lent_by_slice(purpose)) {
            Ok(()) => Ok(Vec::new()),
            Err(error) if error.is_fatal() => Err(error),
            Err(mut first) => Ok([first.take_others(), vec![first]].concat()),
        }
    }

    /// The line and the byte at which the record in hand starts.
    pub fn record_start(&self) -> (u64, u64) {
        let start = self.engine.progress.start;
        (start.line, start.byte)
    }

    /// The header's columns and what the type does with them, once [`Self::advance`] has been called.
    /// `None` for a file with nothing in it.
    pub fn columns(&self) -> Option<(&[Column], Usage)> {
        let setup = &self.engine.body.as_ref()?.setup;
        Some((setup.header.columns(), setup.plan.usage()))
    }
}
