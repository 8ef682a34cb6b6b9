//! Reading without I/O. Slices, streams, threads and async readers all drive this.
//!
//! `Poll::Pending` asks for more input.
//!
//! | File | Job |
//! |---|---|
//! | `search`, `lines`, `head` | finding the header line among the first lines, and parsing it |
//! | `title`, `table` | a header that is not the first line, and whether the lines above it may go |
//! | `purpose`, `body`, `recent` | the type, and the scanner and plan that are set up for it |
//! | `rows`, `footer` | from one record to the next, past the rows that are none |
//! | `current` | the record in hand: its value, or its error |
//! | `resume` | going on from another place in the file |

mod body;
mod current;
mod footer;
mod head;
mod lines;
mod purpose;
mod recent;
mod resume;
mod rows;
mod search;
mod table;
mod title;

use std::sync::Arc;
use std::task::{Poll, ready};

use body::Body;
pub(super) use current::{Current, Reading};
use footer::Footer;
pub(crate) use head::Head;
use lines::Comments;
pub(super) use purpose::Purpose;
use search::HeadSearch;
use title::Verdict;

use super::input::{Input, Mark};
use super::owned_record::OwnedRecord;
use super::position::Position;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::header::Header;
use crate::limits::EXPANSION_RESERVE;
use crate::syntax::lines::line_breaks;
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
    /// Where the source has been moved to, while the input still has the start of the file.
    resumption: Option<Position>,
}

/// What came of a first line that may be a title. It is kept while the next lines arrive.
struct Doubted {
    outcome: Result<Body>,
    purpose: Purpose<'static>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// Where the last record starts, and how long it is.
    pub start: Mark,
    pub length: usize,
    pub records: u64,
    /// Whether the last read found a sound record, whose text the input then still has.
    pub has_record: bool,
    /// Whether a fatal error or an empty file has ended the reading.
    pub is_stopped: bool,
    /// What is left of [`Limits::expansion`](crate::Limits::expansion).
    allowance: usize,
}

impl<'s> Engine<'s> {
    pub fn new(mut settings: Settings) -> Self {
        // A quote that escapes a quote is a doubled one, which needs no setting.
        settings.escape.take_if(|escape| *escape == settings.quote);
        Self {
            input: Input::new(settings.scheme, settings.strict),
            comments: Comments::default(),
            search: HeadSearch::new(&settings),
            head: None,
            declared: None,
            names: None,
            body: None,
            doubted: None,
            progress: Progress { allowance: EXPANSION_RESERVE, ..Progress::default() },
            rows_to_skip: settings.skip_records,
            footer: None,
            resumption: None,
            settings,
        }
    }

    pub fn position(&self) -> Position {
        let Mark { byte, line, .. } = self.input.mark();
        self.resumption.unwrap_or(Position { byte, line, records: self.progress.records })
    }

    /// Ends the reading if the error is fatal.
    #[cold]
    pub fn note(&mut self, error: Error) -> Error {
        self.progress.is_stopped |= error.is_fatal();
        error
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Result<()> {
        debug_assert!(self.resumption.is_none(), "the source is not where the input ends");
        self.input.feed(bytes).map_err(|error| self.note(error))
    }

    /// Reads up to the first record, unless that has been done.
    pub fn poll_head(&mut self) -> Poll<Result<()>> {
        if self.head.is_none() && !self.progress.is_stopped {
            self.settings.check().map_err(|error| self.note(error))?;
            let head =
                ready!(self.search.poll(&mut self.input, &mut self.comments, &self.settings));
            self.head = head.map_err(|error| self.note(error))?.map(Arc::new);
            self.progress.is_stopped = self.head.is_none();
            if let Some(head) = &self.head {
                self.input.find_header(head.mark, head.text.len());
            }
        }
        Poll::Ready(Ok(()))
    }

    /// The same for a caller with no type. A malformed header is then final, as only a type could show
    /// that the line is a title.
    pub fn poll_sound_head(&mut self) -> Poll<Result<()>> {
        ready!(self.poll_head())?;
        let fault = self.head.as_ref().and_then(|head| head.fault.clone());
        Poll::Ready(fault.map_or(Ok(()), |fault| Err(self.note(fault))))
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
    fn prepare(&mut self, purpose: Purpose<'static>) -> Poll<Result<()>> {
        self.finish_seek(&purpose)?;
        if self.body.as_ref().is_some_and(|body| body.purpose.is(&purpose)) {
            return Poll::Ready(Ok(()));
        }
        if self.head.is_none() && !self.progress.is_stopped {
            if let Some(body) = recent::recall(&self.settings, &self.input, &purpose) {
                let head = Arc::clone(&body.setup.head);
                self.input.find_header(head.mark, head.text.len());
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
                        recent::remember(&self.settings, body);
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
    pub fn forget_type(&mut self) {
        self.body = None;
    }

    fn set_body(&mut self, body: Body) {
        let has_footer = self.settings.skip_footer > 0;
        self.footer = has_footer.then(|| Box::new(Footer::new(body.scanner.clone(), &self.input)));
        self.body = Some(Box::new(body));
    }
}
