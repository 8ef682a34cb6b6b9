//! The scanner and the plan for the records, set up from the head and the type.

use super::head::Head;
use super::settings::Settings;
use super::target::Purpose;
use crate::de::check::check;
use crate::de::learn::learn;
use crate::de::plan::{Knowledge, Plan, Rules};
use crate::de::{Lasting, Memory, Record};
use crate::error::{Error, ErrorKind, Result};
use crate::header::line::Line;
use crate::header::{self, Column, Header, layout};
use crate::syntax::dialect::{Dialect, Guards, Quoting};
use crate::syntax::guard;
use crate::syntax::scanner::Scanner;
use crate::syntax::tape::{Leaf, Tape};
use crate::trace::{self, Kind};

pub(super) struct Body {
    pub header: Header,
    pub scanner: Scanner,
    pub plan: Plan,
    pub memory: Memory,
    /// The name of the purpose that all this was set up for.
    pub purpose: &'static str,
    /// Whether the type can be read from a row with nothing in it.
    takes_blank_rows: Option<bool>,
}

impl Body {
    pub fn new(head: &Head, settings: &Settings, purpose: Purpose<'_>) -> Result<Self> {
        let fields_as_text = matches!(purpose, Purpose::Text);
        let (separator, quote) = (head.separator, settings.quote);
        let mut line = head.line.clone();
        let mut tracer = purpose.target().map(|target| (target.tracer)());
        if let Some(tracer) = tracer.as_mut().filter(|_| head.is_positional)
            && matches!(tracer.look().kind, Kind::Struct(_) | Kind::Tuple(_))
        {
            let columns = trace::outline(tracer)
                .outline
                .columns(&[separator, quote])
                .map_err(Error::fatal)?;
            line.columns = if columns.is_empty() { line.columns } else { columns };
        }
        let rules = rules(&line, settings);
        let knowledge = match &mut tracer {
            Some(tracer) => check(&mut line.columns, tracer, &rules),
            None => Ok(Knowledge::default()),
        };
        // A broken declaration is the better explanation for a field that seems to be missing.
        if let Some((fault, column)) =
            header::first_fault(&line.columns).filter(|_| !fields_as_text)
        {
            return Err(head.locate(fault, Some(column)));
        }
        let knowledge = knowledge.map_err(|error| head.locate(error, None))?;
        if head.text.starts_with("```") {
            let error =
                Error::new(ErrorKind::Header, "the first line is a code fence, not a header");
            let remedy = format!(
                "remove the fences, or pass this one with `ReaderBuilder::skip_lines({})`",
                head.mark.line
            );
            return Err(head.locate(error.with_remedy(remedy), None));
        }

        let dialect = dialect(head, &line, settings)?;
        let cells: Vec<Column>;
        let nodes = if fields_as_text && dialect.quoting == Quoting::Cell {
            cells = line.columns.iter().map(|column| Column::plain(column.name())).collect();
            layout::nodes(&cells, separator)
        } else {
            layout::nodes(&line.columns, separator)
        };
        let plan = Plan::new(&nodes, knowledge, &head.text, rules);
        Ok(Self {
            scanner: Scanner::new(dialect, &nodes),
            memory: Memory::new(&plan),
            plan,
            header: Header::new(line.columns, separator),
            purpose: purpose.name(),
            takes_blank_rows: None,
        })
    }

    /// Whether the row on the tape is no record, though the scanner has taken it for one.
    #[cold]
    pub fn is_filler(&mut self, text: &str, purpose: Purpose<'_>) -> bool {
        let leaves = &self.scanner.tape.leaves;
        let is_bare = |leaf: &Leaf| leaf.start == leaf.end && leaf.flags == 0 && leaf.ends_field();
        let is_single_column = self.header.columns.len() == 1;
        let is_one_field = !text.as_bytes().contains(&self.scanner.dialect.separator);
        let is_spaces = text.bytes().all(|byte| matches!(byte, b' ' | b'\t'));
        if is_one_field && is_spaces && !(text.is_empty() && is_single_column) {
            return true;
        }
        leaves.iter().all(is_bare)
            && (self.scanner.fault.is_some() || !self.takes_blank_rows(purpose))
    }

    fn takes_blank_rows(&mut self, purpose: Purpose<'_>) -> bool {
        let attempt = match purpose {
            Purpose::Typed(target) => target.attempt,
            Purpose::Text => return self.header.columns.len() > 1,
            // The row may be a record, and then must not be lost.
            Purpose::Unknown => return true,
        };
        *self.takes_blank_rows.get_or_insert_with(|| {
            let blank = Record {
                plan: &self.plan,
                tape: &Tape::default(),
                text: "",
                lasting: Lasting::default(),
            };
            learn(blank, &mut Memory::new(&self.plan), &attempt).is_ok()
        })
    }
}

/// `line` is the head's, with the columns that the type takes whole made plain.
fn dialect(head: &Head, line: &Line, settings: &Settings) -> Result<Dialect> {
    let (separator, quote) = (head.separator, settings.quote);
    // A writer quotes a lone name only to show its layout.
    let all_quoted = line.columns.len() > 1
        && line.is_all_quoted(separator, quote)
        && line.columns.iter().any(|column| !column.is_nested());
    let needs_cells = header::using_delimiter(&line.columns, separator);
    let quoting = settings.quoting.unwrap_or_else(|| {
        let nested = line.columns.iter().filter(|column| column.is_nested()).count();
        let is_plain_csv = nested > 0 && head.redeclared.len() == nested;
        let is_cell =
            is_plain_csv || needs_cells.is_some() || line.shows_cell_quoting(separator, quote);
        if is_cell { Quoting::Cell } else { Quoting::Leaf }
    });
    header::check_delimiters(&line.columns, (quoting == Quoting::Leaf).then_some(separator), quote)
        .map_err(|(error, column)| head.locate(error, Some(column)))?;

    let guards = match settings.guards {
        Some(true) => Guards::Remove,
        // These are the marks of a spreadsheet export.
        None if head.has_bom && head.line_end == "\r\n" && !settings.strict => Guards::Refuse,
        _ => Guards::Keep,
    };
    if let Some(column) = line
        .columns
        .iter()
        .find(|column| guards == Guards::Refuse && guard::is_guarded(column.spelling().as_bytes()))
    {
        return Err(head.locate(guard::looks_guarded(), Some(column)));
    }
    let is_spaced = |&column: &usize| {
        line.columns[column].list == Some(b',') && line.columns[column].structure.is_none()
    };
    Ok(Dialect {
        separator,
        quote,
        quoting,
        strict: settings.strict,
        trim: settings.trim,
        skip_empty_lines: settings.skip_empty_lines,
        space_after_separator: line.space_after_separator,
        text_after_quote: settings.text_after_quote,
        extra_fields: settings.extra_fields,
        missing_fields: settings.missing_fields,
        null_markers: settings.null_markers.clone(),
        all_quoted,
        guards,
        unnamed_columns: header::unnamed_columns(&line.columns),
        spaced_lists: head.redeclared.iter().copied().filter(is_spaced).collect(),
        limits: settings.limits.clone(),
    })
}

pub(super) fn rules(line: &Line, settings: &Settings) -> Rules {
    Rules {
        spelling: settings.spelling.clone(),
        exact_names: settings.strict,
        extra_fields: settings.extra_fields,
        missing_fields: settings.missing_fields,
        unnamed_columns: header::unnamed_columns(&line.columns),
    }
}
