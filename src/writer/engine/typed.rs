//! The header from a type.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use super::Engine;
use crate::error::Result;
use crate::header;
use crate::infer::Draft;
use crate::ser::heading::Heading;
use crate::ser::recording::{Record, Recording};
use crate::ser::row::Fit;
use crate::ser::style::Style;
use crate::trace::{self, Traced, Tracer};

type Trace = fn() -> Tracer<'static>;

/// The header of a type under some settings. It holds nothing that a record has shown.
struct KeptHeader {
    trace: Trace,
    style: Style,
    draft: Draft,
}

/// How many headers a thread keeps.
const KEPT: usize = 16;

thread_local! {
    /// The last headers of types, since making one costs as much as writing fifty records.
    static RECENT: RefCell<VecDeque<KeptHeader>> = const { RefCell::new(VecDeque::new()) };
}

/// What the type tells of its header. The draft has a heading if that is all of it.
pub(super) fn draft(trace: Trace, style: &Style) -> Result<Draft> {
    let is_same = |it: &&KeptHeader| std::ptr::fn_addr_eq(it.trace, trace) && it.style == *style;
    let known = RECENT.try_with(|recent| Some(recent.borrow().iter().find(is_same)?.draft.clone()));
    if let Ok(Some(draft)) = known {
        return Ok(draft);
    }
    let Traced { outline, gap, has_presumed_scalar, is_fixed } = trace::outline(trace());
    let mut draft = Draft::of(outline);
    if gap.is_some() || has_presumed_scalar {
        return Ok(draft);
    }
    draft.catch_up(style)?;
    draft.heading().ok_or_else(header::no_columns)?.check_named_columns(style)?;
    if is_fixed {
        // This fails while the thread exits, and then there is no use in keeping anything.
        let _ = RECENT.try_with(|recent| {
            let mut recent = recent.borrow_mut();
            recent.truncate(KEPT - 1);
            recent.push_front(KeptHeader { trace, style: style.clone(), draft: draft.clone() });
        });
    }
    Ok(draft)
}

impl Engine {
    /// A type may write fields that it does not read, so its own first record can widen its header.
    /// That record is recorded, since some values can be serialized only once.
    pub(super) fn take_first_of_type(
        &mut self,
        heading: Arc<Heading>,
        draft: Draft,
        value: &dyn Record,
    ) -> Result<()> {
        let mut recording = Recording::new(self.verifier.is_on());
        let record = recording.only(value).map_err(|error| error.in_record(self.records))?;
        // Mostly the record fits, and then nothing has to be held.
        self.row.fit = Fit::ByOwnNames;
        let start = self.row.out.len();
        self.row.out.extend_from_slice(heading.new_line());
        if !self.verifier.is_on() && heading.write(&mut self.row, &record).is_ok() {
            self.open(heading);
            return Ok(());
        }
        self.row.take_back(start);
        self.state = self.holding(draft, Some(0), false);
        self.row.fit = Fit::ByOwnNames;
        self.take(&record)
    }
}
