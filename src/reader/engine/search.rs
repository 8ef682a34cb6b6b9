//! Finding the line that is taken for the header.

use std::task::{Poll, ready};

use super::head::Head;
use super::lines::{Comments, LineSearch};
use crate::error::{Error, ErrorKind, Remedy, Result};
use crate::header::line::{SEPARATORS, declared_separator};
use crate::reader::input::Input;
use crate::reader::settings::Settings;

/// Passes over skipped lines, comments and blank lines up to the header, as the input arrives.
#[derive(Default)]
pub(super) struct HeadSearch {
    search: LineSearch,
    /// From a first line such as `sep=;`, or from the search below a title.
    declared_separator: Option<u8>,
    /// The last of the lines that are passed over whatever they hold.
    last_skipped: u64,
    pub has_passed_title: bool,
    /// Whether the type tells the columns of a file that has no header line.
    pub are_columns_known: bool,
}

impl HeadSearch {
    pub fn new(settings: &Settings) -> Self {
        Self { last_skipped: settings.skip_lines, ..Self::default() }
    }

    /// Makes the next search start at this line, and cut it at this separator.
    pub fn pass_title(&mut self, line: u64, separator: u8) {
        self.declared_separator = Some(separator);
        (self.last_skipped, self.has_passed_title) = (line - 1, true);
    }

    /// Gives `None` for a file with nothing in it.
    pub fn poll(
        &mut self,
        input: &mut Input<'_>,
        comments: &mut Comments,
        settings: &Settings,
    ) -> Poll<Result<Option<Head>>> {
        loop {
            let rest = input.rest();
            let Some(&first) = rest.as_bytes().first() else {
                if !input.is_end() {
                    return Poll::Pending;
                }
                let needs_header = settings.strict && settings.has_header;
                return Poll::Ready(if needs_header { Err(empty_file_error()) } else { Ok(None) });
            };
            // A tool that adds a byte order mark to a file that has one makes two.
            if input.has_bom() && input.mark().line == 1 && rest.starts_with('\u{feff}') {
                input.consume('\u{feff}'.len_utf8(), 0);
                continue;
            }
            let is_skipped = input.mark().line <= self.last_skipped;
            if !is_skipped && settings.comment == Some(first) {
                ready!(comments.take(input, settings))?;
                continue;
            }
            let separator = settings.separator.or(self.declared_separator);
            let extent = if is_skipped {
                ready!(self.search.plain(input, settings))?
            } else {
                ready!(self.search.first(input, separator, settings))?
            };
            let text = &rest[..extent.length];
            let declared = declared_separator(text.as_bytes())
                .filter(|_| input.mark().line == 1 && !settings.strict);
            if is_skipped || declared.is_some() || self.is_passed_as_blank(text, settings) {
                self.declared_separator = self.declared_separator.or(declared);
                input.consume(extent.total_length, 1);
                continue;
            }
            let head = Head::new(input, extent, separator, settings)?;
            if settings.has_header {
                input.consume(extent.total_length, extent.lines);
            }
            return Poll::Ready(Ok(Some(head)));
        }
    }

    /// A line of spaces or bare separators is no header. In a file that has none, a blank line may be
    /// the first record, and is passed over only if that record has to tell how many columns there are.
    fn is_passed_as_blank(&self, text: &str, settings: &Settings) -> bool {
        let is_filler = |byte| byte == b' ' || (settings.has_header && SEPARATORS.contains(&byte));
        let is_blank = if settings.is_flat { text.is_empty() } else { text.bytes().all(is_filler) };
        let counts_columns = settings.header.is_none() && !self.are_columns_known;
        let may_pass = settings.has_header || (counts_columns && settings.skip_empty_lines);
        is_blank && may_pass && !settings.strict
    }
}

fn empty_file_error() -> Error {
    let error = Error::new(ErrorKind::Header, "the file is empty, and the draft requires a header");
    error.with_remedy(Remedy::not_strict()).at(1, 0).fatal()
}
