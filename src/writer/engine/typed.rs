//! The header from a type.

use std::sync::Arc;

use super::Engine;
use super::batch::not_repeatable;
use crate::error::{ErrorKind, Result};
use crate::header;
use crate::infer::Draft;
use crate::ser::heading::Heading;
use crate::ser::record::{Record, Recorded};
use crate::ser::recording::Recording;
use crate::ser::row::Fit;
use crate::ser::style::Style;
use crate::trace::{self, Traced, Tracer};

/// What the type tells of its header. The draft has a heading if that is all of it.
pub(super) fn draft(tracer: fn() -> Tracer<'static>, style: &Style) -> Result<Draft> {
    let Traced { outline, gap, has_presumed_scalar } = trace::outline(tracer());
    let mut draft = Draft::of(outline);
    if gap.is_none() && !has_presumed_scalar {
        draft.catch_up(style)?;
        draft.heading().ok_or_else(header::no_columns)?.check_text_columns(style)?;
    }
    Ok(draft)
}

impl Engine {
    /// A type may write fields that it does not read, so its own first record can widen its header.
    /// That is rare, so the record is first tried as it is.
    pub(super) fn take_first_of_type(
        &mut self,
        heading: Arc<Heading>,
        draft: Draft,
        value: &dyn Record,
    ) -> Result<()> {
        if self.verifier.is_on() {
            return self.hold_first(draft, value);
        }
        let start = self.row.output().len();
        self.row.set_fit(Fit::ByOwnNames);
        self.unfinished = Some(start);
        self.row.output_mut().extend_from_slice(heading.new_line());
        let Err((error, partial)) = heading.attempt(&mut self.row, value) else {
            self.unfinished = None;
            self.open(heading);
            return Ok(());
        };
        let (mut recording, number) = (Recording::default(), self.records);
        let outcome =
            if error.kind() == ErrorKind::Mismatch { recording.only(value) } else { Err(error) };
        let outcome = outcome.and_then(|replay| match heading.attempt(&mut self.row, &replay) {
            Err((_, again)) if again == partial => Ok(replay),
            _ => Err(not_repeatable()),
        });
        self.start()?;
        let replay = outcome.map_err(|error| error.in_record(number))?;
        self.hold_first(draft, &Recorded::new(replay, value.type_name()))
    }

    fn hold_first(&mut self, draft: Draft, value: &dyn Record) -> Result<()> {
        self.state = self.holding(draft, Some(0), false);
        self.row.set_fit(Fit::ByOwnNames);
        self.take(value)
    }
}
