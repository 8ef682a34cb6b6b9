//! The header from a type.

use crate::error::Result;
use crate::header;
use crate::infer::Draft;
use crate::ser::style::Style;
use crate::trace::{self, Traced, Tracer};

/// What the type tells of its header. The draft has a heading if that is all of it.
pub(super) fn draft(tracer: fn() -> Tracer, style: &Style) -> Result<Draft> {
    let Traced { outline, gap, has_presumed_scalar } = trace::outline(&mut tracer());
    let mut draft = Draft::of(outline);
    if gap.is_none() && !has_presumed_scalar {
        draft.catch_up(style)?;
        draft.heading().ok_or_else(header::no_columns)?.check_text_columns(style)?;
    }
    Ok(draft)
}
