//! The settings that narrow or mark a leaf: trimming, guards and null markers.

use super::dialect::Guards;
use super::guard;
use super::routes::RECORD;
use super::tape::Leaf;
use super::walk::{About, Note, Scan};

const ANY_QUOTES: u16 = Leaf::QUOTED | Leaf::CELL_QUOTED;

impl Scan<'_> {
    /// Settles what the walk has left open about quotes, from this leaf and this note on.
    pub fn settle_quotes(&mut self, first_leaf: usize, first_note: usize) {
        let Self { dialect, routes, leaves, findings, .. } = self;
        let bytes = self.text.as_bytes();
        if let Some(escape) = dialect.escape {
            for leaf in &mut leaves[first_leaf..] {
                if leaf.has(ANY_QUOTES) && bytes[leaf.range()].contains(&escape) {
                    (leaf.flags, findings.has_escapes) = (leaf.flags | Leaf::ESCAPED, true);
                }
            }
        }
        for note in &mut findings.notes[first_note..] {
            // A cell may break a shape that nothing reads, unless a plain cell would be bad too.
            let starts_cell = note.leaf.checked_sub(1).is_none_or(|it| leaves[it].ends_field());
            let is_about_cell = match note.about {
                About::UnclosedQuote => !dialect.quotes_cells,
                About::TextAfterQuote(_) => !dialect.quotes_cells && starts_cell,
                _ => false,
            };
            if routes.node(note.node).is_unread && !is_about_cell {
                note.about = About::Settled;
            }
            // `"a"b` loses its opening quote here, and its closing one when it is unescaped.
            let About::TextAfterQuote(inside) = note.about.clone() else { continue };
            let leaf = &mut leaves[note.leaf];
            let is_cell = dialect.quotes_cells && note.node == RECORD;
            leaf.flags |= Leaf::ESCAPED | if is_cell { Leaf::CELL_QUOTED } else { Leaf::QUOTED };
            (leaf.start, findings.has_escapes) = (inside.start as u32, true);
            // Spaces that are to be trimmed anyway are no fault.
            let after = &bytes[inside.end + 1..leaf.end as usize];
            if dialect.trim && after.iter().all(|byte| matches!(byte, b' ' | b'\t')) {
                (leaf.end, note.about) = (inside.end as u32, About::Settled);
            }
        }
    }

    /// Drops the space after each separator if the file has that habit, and removes or notes guards.
    pub fn tidy_cell_starts(&mut self) {
        let Self { dialect, leaves, findings, .. } = self;
        let bytes = self.text.as_bytes();
        if !dialect.space_after_separator && dialect.guards == Guards::Keep {
            return;
        }
        let mut starts_cell = true;
        for (index, leaf) in leaves.iter_mut().enumerate() {
            if !std::mem::replace(&mut starts_cell, leaf.ends_field()) {
                continue;
            }
            if dialect.space_after_separator && index > 0 {
                drop_one_space(leaf, bytes);
            }
            if dialect.guards == Guards::Keep {
                continue;
            }
            // An apostrophe may guard the delimiter after an empty leaf, so look past an unquoted one.
            let sees_delimiter = !leaf.ends_field() && !leaf.has(ANY_QUOTES);
            let text = &bytes[leaf.start as usize..leaf.end as usize + usize::from(sees_delimiter)];
            let mut unguarded = *leaf;
            // An export has its tabs in quotes, though a spreadsheet saves them bare.
            let may_have_tab = dialect.guards == Guards::Remove || leaf.has(ANY_QUOTES);
            if guard::has_apostrophe(text) {
                unguarded.start += 1;
            } else if may_have_tab && bytes[leaf.range()].starts_with(&[guard::TAB]) {
                unguarded.start += 1;
                // What was guarded is text: it is neither trimmed nor a null marker.
                unguarded.flags |= Leaf::QUOTED;
            } else if let Some(digits) =
                guard::digits_in_formula(text).filter(|_| leaf.ends_field())
            {
                unguarded.start = leaf.start + digits.start as u32;
                unguarded.end = leaf.start + digits.end as u32;
                unguarded.flags &= !Leaf::ESCAPED;
            } else if dialect.guards == Guards::Remove && is_empty_formula(*leaf, text) {
                (unguarded.end, unguarded.flags) = (leaf.start, 0);
            } else {
                continue;
            }
            match dialect.guards {
                Guards::Remove => *leaf = unguarded,
                _ => findings.notes.push(Note { leaf: index, node: RECORD, about: About::Guarded }),
            }
        }
    }

    /// Trims the leaves that have no quotes, and marks the null markers.
    pub fn tidy_leaves(&mut self) {
        let Self { text, dialect, leaves, findings, .. } = self;
        if !dialect.trim && dialect.null_markers.is_empty() && dialect.columns.is_empty() {
            return;
        }
        let text_quotes = if dialect.all_quoted { Leaf::QUOTED } else { ANY_QUOTES };
        let mut column = 0;
        for (index, leaf) in leaves.iter_mut().enumerate() {
            let own = dialect.columns.get(column);
            column += usize::from(leaf.ends_field());
            let Some(mut value) = text.get(leaf.range()) else { continue };
            if (dialect.trim || own.is_some_and(|own| own.list.is_some())) && !leaf.has(ANY_QUOTES)
            {
                let rest = value.trim_start_matches([' ', '\t']);
                leaf.start += (value.len() - rest.len()) as u32;
                value = rest.trim_end_matches([' ', '\t']);
                leaf.end = leaf.start + value.len() as u32;
            }
            if !leaf.has(text_quotes) && dialect.null_markers.iter().any(|marker| marker == value) {
                leaf.flags |= Leaf::NULL;
            }
            if let Some(about) = own.and_then(|own| own.unseen.fault(value, leaf.has(Leaf::QUOTED)))
            {
                findings.notes.push(Note { leaf: index, node: RECORD, about });
            }
            if !value.is_empty()
                && own.is_some_and(|own| own.no_value.iter().any(|it| it == value.trim()))
            {
                leaf.flags = leaf.flags & !Leaf::QUOTED | Leaf::NULL;
            }
        }
    }
}

/// An export that spells `02101` as `="02101"` spells no value as `=""`.
fn is_empty_formula(leaf: Leaf, text: &[u8]) -> bool {
    let formula: &[u8] = if leaf.has(ANY_QUOTES) { br#"="""""# } else { br#"="""# };
    leaf.ends_field() && text == formula
}

pub(super) fn drop_one_space(leaf: &mut Leaf, bytes: &[u8]) {
    if !leaf.has(ANY_QUOTES) && bytes[leaf.range()].starts_with(b" ") {
        leaf.start += 1;
    }
}
