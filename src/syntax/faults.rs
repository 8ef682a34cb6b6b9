//! Judging what the walk noted, once the record is whole.

use super::guard;
use super::routes::RECORD;
use super::tape::Leaf;
use super::walk::{About, Note, Scan};
use crate::error::{Clue, Error, ErrorKind, Remedy, Result, Setting, Spot, quoted};
use crate::header::layout::RECORD_LEVEL;
use crate::limits::{Limits, exceeded};

fn leaf_remedy() -> Remedy {
    Remedy::new("if items and components have quotes of their own, read the file with ")
        .setting(Setting::quoting("Leaf"))
}

/// With no more leaves than this, a record is within every limit on counts.
pub(super) fn safe_leaves(limits: &Limits) -> usize {
    limits.columns.min(limits.components).min(limits.items)
}

/// Refuses the first record, structure or list with more parts than its limit.
pub(super) fn check_counts(leaves: &[Leaf], limits: &Limits) -> Result<()> {
    if leaves.len() < safe_leaves(limits) {
        return Ok(());
    }
    // The delimiters seen so far in the open container of each level.
    let mut delimiters = Vec::<usize>::new();
    for leaf in leaves.iter().filter(|leaf| leaf.level > 0) {
        let level = usize::from(leaf.level);
        delimiters.resize(level + 1, 0);
        delimiters[level] += 1;
        let (subject, limit, unit) = match (leaf.ends_field(), leaf.has(Leaf::ITEM)) {
            (true, _) => ("the record", limits.columns, "columns"),
            (false, true) => ("a list", limits.items, "items"),
            (false, false) => ("a structure", limits.components, "components"),
        };
        if delimiters[level] >= limit {
            return Err(exceeded(subject, limit, unit, unit));
        }
    }
    Ok(())
}

impl Scan<'_> {
    /// Whether a note from the walk over a record's cells makes it a bad record.
    pub fn is_fault(&self, note: &Note) -> bool {
        match note.about {
            About::Settled => false,
            About::TextAfterQuote(_) => {
                self.routes.is_nested_column(note.leaf) || !self.dialect.text_after_quote
            }
            _ => true,
        }
    }

    /// The record's first fault. Broken quotes come first, because they upset the counts.
    pub fn judge(&mut self, line_end: &[u8]) -> Result<()> {
        for at in 0..self.findings.notes.len() {
            self.check_quotes(&self.findings.notes[at].clone())?;
        }
        if self.findings.is_uneven {
            self.check_field_count()?;
        }
        self.findings.notes.iter().try_for_each(|note| self.check_component_count(note))?;
        if self.dialect.strict && line_end == b"\r" { Err(bare_cr()) } else { Ok(()) }
    }

    fn check_quotes(&mut self, note: &Note) -> Result<()> {
        let is_in_cell = self.dialect.quotes_cells && note.node != RECORD;
        let is_nested = note.node == RECORD && self.routes.is_nested_column(note.leaf);
        let fault =
            |cause, remedy: Remedy| Error::new(ErrorKind::Syntax, cause).with_remedy(remedy);
        let error = match note.about {
            About::Quoted if !self.dialect.quotes_cells => return self.check_whole(note),
            About::TextAfterQuote(_) if is_nested => {
                fault("text follows a closing quote", leaf_remedy())
            }
            About::TextAfterQuote(_) if !self.dialect.text_after_quote => {
                fault("text follows a closing quote", "double each quote inside the value".into())
                    .with_clue(Clue::TextAfterQuote)
            }
            About::UnclosedQuote if is_in_cell => {
                fault("a quote inside the cell is never closed", leaf_remedy())
            }
            About::UnclosedQuote => fault(
                "a quote is never closed",
                "close it, and double each quote inside the value".into(),
            )
            .with_clue(Clue::UnclosedQuote),
            About::StrayQuote => fault(
                "a quote stands inside a value that has no quotes around it",
                Remedy::new("put the value in quotes and double that one").or(Remedy::not_strict()),
            ),
            About::Guarded => guard::looks_guarded(),
            About::OtherCurrency => {
                Error::new(ErrorKind::Value, "the amount is in the currency of another column")
                    .with_remedy("give the currency a column of its own")
            }
            About::UnknownDelimiter => fault(
                "the list has a delimiter or bracket that the start of the file did not have",
                Remedy::in_code("give `ReaderBuilder::detect` more of the file"),
            ),
            _ => return Ok(()),
        };
        let level = match note.node {
            RECORD => RECORD_LEVEL + 1,
            node => self.routes.node(node).level,
        };
        Err(error.with_spot(Spot::new(note.leaf, level.into())))
    }

    /// Refuses `"a~b"` as the whole of a list, since a CSV tool may have meant two items by it. One
    /// item that holds the delimiter is quoted twice, `"""a~b"""`, and loses its inner quotes here.
    fn check_whole(&mut self, note: &Note) -> Result<()> {
        let leaf = self.leaves[note.leaf];
        let text = &self.text[leaf.range()];
        let before = note.leaf.checked_sub(1).map_or(0, |previous| self.leaves[previous].level);
        // The leaf is the whole of each container that is deeper than the delimiters around it.
        let outside = before.max(leaf.level);
        let Some(container) = self.routes.container_cut_by(note.node, outside, text.as_bytes())
        else {
            return Ok(());
        };
        let is_twice = self.dialect.quotes().holds_one_token(text);
        if is_twice && !self.dialect.strict {
            let flags = leaf.flags | Leaf::ESCAPED_AGAIN;
            self.leaves[note.leaf] =
                Leaf { start: leaf.start + 2, end: leaf.end - 2, flags, ..leaf };
            return Ok(());
        }
        let what = if container.is_list { "list" } else { "structure" };
        let delimiter = char::from(container.delimiter);
        let cause =
            format!("the whole {what} is in quotes, which hide its delimiter `{delimiter}`");
        let remedy = match is_twice {
            true => Remedy::new("the draft cannot spell this value; ").then(Remedy::not_strict()),
            false => Remedy::new("if a spreadsheet or CSV tool saved the file, read it with ")
                .setting(Setting::quoting("Cell"))
                .text(" or ")
                .setting(Setting::reader("spreadsheet").called()),
        };
        let spot = Spot::new(note.leaf, container.level.into());
        Err(Error::new(ErrorKind::Syntax, cause).with_remedy(remedy).with_spot(spot))
    }

    fn check_field_count(&self) -> Result<()> {
        let found = self.leaves.iter().filter(|leaf| leaf.ends_field()).count();
        let columns = self.routes.columns();
        let expected = columns - self.dialect.unnamed_columns;
        // In a record that is not as wide as the header, text under a column with no name is more
        // likely a value that has spilled over.
        let mut unnamed = self.leaves.iter().rev().take(found.saturating_sub(expected));
        let has_extra =
            found > columns || (found < columns && unnamed.any(|leaf| !leaf.is_textless()));
        let clue = if has_extra && !self.dialect.extra_fields {
            Clue::ExtraFields
        } else if found < expected && !self.dialect.missing_fields {
            Clue::MissingFields
        } else {
            return Ok(());
        };
        let cause = format!("expected {}, found {found}", plural(expected, "field"));
        Err(Error::new(ErrorKind::Count, cause).with_clue(clue))
    }

    fn check_component_count(&self, note: &Note) -> Result<()> {
        if !matches!(note.about, About::Short | About::Overrun) {
            return Ok(());
        }
        let is_short = matches!(note.about, About::Short);
        if is_short && self.dialect.missing_fields {
            return Ok(());
        }
        let structure = self.routes.node(note.node);
        let level = u16::from(structure.level);
        let before = self.leaves[..note.leaf].iter().rev().take_while(|leaf| leaf.level >= level);
        let first = note.leaf - before.count();
        let remedy = match is_short {
            true if first == note.leaf && self.leaves[first].is_textless() => return Ok(()),
            true => Remedy::new("complete it")
                .or("use ")
                .setting(Setting::reader("allow_missing_fields")),
            false => Remedy::new(format!(
                "put components that hold {} in quotes",
                quoted(&char::from(structure.delimiter).to_string())
            ))
            .or("if those past the last one can go, use ")
            .setting(Setting::reader("allow_extra_fields")),
        };
        let within = self.leaves[first..].iter().take_while(|leaf| leaf.level >= level);
        let found = 1 + within.filter(|leaf| leaf.level == level).count();
        let cause = format!("expected {}, found {found}", plural(structure.children, "component"));
        let spot = Spot::new(first, level);
        Err(Error::new(ErrorKind::Count, cause).with_remedy(remedy).with_spot(spot))
    }
}

pub(crate) fn bare_cr() -> Error {
    Error::new(ErrorKind::Syntax, "the line ends with a bare CR")
        .with_remedy(Remedy::new("end lines with CRLF or LF").or(Remedy::not_strict()))
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
