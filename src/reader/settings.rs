use super::decode::Scheme;
use crate::error::Result;
use crate::header::Header;
use crate::limits::Limits;
use crate::syntax::dialect::{Quoting, check_punctuation};
use crate::syntax::guard;
use crate::syntax::number::Spelling;

/// What a [`ReaderBuilder`](super::ReaderBuilder) holds. `None` is left to the file.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub separator: Option<u8>,
    pub quote: u8,
    pub quoting: Option<Quoting>,
    pub header: Option<Header>,
    pub has_header: bool,
    pub comment: Option<u8>,
    pub keep_comments: bool,
    pub skip_lines: u64,
    pub skip_empty_lines: bool,
    pub extra_fields: bool,
    pub missing_fields: bool,
    pub text_after_quote: bool,
    pub trim: bool,
    pub null_markers: Vec<String>,
    pub guards: Option<bool>,
    pub strict: bool,
    pub spelling: Spelling,
    pub limits: Limits,
    pub(super) scheme: Scheme,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            separator: None,
            quote: b'"',
            quoting: None,
            header: None,
            has_header: true,
            comment: None,
            keep_comments: false,
            skip_lines: 0,
            skip_empty_lines: true,
            extra_fields: false,
            missing_fields: false,
            text_after_quote: false,
            trim: false,
            null_markers: Vec::new(),
            guards: None,
            strict: false,
            spelling: Spelling::default(),
            limits: Limits::new(),
            scheme: Scheme::Utf8,
        }
    }
}

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        check_punctuation(self.separator, self.quote, self.comment)?;
        guard::check_quote(self.guards == Some(true), self.quote)?;
        self.spelling.check()
    }
}
