//! Binding a whole header.

use std::sync::Arc;

use super::binder::{Binder, Naming};
use super::node::Node;
use super::place::Place;
use crate::error::{Error, Result};
use crate::header::Column;
use crate::lenient::date::DateOrder;
use crate::limits::{Limits, exceeded};
use crate::syntax::number::Spelling;
use crate::trace::{Kind, Tracer, Want, costly_spellings};

/// The settings that decide what a header and a cell mean to a type.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    pub spelling: Spelling,
    /// Only exact names, and no other spelling of nested data or dates.
    pub strict: bool,
    pub extra_fields: bool,
    pub missing_fields: bool,
    pub unnamed_columns: usize,
    /// Whether a last list takes the record's remaining fields.
    pub ends_in_list: bool,
    pub renames: Vec<(String, String)>,
    pub date_order: Option<DateOrder>,
    pub limits: Limits,
}

impl Rules {
    /// Refuses names that would take too long to match loosely with fields that are hidden.
    pub(super) fn check_search(&self, names: &[&str]) -> Result<()> {
        let most = self.limits.expansion.saturating_mul(4096);
        match self.strict || names.iter().map(|name| costly_spellings(name)).sum::<usize>() <= most
        {
            true => Ok(()),
            false => Err(exceeded(
                "the search for the header's long names",
                most,
                "spellings",
                "expansion",
            )),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub record: Place,
    pub rules: Rules,
    /// Whether the plan holds for every document with this header, as the type is always the same.
    pub is_lasting: bool,
}

/// Why a header cannot be read, and the declaration at fault if there is just one.
pub(crate) type Misfit = (Error, Option<Box<Column>>);

impl Plan {
    /// Also changes `columns` to what they are to the type: see [`Column::is_unread`].
    ///
    /// `line` is the header's text. With no `tracer`, the type shows only as it reads.
    pub fn new(
        columns: &mut [Column],
        line: &str,
        tracer: Option<Tracer<'static>>,
        rules: Rules,
    ) -> Result<Self, Misfit> {
        let want = tracer.map_or_else(|| Want::untraced(Kind::Unknown), Want::of_record);
        let node = Arc::new(Node::record(columns, line, &rules));
        let mut binder = Binder::checking(&rules);
        let record = binder.place(&node, &want, Naming::Shape);
        let report = binder.report;
        if let Some((fault, column)) = report.apply(columns, rules.strict) {
            return Err((fault, Some(Box::new(column))));
        }
        match report.error(want.name()) {
            Some(error) => Err((error, None)),
            None => Ok(Self { record, is_lasting: !report.is_changeable, rules }),
        }
    }
}
