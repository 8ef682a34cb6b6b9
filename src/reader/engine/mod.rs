//! Reading without I/O. Slices, streams, threads and async readers all drive this.
//!
//! `Poll::Pending` asks for more input.
//!
//! | File | Job |
//! |---|---|
//! | `head`, `lines` | everything before the first record |
//! | `title`, `table` | a header that is not the first line, and whether the lines above it may go |
//! | `purpose`, `body`, `recent` | the type, and the scanner and plan that are set up for it |
//! | `current`, `reading` | the record in hand, and its value |
//! | `footer` | the rows after the last record |
//! | `resume` | going on from another place in the file |

mod body;
mod current;
mod footer;
mod head;
mod lines;
mod purpose;
mod reading;
mod recent;
mod resume;
mod table;
mod title;

use std::sync::Arc;
use std::task::{Poll, ready};

pub(super) use body::Body;
use current::Current;
use footer::Footer;
pub(crate) use head::Head;
use head::HeadSearch;
use lines::{Comments, at_line};
pub(super) use purpose::Purpose;
pub(super) use reading::Reading;

use title::Verdict;

use super::input::{Input, Mark, line_breaks};
use super::owned_record::OwnedRecord;
use super::position::Position;
use super::settings::Settings;

use crate::error::{Clue, Error, ErrorKind, Result};
use crate::header::Header;
use crate::limits::EXPANSION_RESERVE;
use crate::trace::Want;

pub(super) struct Engine<'s> {
    pub settings: Settings,
    pub input: Input<'s>,
    pub comments: Comments,
    search: HeadSearch,
    pub head: Option<Arc<Head>>,
    /// The header as the file declares it and as it spells it, once they have been asked for.
    declared: Option<Header>,
    names: Option<OwnedRecord>,
    pub body: Option<Box<Body>>,
    doubted: Option<Box<Doubted>>,
    pub progress: Progress,
    /// How many of the first rows are still to be passed over.
    rows_to_skip: usize,
    footer: Option<Box<Footer>>,
    /// Whether the kept comments are those above the last record, and so go when the next is read.
    are_comments_stale: bool,
    /// Whether [`Self::scan_usual`] may be tried: the first record is past, and no later row can be a
    /// comment or be skipped by a setting.
    is_routine: bool,
}

/// What came of a first line that may be a title. It is kept while the next lines arrive.
struct Doubted {
    outcome: Result<Body>,
    purpose: Purpose<'static>,
}

#[derive(Clone, Copy)]
pub(super) struct Progress {
    /// Where the last record starts, and how long it is.
    pub start: Mark,
    pub length: usize,
    pub records: u64,
    /// What is left of [`Limits::expansion`](crate::Limits::expansion).
    pub allowance: usize,
    is_stopped: bool,
}

impl<'s> Engine<'s> {
    #[inline(never)]
    pub fn new(mut settings: Settings) -> Self {
        // A quote that escapes a quote is a doubled one, which needs no setting.
        settings.escape.take_if(|escape| *escape == settings.quote);
        let (start, allowance) = (Mark::default(), EXPANSION_RESERVE);
        Self {
            input: Input::new(settings.scheme, settings.strict),
            comments: Comments::default(),
            search: HeadSearch::new(&settings),
            head: None,
            declared: None,
            names: None,
            body: None,
            doubted: None,
            progress: Progress { start, length: 0, records: 0, allowance, is_stopped: false },
            rows_to_skip: settings.skip_records,
            footer: None,
            are_comments_stale: false,
            is_routine: false,
            settings,
        }
    }

    pub fn position(&self) -> Position {
        let Mark { byte, line, .. } = self.input.mark;
        Position { byte, line, records: self.progress.records }
    }

    /// Ends the reading if the error is fatal.
    #[cold]
    pub fn note(&mut self, error: Error) -> Error {
        self.progress.is_stopped |= error.is_fatal();
        error
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        self.input.feed(bytes).map_err(|error| self.note(error))
    }

    /// Reads up to the first record, and tells whether the file has anything in it.
    pub fn poll_head(&mut self) -> Poll<Result<bool>> {
        if self.head.is_none() && !self.progress.is_stopped {
            self.settings.check().map_err(|error| self.note(error))?;
            let head =
                ready!(self.search.poll(&mut self.input, &mut self.comments, &self.settings));
            self.head = head.map_err(|error| self.note(error))?.map(Arc::new);
            self.progress.is_stopped = self.head.is_none();
        }
        Poll::Ready(Ok(self.head.is_some()))
    }

    /// The same for a caller with no type. A malformed header is then final, as only a type could show
    /// that the line is a title.
    pub fn poll_sound_head(&mut self) -> Poll<Result<bool>> {
        let has_head = ready!(self.poll_head())?;
        let fault = self.head.as_ref().and_then(|head| head.fault.clone());
        Poll::Ready(fault.map_or(Ok(has_head), |fault| Err(self.note(fault))))
    }

    /// The header as the records are read with it, or else as the file declares it.
    pub fn header(&mut self) -> Result<Option<&Header>> {
        Ok(match (&self.body, &self.head, &mut self.declared) {
            (Some(body), ..) => Some(&body.setup.header),
            (None, Some(_), Some(header)) => Some(header),
            (None, Some(head), none) => Some(none.insert(head.header(self.settings.strict)?)),
            (None, None, _) => None,
        })
    }

    pub fn names(&mut self) -> &OwnedRecord {
        let names = || self.head.iter().flat_map(|head| head.names(&self.settings)).collect();
        self.names.get_or_insert_with(names)
    }

    pub fn raw_header(&self) -> Option<&str> {
        self.head.as_ref().filter(|_| self.settings.has_header).map(|head| &*head.text)
    }

    /// Finds the header and sets up the body for a type. A file with nothing in it gets neither.
    #[cold]
    #[inline(never)]
    fn prepare(&mut self, purpose: Purpose<'static>) -> Poll<Result<()>> {
        if self.head.is_none() && !self.progress.is_stopped {
            if let Some((head, body)) = recent::recall(&self.settings, &self.input, &purpose) {
                let lines = 1 + line_breaks(&head.text);
                self.input.consume(head.text.len() + head.line_end.len(), lines);
                (self.head, self.search) = (Some(head), HeadSearch::new(&self.settings));
                self.set_body(body);
                return Poll::Ready(Ok(()));
            }
            if let Some(tracer) = purpose.tracer().filter(|_| !self.settings.has_header) {
                self.search.are_columns_known = Want::of_record(tracer).tells_columns();
            }
        }
        loop {
            ready!(self.poll_head())?;
            let Some(head) = self.head.clone().filter(|_| !self.progress.is_stopped) else {
                return Poll::Ready(Ok(()));
            };
            let outcome = match self.doubted.take().filter(|it| it.purpose.is(&purpose)) {
                Some(doubted) => doubted.outcome,
                None => Body::new(&head, &self.settings, purpose),
            };
            let verdict = match self.look_for_title(&head, &outcome, purpose) {
                Some(Poll::Pending) => {
                    self.doubted = Some(Box::new(Doubted { outcome, purpose }));
                    return Poll::Pending;
                }
                Some(Poll::Ready(verdict)) => verdict.map_err(|error| self.note(error))?,
                None => {
                    // Only a head that nothing below it could change is of use for another file.
                    if let (Ok(body), false) = (&outcome, self.search.has_passed_title) {
                        recent::remember(&self.settings, &head, body);
                    }
                    Verdict::Keep
                }
            };
            match verdict {
                Verdict::Keep => {
                    let body = outcome.map_err(|error| self.note(error))?;
                    self.set_body(body);
                    return Poll::Ready(Ok(()));
                }
                Verdict::CutAnew(head) => {
                    self.search.has_passed_title = true;
                    (self.head, self.declared, self.names) = (Some(head), None, None);
                }
                Verdict::Below { line, separator } => {
                    self.search.pass_title(line, separator);
                    (self.head, self.declared, self.names) = (None, None, None);
                }
            }
        }
    }

    /// `None` if there is no reason to doubt that `head` is the header, or it is too late for that.
    fn look_for_title(
        &self,
        head: &Head,
        outcome: &Result<Body>,
        purpose: Purpose<'static>,
    ) -> Option<Poll<Result<Verdict>>> {
        let Self { input, settings, .. } = self;
        if self.progress.records > 0 || !settings.has_header || self.search.has_passed_title {
            return None;
        }
        let search = title::Search { head, input, settings, tracer: purpose.tracer()? };
        match outcome {
            Ok(body) => title::is_in_doubt(body, settings).then(|| search.after_doubt()),
            Err(error) => Some(search.after_misfit(error)),
        }
    }

    /// Makes the next record plan the header anew, so that no earlier verdict of the type is kept.
    #[inline(never)]
    pub fn forget_type(&mut self) {
        self.body = None;
    }

    pub fn set_body(&mut self, body: Body) {
        let has_footer = self.settings.skip_footer > 0;
        self.footer = has_footer.then(|| Box::new(Footer::new(body.scanner.clone(), &self.input)));
        self.body = Some(Box::new(body));
    }

    /// Scans the next record, and tells whether there is one.
    #[inline(never)]
    pub fn poll_record(&mut self, purpose: &Purpose<'_>) -> Poll<Result<bool>> {
        if self.scan_usual(purpose).is_some() {
            Poll::Ready(Ok(true))
        } else {
            self.poll_any_record(purpose)
        }
    }

    /// The short way, for a sound record on one line. `None` leaves the row to the long way.
    #[inline(always)]
    fn scan_usual(&mut self, purpose: &Purpose<'_>) -> Option<()> {
        let is_routine =
            self.is_routine && !self.progress.is_stopped && !self.input.has_flaws(self.input.mark);
        let body =
            self.body.as_deref_mut().filter(|body| is_routine && body.purpose.is(purpose))?;
        let rest = self.input.rest().as_bytes();
        rest.first().filter(|&&first| !body.may_be_filler(first))?;
        let extent = body.scanner.scan_usual(rest)?;
        (self.progress.start, self.progress.length) = (self.input.mark, extent.length);
        self.progress.records += 1;
        self.input.consume(extent.total_length, 1);
        Some(())
    }

    #[inline(never)]
    fn poll_any_record(&mut self, purpose: &Purpose<'_>) -> Poll<Result<bool>> {
        if !self.body.as_ref().is_some_and(|body| body.purpose.is(purpose)) {
            ready!(self.prepare(purpose.lasting()))?;
        }
        if self.are_comments_stale {
            self.comments.clear();
            self.are_comments_stale = false;
        }
        loop {
            let Some(body) = self.body.as_deref_mut().filter(|_| !self.progress.is_stopped) else {
                return Poll::Ready(Ok(false));
            };
            let rest = self.input.rest();
            let Some(&first) = rest.as_bytes().first() else {
                return if self.input.is_end { Poll::Ready(Ok(false)) } else { Poll::Pending };
            };
            let is_footer = match &mut self.footer {
                None => false,
                Some(footer) => match ready!(footer.includes_next_row(&self.input, &self.settings))
                {
                    Ok(is_footer) => is_footer,
                    Err(limit) => return Poll::Ready(Err(self.past_limit(limit))),
                },
            };
            if self.settings.comment == Some(first) {
                ready!(self.comments.take(&mut self.input, &self.settings))
                    .map_err(|error| self.note(error))?;
                continue;
            }
            let extent = match body.scanner.scan(rest, self.input.is_end) {
                Ok(Some(extent)) => extent,
                Ok(None) => return Poll::Pending,
                Err(limit) => return Poll::Ready(Err(self.past_limit(limit))),
            };
            let is_skipped = if is_footer || self.rows_to_skip > 0 {
                let is_counted =
                    !(self.settings.skip_empty_lines && body.is_blank(&rest[..extent.length]));
                self.rows_to_skip = self.rows_to_skip.saturating_sub(is_counted.into());
                // A quote that is never closed has swallowed the records.
                body.scanner.fault.as_ref().is_none_or(|fault| fault.clue() != Clue::UnclosedQuote)
            } else {
                body.may_be_filler(first)
                    && self.settings.skip_empty_lines
                    && body.is_filler(&rest[..extent.length], self.settings.is_flat)
            };
            let lines = 1 + if extent.has_quoted_line_break {
                line_breaks(&rest[..extent.length])
            } else {
                0
            };
            (self.progress.start, self.progress.length) = (self.input.mark, extent.length);
            self.input.consume(extent.total_length, lines);
            if is_skipped {
                body.scanner.fault = None;
                continue;
            }
            self.progress.records += 1;
            self.are_comments_stale = self.settings.keep_comments;
            if self.progress.records == 1 {
                body.doubt_title(self.input.from(self.progress.start.index));
                self.is_routine = self.footer.is_none()
                    && self.settings.comment.is_none()
                    && self.rows_to_skip == 0;
            }
            if body.scanner.fault.is_some() || self.input.has_flaws(self.progress.start) {
                let fault = body.scanner.fault.take();
                return Poll::Ready(
                    self.current().and_then(|current| current.check(fault)).map(|()| true),
                );
            }
            return Poll::Ready(Ok(true));
        }
    }

    #[cold]
    fn past_limit(&mut self, limit: Error) -> Error {
        self.note(at_line(limit, &self.input).in_record(self.progress.records + 1))
    }

    /// The record that was scanned last.
    #[inline(always)]
    pub fn current(&mut self) -> Result<Current<'_>> {
        let (Some(body), Some(head)) = (self.body.as_deref(), &self.head) else {
            return Err(no_record());
        };
        let wants_all_errors = self.settings.all_errors;
        Ok(Current {
            input: &self.input,
            text: self.input.from(self.progress.start.index),
            head,
            body,
            progress: &mut self.progress,
            wants_all_errors,
        })
    }
}

#[cold]
fn no_record() -> Error {
    Error::new(ErrorKind::Header, "no record has been read").fatal()
}
