//! The setups of this thread's last few documents. Tracing a type takes as long as reading dozens
//! of its records, and a service reads many small documents with one header.

use std::cell::RefCell;
use std::sync::Arc;

use super::body::Body;
use super::head::Head;
use super::purpose::Purpose;
use crate::reader::input::Input;
use crate::reader::settings::Settings;

const MOST_ENTRIES: usize = 8;
const LONGEST_HEADER: usize = 2 << 10;

struct Entry {
    settings: Settings,
    head: Arc<Head>,
    body: Body,
}

thread_local!(static RECENT: RefCell<Vec<Entry>> = const { RefCell::new(Vec::new()) });

/// Keeps a setup if it follows from nothing but the type, the settings and the file's first line.
pub(super) fn remember(settings: &Settings, head: &Arc<Head>, body: &Body) {
    let is_repeatable = body.setup.plan.is_lasting
        && body.purpose.tracer().is_some()
        && settings.header.is_none()
        && head.is_plain_first_line()
        && head.text.len() <= LONGEST_HEADER;
    // The list is gone while its thread exits.
    let _ = RECENT.try_with(|recent| {
        let mut recent = recent.borrow_mut();
        if is_repeatable {
            recent.truncate(MOST_ENTRIES - 1);
            recent.insert(
                0,
                Entry { settings: settings.clone(), head: Arc::clone(head), body: body.clone() },
            );
        }
    });
}

/// The head and the body for an input that is at its start, if they have been set up before.
pub(super) fn recall(
    settings: &Settings,
    input: &Input<'_>,
    purpose: &Purpose<'_>,
) -> Option<(Arc<Head>, Body)> {
    let identity = purpose.tracer()?.identity();
    let is_same = |entry: &&Entry| {
        entry.body.purpose.tracer().is_some_and(|it| it.identity() == identity)
            && entry.head.starts(input)
            && entry.settings == *settings
    };
    let find = |recent: &RefCell<Vec<Entry>>| {
        recent
            .borrow()
            .iter()
            .find(is_same)
            .map(|entry| (Arc::clone(&entry.head), entry.body.clone()))
    };
    RECENT.try_with(find).ok()?
}
