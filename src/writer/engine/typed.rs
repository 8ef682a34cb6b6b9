//! The header from a type.

use std::cell::RefCell;
use std::collections::VecDeque;

use super::Engine;
use crate::error::Result;
use crate::header;
use crate::infer::Draft;
use crate::ser::record::Record;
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
    draft.heading().ok_or_else(header::no_columns)?.check_named_columns(style)?;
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
    pub(super) fn take_first_of_type(&mut self, draft: Draft, value: &dyn Record) -> Result<()> {
        self.state = self.holding(draft, Some(0), false);
        self.row.set_fit(Fit::ByOwnNames);
        self.take(value)
    }
}
