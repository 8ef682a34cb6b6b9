use super::input::Scheme;
use crate::bind::Rules;
use crate::error::Result;
use crate::header::line::{Declarations, Punctuation};
use crate::header::{Column, Header, unnamed_columns};
use crate::lenient::date::DateOrder;
use crate::limits::{Limits, exceeded};
use crate::quotes::NO_QUOTE;
use crate::syntax::dialect::{ColumnDialect, Quoting, check_escape, check_punctuation};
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
    /// What `detect` has found for single columns, by their number. Most files have none.
    pub(super) columns: Vec<ColumnSettings>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct ColumnSettings {
    /// The dialect holds only for a column of this name, in case the builder is given another file.
    name: String,
    dialect: ColumnDialect,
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
            columns: Vec::new(),
        }
    }
}

impl Settings {
    pub fn check(&self) -> Result<()> {
        self.check_with(self.separator)
    }

    /// Whether the settings can work with a separator that the file may have brought.
    pub(super) fn check_with(&self, separator: Option<u8>) -> Result<()> {
        check_punctuation(separator, self.quote, self.comment)?;
        guard::check_quote(self.guards == Some(true), self.quote)?;
        let escape = self.escape.filter(|&escape| escape != self.quote);
        check_escape(escape, separator, self.quote, self.quoting)?;
        self.spelling.check()
    }

    /// What the reader has to hold in memory beside the records has the same limit as a record.
    pub(super) fn check_size(&self, subject: &str, size: usize) -> Result<()> {
        let limit = self.limits.record_size;
        if size > limit { Err(exceeded(subject, limit, "bytes", "record_size")) } else { Ok(()) }
    }

    /// The settings of one column, to be changed.
    pub fn column(&mut self, index: usize, name: &str) -> &mut ColumnDialect {
        if self.columns.len() <= index {
            self.columns.resize_with(index + 1, ColumnSettings::default);
        }
        let column = &mut self.columns[index];
        if column.name != name {
            *column = ColumnSettings { name: name.to_owned(), ..ColumnSettings::default() };
        }
        &mut column.dialect
    }

    /// Declares the lists among the file's columns, and gives what the scanner has to know of each.
    pub(super) fn apply_to_columns(&self, columns: &mut [Column]) -> Vec<ColumnDialect> {
        let mut dialects = Vec::new();
        for (own, column) in self.columns.iter().zip(columns) {
            let is_same = own.name == column.spelling();
            let dialect = if is_same { own.dialect.clone() } else { ColumnDialect::default() };
            if let Some(delimiter) = dialect.list {
                column.make_list(delimiter);
            }
            dialects.push(dialect);
        }
        dialects
    }

    /// Drops the caller's encoding if the bytes show themselves to be UTF-8, and tells whether they do.
    pub fn prefer_utf8(&mut self, bytes: &[u8]) -> bool {
        // The last character may have been cut.
        let valid = match std::str::from_utf8(bytes) {
            Ok(_) => bytes,
            Err(error) if error.error_len().is_none() => &bytes[..error.valid_up_to()],
            Err(_) => return false,
        };
        let is_utf8 = match self.scheme {
            Scheme::Utf8 => false,
            // A line end has a zero byte in UTF-16.
            Scheme::Units { .. } => valid.contains(&b'\n') && !valid.contains(&0),
            // ASCII shows nothing, as the rest of the file may well be in the code page.
            #[cfg(feature = "encoding")]
            Scheme::Legacy(_) => !valid.is_ascii(),
        };
        if is_utf8 {
            self.scheme = Scheme::Utf8;
        }
        is_utf8
    }

    pub(super) fn quote_byte(&self) -> u8 {
        if self.quoting == Some(Quoting::Off) { NO_QUOTE } else { self.quote }
    }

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
