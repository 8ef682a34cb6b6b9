//! A level that the header has around a value, although the value itself has no such level.

use super::row::{FirstSlot, Row};
use super::target::Target;
use crate::error::Result;
use crate::header::layout::{Idiom, Shape};
use crate::header::names::Form;

/// Leads from the target that a value was given to the one that takes its form.
///
/// | The value | is given | and goes to |
/// |---|---|---|
/// | a list | the alternatives `v^(_value^_list[;])` | `_list[;]` |
/// | the inner list of a list of lists | the item of `v[~]^(item[;])` | `item[;]` |
/// | a scalar | a record with one column | that column |
/// | a scalar | the group `v` of the columns `v,v.a` | the column `v` |
#[derive(Clone, Copy)]
pub(super) struct Envelope<'a> {
    pub outer: &'a Target,
    pub inner: &'a Target,
    /// Where the inner value starts in the output.
    pub start: usize,
}

impl<'a> Envelope<'a> {
    /// If a part of `outer` takes a value of this form, writes the empty parts before that one.
    pub fn open(form: Form, row: &mut Row, outer: &'a Target) -> Option<Self> {
        if let Some(group) = &outer.group {
            let inner = group.own_cell_for(form, row)?;
            row.open_slot(FirstSlot::OF_RECORD, inner).ok()?;
            return Some(Self { outer, inner, start: row.out.len() });
        }
        let is_exact = row.is_exact();
        let index = match (outer.shape, outer.idiom, form) {
            (Shape::Alternatives, ..) => outer.alternative(form)?,
            (_, Idiom::Wrapper, Form::List | Form::Map) => 0,
            (_, Idiom::Wrapper, Form::Tuple) if !is_exact => 0,
            (.., Form::Scalar) if outer.is_record() && outer.children.len() == 1 && !is_exact => 0,
            _ => return None,
        };
        row.pad(outer, 0..index);
        if index > 0 {
            row.out.push(outer.delimiter);
        }
        Some(Self { outer, inner: &outer.children[index], start: row.out.len() })
    }

    /// Writes the empty parts after the value.
    pub fn close(self, row: &mut Row) -> Result<()> {
        let Self { outer, inner, start } = self;
        if inner.needs_finish {
            row.finish_cell(inner, start)?;
        }
        if outer.is_group() {
            row.close_cell_of_group(inner);
            return Ok(());
        }
        row.end_structure(outer, outer.children.len() - inner.index - 1, start)
    }
}
