//! A struct, tuple or map of which some part is known only once a record has supplied a value.

use std::sync::{Arc, OnceLock};

use super::binder::Binder;
use super::node::Node;
use super::place::{Inside, Place};
use super::plan::Rules;
use super::report::Use;
use crate::trace::{Example, Gap, Kind, RealValue, Want};

#[derive(Debug)]
pub(crate) struct Unfinished {
    /// As far as it is known.
    pub partial: Place,
    pub gap: Gap,
    /// The values of a tuple's items before the gap.
    items_before: Vec<Example<'static>>,
    finished: OnceLock<Place>,
}

impl Binder<'_> {
    /// `partial` is what is known without the `gap` being closed.
    pub fn unfinished(
        &mut self,
        node: &Arc<Node>,
        want: &Arc<Want>,
        partial: Inside,
        gap: Gap,
        items_before: Vec<Example<'static>>,
    ) -> Inside {
        self.report.note(node, Use::Unknown);
        // The next document finds its own values, so that it keeps none of this one's.
        self.report.is_changeable = true;
        let partial = self.bound(node, want, partial);
        Inside::Unfinished(Arc::new(Unfinished {
            partial,
            gap,
            items_before,
            finished: OnceLock::new(),
        }))
    }
}

impl Unfinished {
    /// The number of the tuple's item that is needed.
    pub fn position(&self) -> usize {
        self.items_before.len()
    }

    pub fn finished(&self) -> Option<&Place> {
        self.finished.get()
    }

    /// Binds again, with the values that have closed the gap.
    pub fn finish(&self, mut values: Vec<RealValue<'static>>, rules: &Rules) -> &Place {
        let Place { node, want, .. } = &self.partial;
        self.finished.get_or_init(|| {
            let mut binder = Binder::quiet(rules);
            let inside = match (&self.gap, want.kind()) {
                (Gap::Struct { survey, .. }, _) => {
                    binder.surveyed(node, want, survey.with_values(values))
                }
                (Gap::Part(_), kind @ (Kind::Tuple(_) | Kind::List)) => {
                    let length =
                        if let Kind::Tuple(length) = kind { length } else { node.children.len() };
                    let mut known = self.items_before.clone();
                    known.extend(values.pop().map(|item| item.example));
                    binder.tuple(node, want, length, known)
                }
                (Gap::Part(_), _) => binder.pairs(node, want, values.pop().map(|key| key.example)),
            };
            binder.bound(node, want, inside)
        })
    }
}
