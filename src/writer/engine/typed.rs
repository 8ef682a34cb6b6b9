//! The header from a type.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use super::batch::not_repeatable;
use super::{Engine, State};
use crate::error::{ErrorKind, Result};
use crate::header;
use crate::infer::Draft;
use crate::ser::heading::Heading;
use crate::ser::record::{Record, Recorded};
use crate::ser::recording::Recording;
use crate::ser::row::Fit;
use crate::ser::style::Style;
use crate::trace::{self, Traced, Tracer};

type Trace = fn() -> Tracer<'static>;

/// How many headers a thread keeps.
const KEPT: usize = 16;

thread_local! {
    /// The last headers of types, since making one costs as much as writing fifty records.
    static RECENT: RefCell<VecDeque<(Trace, Style, Draft)>> = const { RefCell::new(VecDeque::new()) };
}

/// What the type tells of its header. The draft has a heading if that is all of it.
pub(super) fn draft(trace: Trace, style: &Style) -> Result<Draft> {
    let is_same = |it: &&(Trace, Style, _)| std::ptr::fn_addr_eq(it.0, trace) && it.1 == *style;
    let known = RECENT.try_with(|recent| Some(recent.borrow().iter().find(is_same)?.2.clone()));
    if let Ok(Some(draft)) = known {
        return Ok(draft);
    }
    let Traced { outline, gap, has_presumed_scalar, is_fixed } = trace::outline(trace());
    let mut draft = Draft::of(outline);
    if gap.is_some() || has_presumed_scalar {
        return Ok(draft);
    }
    draft.catch_up(style)?;
    draft.heading().ok_or_else(header::no_columns)?.check_text_columns(style)?;
    if is_fixed {
        // While its thread exits, nothing is kept.
        let _ = RECENT.try_with(|recent| {
            let mut recent = recent.borrow_mut();
            recent.truncate(KEPT - 1);
            recent.push_front((trace, style.clone(), draft.clone()));
        });
    }
    Ok(draft)
}

impl Engine {
    /// A type may write fields that it does not read, so its own first record can widen its header.
    /// It is recorded for that, unless the header has fitted the first record of another writer.
    pub(super) fn take_first_of_type(
        &mut self,
        heading: Arc<Heading>,
        draft: Draft,
        value: &dyn Record,
    ) -> Result<()> {
        if self.verifier.is_on() || !heading.has_fitted() {
            self.hold_first(draft, value)?;
            if matches!(&self.state, State::Open(open) if Arc::ptr_eq(open, &heading)) {
                heading.note_fit();
            }
            return Ok(());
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
