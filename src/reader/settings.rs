use super::input::Scheme;
use crate::bind::Rules;
use crate::error::Result;
use crate::header::line::{Declarations, NO_QUOTE, Punctuation};
use crate::header::{Column, Header, unnamed_columns};
use crate::lenient::date::DateOrder;
use crate::limits::Limits;
use crate::syntax::dialect::{Quoting, check_escape, check_punctuation};
use crate::syntax::guard;
use crate::syntax::number::Spelling;

/// What a [`ReaderBuilder`](super::ReaderBuilder) holds. `None` is left to the file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub separator: Option<u8>,
    pub quote: u8,
    pub escape: Option<u8>,
    pub quoting: Option<Quoting>,
    pub header: Option<Header>,
    pub has_header: bool,
    pub is_flat: bool,
    pub renames: Vec<(String, String)>,
    pub comment: Option<u8>,
    pub keep_comments: bool,
    pub skip_lines: u64,
    pub skip_records: usize,
    pub skip_footer: usize,
    pub skip_empty_lines: bool,
    pub extra_fields: bool,
    pub missing_fields: bool,
    pub text_after_quote: bool,
    pub all_errors: bool,
    pub trim: bool,
    pub null_markers: Vec<String>,
    pub guards: Option<bool>,
    pub strict: bool,
    pub spelling: Spelling,
    pub date_order: Option<DateOrder>,
    pub limits: Limits,
    pub(super) scheme: Scheme,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            separator: None,
            quote: b'"',
            escape: None,
            quoting: None,
            header: None,
            has_header: true,
            is_flat: false,
            renames: Vec::new(),
            comment: None,
            keep_comments: false,
            skip_lines: 0,
            skip_records: 0,
            skip_footer: 0,
            skip_empty_lines: true,
            extra_fields: false,
            missing_fields: false,
            text_after_quote: false,
            all_errors: false,
            trim: false,
            null_markers: Vec::new(),
            guards: None,
            strict: false,
            spelling: Spelling::default(),
            date_order: None,
            limits: Limits::new(),
            scheme: Scheme::Utf8,
        }
    }
}

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        check_punctuation(self.separator, self.quote, self.comment)?;
        guard::check_quote(self.guards == Some(true), self.quote)?;
        check_escape(self.escape, self.separator, self.quote, self.quoting)?;
        self.spelling.check()
    }

    pub(super) fn quote_byte(&self) -> u8 {
        if self.quoting == Some(Quoting::Off) { NO_QUOTE } else { self.quote }
    }

    #[inline(never)]
    pub(super) fn punctuation(&self, separator: u8) -> Punctuation {
        Punctuation {
            separator,
            quote: self.quote_byte(),
            escape: self.escape,
            declarations: if self.is_flat { Declarations::None } else { Declarations::Usual },
            trim: self.trim,
            habits: !self.strict,
            unguard: if self.guards == Some(true) { guard::remove } else { |text| text },
        }
    }

    pub(super) fn rules(&self, columns: &[Column]) -> Rules {
        Rules {
            spelling: self.spelling.clone(),
            strict: self.strict,
            extra_fields: self.extra_fields,
            missing_fields: self.missing_fields,
            unnamed_columns: unnamed_columns(columns),
            ends_in_list: false,
            renames: self.renames.clone(),
            date_order: self.date_order,
            limits: self.limits.clone(),
        }
    }
}
