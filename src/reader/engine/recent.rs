//! The setups of this thread's last few documents. Tracing a type takes as long as reading dozens
//! of its records, and a service reads many small documents with one header.

use std::cell::RefCell;

use super::body::Body;
use super::purpose::Purpose;
use crate::reader::input::Input;
use crate::reader::settings::Settings;

const MOST_ENTRIES: usize = 8;
const LONGEST_HEADER: usize = 2 << 10;

struct Entry {
    settings: Settings,
    body: Body,
}

thread_local!(static RECENT: RefCell<Vec<Entry>> = const { RefCell::new(Vec::new()) });

/// Keeps a setup if it follows from nothing but the type, the settings and the file's first line.
pub(super) fn remember(settings: &Settings, body: &Body) {
    let is_repeatable = body.setup.plan.is_lasting
        && body.purpose.tracer().is_some()
        && settings.header.is_none()
        && body.setup.head.is_plain_first_line()
        && body.setup.head.text.len() <= LONGEST_HEADER;
    if is_repeatable {
        let entry = Entry { settings: settings.clone(), body: body.clone() };
        // This fails only while the thread exits, when there is nothing to remember for.
        let _ = RECENT.try_with(|recent| {
            recent.borrow_mut().truncate(MOST_ENTRIES - 1);
            recent.borrow_mut().insert(0, entry);
        });
    }
}

/// The body for an input that is at its start, if one has been set up for the same first line.
pub(super) fn recall(
    settings: &Settings,
    input: &Input<'_>,
    purpose: &Purpose<'_>,
) -> Option<Body> {
    let is_same = |it: &&Entry| {
        it.body.purpose.is(purpose) && it.body.setup.head.starts(input) && it.settings == *settings
    };
    RECENT.try_with(|recent| Some(recent.borrow().iter().find(is_same)?.body.clone())).ok()?
}
