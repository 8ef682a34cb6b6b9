//! The scanner and the plan for the records, set up from the head and the type.

use std::sync::{Arc, OnceLock};

use super::head::Head;
use super::purpose::Purpose;

use crate::advice;
use crate::bind::{Plan, Role, Rules};
use crate::error::{Clue, Error, ErrorKind, Remedy, Result, Setting};
use crate::header::line::Line;
use crate::header::{self, Column, Header, ReadAs, spread};
use crate::reader::settings::Settings;
use crate::syntax::dialect::{ColumnDialect, Dialect, Guards, Quoting};
use crate::syntax::guard;
use crate::syntax::scanner::Scanner;
use crate::syntax::tape::Leaf;
use crate::trace::{self, Tracer};

#[derive(Clone)]
pub(in crate::reader) struct Body {
    pub scanner: Scanner,
    pub setup: Arc<Setup>,
    pub purpose: Purpose<'static>,
}

/// What stays the same from record to record, and is shared among threads.
pub(in crate::reader) struct Setup {
    pub head: Arc<Head>,
    /// The header as the records are read with it.
    pub header: Header,
    pub plan: Plan,
    pub adviser: Arc<advice::File>,
    pub wants_all_errors: bool,
    /// Whether a row of empty cells is a value of the type. Few files have such a row, so this is
    /// only worked out when one comes.
    takes_blank_row: OnceLock<bool>,
}

impl Body {
    pub fn new(head: &Arc<Head>, settings: &Settings, purpose: Purpose<'static>) -> Result<Self> {
        head.fault.clone().map_or(Ok(()), Err)?;
        let mut line = head.line.clone();
        let mut ends_in_list = false;
        if let Some(tracer) = purpose.tracer().filter(|_| head.is_positional) {
            ends_in_list = name_columns(&mut line.columns, tracer, head.separator, settings)?;
        }
        let mut columns = settings.apply_to_columns(&mut line.columns);
        let rules = Rules { ends_in_list, ..settings.rules(&line.columns) };
        let plan = match purpose {
            Purpose::Text => {
                line.columns.iter_mut().for_each(|column| take_as_text(column, settings.strict));
                Plan::new(&mut [], "", None, Rules::default())
            }
            _ => Plan::new(&mut line.columns, &head.text, purpose.tracer(), rules),
        };
        let plan = plan.map_err(|(error, column)| head.locate(error, column.as_deref()))?;
        if let Some(bad) = header::first_fault(&line.columns).filter(|_| settings.strict) {
            return Err(head.locate_column(bad));
        }
        if head.text.starts_with("```") && !settings.is_flat {
            let error =
                Error::new(ErrorKind::Header, "the first line is a code fence, not a header");
            let count = head.mark.line;
            let remedy = Remedy::new("remove the fences")
                .or("pass this one with ")
                .setting(Setting::reader("skip_lines").to(count))
                .text(" and a closing one with ")
                .setting(Setting::bare("skip_footer").to(1));
            return Err(head.locate(error.with_remedy(remedy), None));
        }

        if settings.trim {
            blank_optional_numbers(&plan, &mut columns);
        }
        let mut dialect = dialect(head, &mut line, settings, columns)?;
        if ends_in_list {
            // The list may have any number of items, or none.
            (dialect.extra_fields, dialect.unnamed_columns) =
                (true, usize::from(line.columns.len() > 1));
        }
        let adviser = Arc::new(advice::File {
            // Remedies copy it for each error, so it must not grow with the header.
            dialect: Dialect { columns: Vec::new(), spaced_lists: Vec::new(), ..dialect.clone() },
            spelling: settings.spelling.clone(),
            header: head.text.clone(),
            header_line: head.mark.line,
            columns: line.columns.len() - dialect.unnamed_columns,
            has_matched_name: plan.matched_fields() > 0,
            header_has_quote: head.text.as_bytes().contains(&dialect.quote),
        });
        let scanner = scanner(dialect, &line.columns);
        // An error's path does not lead into a cell that a field takes as text.
        for column in &mut line.columns {
            if column.is_text() && !matches!(purpose, Purpose::Text) {
                column.make_plain();
            }
        }
        let header = Header::new(line.columns, head.separator);
        let (head, wants_all_errors) = (Arc::clone(head), settings.all_errors);
        let takes_blank_row = OnceLock::new();
        let setup = Setup { head, header, plan, adviser, wants_all_errors, takes_blank_row };
        Ok(Self { scanner, setup: Arc::new(setup), purpose })
    }

    /// A quick test of a row's first byte, which spares most rows [`Self::is_filler`].
    pub fn may_be_filler(&self, first: u8) -> bool {
        first <= b' ' || first == self.scanner.dialect.separator
    }

    /// Whether the row on the tape is a blank line or a row of empty cells that is to be skipped.
    pub fn is_filler(&self, text: &str, is_flat: bool) -> bool {
        let is_bare = |leaf: &Leaf| leaf.start == leaf.end && leaf.flags == 0 && leaf.ends_field();
        let Setup { header, plan, takes_blank_row, .. } = &*self.setup;
        let is_single_column = header.columns.len() == 1;
        let takes_blank_row = || match self.purpose {
            Purpose::Typed(..) => {
                *takes_blank_row.get_or_init(|| plan.record.takes_blank_row(&plan.rules))
            }
            Purpose::Text => !is_single_column,
            // The row may be a record, and then must not be lost.
            Purpose::Unknown => true,
        };
        match is_flat {
            true => text.is_empty(),
            false if self.is_blank(text) && !(text.is_empty() && is_single_column) => true,
            false => {
                self.scanner.tape.leaves.iter().all(is_bare)
                    && (self.scanner.fault.is_some() || !takes_blank_row())
            }
        }
    }

    /// A spreadsheet pads a title to the width of the table, as in `Sales,,`. A type that has no
    /// fields would take that for a header with one name, and the real header for the first `record`.
    pub fn padded_title_error(&self, record: &str) -> Option<Error> {
        let Scanner { tape, dialect, .. } = &self.scanner;
        let is_word =
            |&leaf: &Leaf| tape.text(record, leaf).trim_start().starts_with(char::is_alphabetic);
        let is_doubted = dialect.unnamed_columns > 1
            && tape.leaves.len() == dialect.unnamed_columns + 1
            && self.setup.adviser.columns == 1
            && !dialect.extra_fields
            && !matches!(self.purpose, Purpose::Text)
            && tape.leaves.iter().all(is_word)
            && self.setup.plan.matched_fields() == 0;
        is_doubted.then(|| {
            let cause = format!("the header has one name, and this line has {}", tape.leaves.len());
            Error::new(ErrorKind::Count, cause).with_clue(Clue::ExtraFields)
        })
    }

    /// Whether the line is one field of nothing but spaces.
    pub fn is_blank(&self, text: &str) -> bool {
        text.bytes()
            .all(|byte| matches!(byte, b' ' | b'\t') && byte != self.scanner.dialect.separator)
    }
}

/// `trim` leaves the spaces in `"  "` alone, as they may be text. To an optional number or boolean they
/// are no value.
fn blank_optional_numbers(plan: &Plan, columns: &mut Vec<ColumnDialect>) {
    for (at, usage) in plan.usage().columns.iter().enumerate() {
        if usage.is_option && matches!(usage.role, Role::Number(_) | Role::Bool) {
            columns.resize_with(columns.len().max(at + 1), ColumnDialect::default);
            columns[at].no_value.push(String::new());
        }
    }
}

/// For a reader that takes each cell as one text.
fn take_as_text(column: &mut Column, is_strict: bool) {
    if !is_strict && (column.looks_ordinary() || column.fault().is_some()) {
        column.make_plain();
    }
    column.read_as(if is_strict { ReadAs::CheckedText } else { ReadAs::Text });
}

/// Under cell quoting, a cell that is taken as text need not be split. Under leaf quoting it must
/// be, since only its leaves show where it ends.
fn scanner(dialect: Dialect, columns: &[Column]) -> Scanner {
    if !dialect.quotes_cells || !columns.iter().any(Column::is_text) {
        return Scanner::new(dialect, columns);
    }
    let cell = |column: &Column| if column.is_text() { Column::plain("") } else { column.clone() };
    Scanner::new(dialect, &Vec::from_iter(columns.iter().map(cell)))
}

/// Gives a file with no header the type's own columns. Tells whether a last list takes all the
/// remaining fields.
fn name_columns(
    columns: &mut Vec<Column>,
    tracer: Tracer<'static>,
    separator: u8,
    settings: &Settings,
) -> Result<bool> {
    let outline = trace::outline(tracer).outline;
    if outline.fields.is_none() && outline.tuple.is_none() {
        return Ok(false);
    }
    let own = outline.columns(&[separator, settings.quote]).map_err(Error::fatal)?;
    let Some(last) = own.last() else { return Ok(false) };
    let ends_in_list =
        settings.is_flat && last.list_delimiter().is_some() && last.components().is_empty();
    *columns = if settings.is_flat { spread::flat(own).map_err(Error::fatal)? } else { own };
    Ok(ends_in_list)
}

/// `line` is the head's, with the columns marked as the type uses them.
fn dialect(
    head: &Head,
    line: &mut Line,
    settings: &Settings,
    columns: Vec<ColumnDialect>,
) -> Result<Dialect> {
    let detected_lists =
        Vec::from_iter((0..columns.len()).filter(|&at| columns[at].list.is_some()));
    let (separator, quote) = (head.separator, settings.quote_byte());
    // A writer puts a lone name in quotes to show cell quoting, which says nothing of its cells.
    let all_quoted = line.columns.len() > 1
        && line.is_all_quoted(separator, quote)
        && line.columns.iter().any(|column| !column.is_nested());
    let quotes_cells = settings.quoting.map_or_else(
        || {
            let nested = line.columns.iter().filter(|column| column.is_nested()).count();
            settings.is_flat
                || (nested > 0 && head.redeclared.len() + detected_lists.len() == nested)
                || line.columns.iter().any(|column| column.uses_delimiter(separator))
                || line.shows_cell_quoting(separator, quote)
        },
        |quoting| quoting == Quoting::Cell,
    );
    let is_taken = |column: &Column| {
        column.uses_delimiter(quote) || (!quotes_cells && column.uses_delimiter(separator))
    };
    // A declaration cannot use the quote or the separator, as `tags[,]` does. That is no error in a
    // column that nothing reads.
    for column in &mut line.columns {
        if column.is_unread() && is_taken(column) {
            column.make_plain();
        }
    }
    header::check_delimiters(&line.columns, (!quotes_cells).then_some(separator), quote)
        .map_err(|bad| head.locate_column(bad))?;

    let may_be_export = head.has_bom && head.line_end == "\r\n";
    let guards = match settings.guards {
        Some(true) => Guards::Remove,
        None if may_be_export && !settings.strict && !settings.is_flat => Guards::Refuse,
        _ => Guards::Keep,
    };
    let is_refused = |column: &&Column| {
        guards == Guards::Refuse && guard::is_guarded(column.spelling().as_bytes())
    };
    if let Some(column) = line.columns.iter().find(is_refused) {
        return Err(head.locate(guard::looks_guarded(), Some(column)));
    }
    let mut spaced_lists = head.redeclared.clone();
    spaced_lists.retain(|&at| {
        line.columns[at].list_delimiter() == Some(b',') && line.columns[at].components().is_empty()
    });
    spaced_lists.extend(detected_lists);
    crate::sort::sort_by(&mut spaced_lists, |&at| at);
    Ok(Dialect {
        separator,
        quote,
        escape: settings.escape,
        quotes_cells,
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
        spaced_lists,
        columns,
        limits: settings.limits.clone(),
    })
}
