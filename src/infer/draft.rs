//! A header that may still grow.

use std::sync::Arc;

use super::absorb::absorb_record;
use crate::error::Result;
use crate::header::no_columns;
use crate::header::outline::Outline;
use crate::ser::heading::{Heading, Wording};
use crate::ser::replay::Replay;
use crate::ser::row::Row;
use crate::ser::style::Style;
use crate::ser::text_row::wrong_width;

/// The outline of the records so far, and the header that was last made from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    outline: Arc<Outline>,
    /// `None` while the records have shown no column.
    heading: Option<Arc<Heading>>,
    /// Whether the outline has grown since the heading was made.
    is_behind: bool,
    /// The number of fields in the rows that stand above, in a file with no header.
    width: Option<usize>,
}

impl Draft {
    /// Starts from the outline of a type.
    pub fn of(outline: Outline) -> Self {
        Self { outline: Arc::new(outline), is_behind: true, ..Self::default() }
    }

    /// Refuses records that need another number of columns.
    pub fn set_width(&mut self, width: usize) {
        self.width = Some(width);
    }

    /// Writes one value under a header of its own, with no header line. Gives the number of columns.
    pub fn write_alone(row: &mut Row, value: Replay<'_>) -> Result<usize> {
        let mut draft = Self::default();
        draft.widen(value, &row.style)?;
        draft.catch_up(&row.style)?;
        let heading = draft.heading.ok_or_else(no_columns)?;
        heading.write(row, &value).map(|()| heading.columns().len())
    }

    pub fn heading(&self) -> Option<&Arc<Heading>> {
        self.heading.as_ref()
    }

    pub(super) fn outline(&self) -> &Outline {
        &self.outline
    }

    /// Adds a record that fits the header as it is. It may still show what was in an empty field.
    pub(super) fn absorb_fitting(&mut self, record: Replay<'_>, style: &Style) -> Result<()> {
        absorb_record(Arc::make_mut(&mut self.outline), record, style.has_header)
    }

    /// Widens the outline, but not yet the header.
    pub(super) fn widen(&mut self, record: Replay<'_>, style: &Style) -> Result<()> {
        self.is_behind = true;
        self.absorb_fitting(record, style)
    }

    /// Makes the header that takes all records so far.
    pub fn catch_up(&mut self, style: &Style) -> Result<()> {
        if !self.is_behind {
            return Ok(());
        }
        let columns = self.outline.columns_spread_if(style.spread, &style.reserved())?;
        self.heading = match (columns.len(), self.width) {
            (0, _) => None,
            (count, Some(width)) if count != width => return Err(wrong_width(width, count)),
            _ => Some(Arc::new(Heading::new(columns, style, Wording::Explicit)?)),
        };
        self.is_behind = false;
        Ok(())
    }
}
