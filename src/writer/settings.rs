//! What a builder holds, and the checks that its settings can work together.

use crate::assumptions::writing::RecordType;
use crate::error::{Remedy, Result, Setting};
use crate::header::Header;
use crate::ser::style::{BoolWords, LineEnding, QuoteStyle, Style};
use crate::syntax::dialect::{Quoting, bad_setting, check_escape, check_punctuation};
use crate::syntax::guard::{self, Live};
use crate::syntax::number::Spelling;
use crate::trace::Tracer;
use crate::verify::ReadBackAs;

/// Where the header comes from.
#[derive(Clone, Debug, Default)]
pub(super) enum HeaderSource {
    #[default]
    Values,
    Type {
        record_type: RecordType,
        tracer: fn() -> Tracer<'static>,
    },
    Given(Header),
    /// The first row of `write_record`.
    Titles(Header),
    /// The file that is appended to, and the header line that it has already.
    File(Header, String),
}

impl HeaderSource {
    pub fn of<'de, T: serde::Deserialize<'de>>() -> Self {
        Self::Type { record_type: RecordType::of::<T>(), tracer: Tracer::of::<T> }
    }

    pub fn header(&self) -> Option<&Header> {
        match self {
            Self::Given(header) | Self::Titles(header) | Self::File(header, _) => Some(header),
            Self::Values | Self::Type { .. } => None,
        }
    }

    /// What to do about a value that does not fit the header.
    pub fn remedy(&self) -> &'static str {
        match self {
            Self::Values => {
                "the header has been written from the earlier records; use `Writer::for_type` if they \
                 are structs, give the writer a `Header`, or raise `WriterBuilder::header_wait` and put \
                 off any `flush`"
            }
            Self::Type { .. } => {
                "the header has been written from the type's `Deserialize` and the earlier records; give \
                 the writer a `Header`, or raise `WriterBuilder::header_wait` and put \
                 off any `flush`"
            }
            Self::Given(_) => "declare it in the writer's header, or leave the field out",
            Self::Titles(_) => {
                "the first row of `write_record` is the header; give each field a title there, in \
                 order, and declare a nested one, as in `Tags[~]`"
            }
            Self::File(..) => {
                "the file has another header than these records need; write a new file"
            }
        }
    }
}

/// What a [`WriterBuilder`](super::WriterBuilder) holds.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    /// [`Self::style`] fills in the separator and quoting, whose defaults depend on other settings.
    pub style: Style,
    pub separator: Option<u8>,
    pub quoting: Option<Quoting>,
    pub source: HeaderSource,
    pub bom: bool,
    pub header_wait: Option<usize>,
    pub verify: Option<ReadBackAs>,
    /// Whether the output is appended to something, so that it must not have a byte order mark.
    pub is_continuation: bool,
}

impl Settings {
    /// For a whole document, whose header takes every record.
    pub fn waiting_for_all_records(self) -> Self {
        Self { header_wait: Some(usize::MAX), ..self }
    }

    /// The style, with what was left open decided.
    pub fn style(&self) -> Result<Style> {
        let mut style = self.style.clone();
        let header = self.source.header();
        style.separator = self.separator.or(header.map(Header::separator)).unwrap_or(b',');
        // A declaration such as `cast[,]` needs cell quoting beside a comma as the separator.
        let declared = header.filter(|it| it.outline.is_none()).map_or(&[][..], Header::columns);
        let holds_separator =
            declared.iter().any(|it| it.shape().as_bytes().contains(&style.separator));
        let is_separator_chosen =
            self.separator.is_some() && !matches!(self.source, HeaderSource::Titles(_));
        let prefers_cells =
            style.quote_style.quotes_cells() || (holds_separator && !is_separator_chosen);
        style.quoting =
            self.quoting.unwrap_or(if prefers_cells { Quoting::Cell } else { Quoting::Leaf });
        // Only cell quoting lets a guard cover a whole nested cell. It is chosen unasked only if there
        // is a header line, from which a reader can tell.
        style.quotes_nested_cells =
            style.guards && self.quoting.is_none() && style.has_header && !style.strict;
        style.takes_dotted_names = style.spread || header.is_some();

        check_punctuation(Some(style.separator), style.quote, style.comment)?;
        check_quotes(&style)?;
        if style.strict {
            check_strict(&style)?;
        }
        check_spellings(&style)?;
        if style.guards {
            check_guards(&style)?;
        } else if !style.as_text.is_empty() {
            let remedy = Remedy::new("add ").setting(Setting::chained("guards").to(true));
            return Err(bad_setting("`as_text` widens the guards, which are off", remedy));
        }
        Ok(style)
    }
}

fn refuse_if(is_bad: bool, cause: &'static str, remedy: &'static str) -> Result<()> {
    if is_bad { Err(bad_setting(cause, remedy)) } else { Ok(()) }
}

fn check_quotes(style: &Style) -> Result<()> {
    let Style { quoting, quote_style, .. } = *style;
    if quote_style.quotes_cells() && quoting == Quoting::Leaf {
        let cause = format!(
            "`QuoteStyle::{quote_style:?}` puts whole cells in quotes, which `Quoting::Leaf` forbids"
        );
        return Err(bad_setting(cause, Remedy::new("use ").setting(Setting::quoting("Cell"))));
    }
    refuse_if(
        quoting == Quoting::Off && quote_style != QuoteStyle::Necessary,
        "the `QuoteStyle` asks for quotes, and quoting is off",
        "drop one of the two settings",
    )?;
    check_escape(style.escape, Some(style.separator), style.quote, Some(quoting))
}

fn check_strict(style: &Style) -> Result<()> {
    let is_draft = style.quoting == Quoting::Leaf
        && style.has_header
        && (style.quote, style.escape) == (b'"', None)
        && style.line_ending != LineEnding::Cr;
    let cause = if !is_draft {
        "the draft requires a header, leaf quoting, CRLF or LF, and `\"` as the quote, with no \
         escape character"
    } else if style.encoder.is_utf16() {
        "the draft does not allow UTF-16"
    } else {
        return Ok(());
    };
    Err(bad_setting(cause, Remedy::not_strict()))
}

fn check_spellings(style: &Style) -> Result<()> {
    let marker = style.null_marker.as_deref().unwrap_or_default();
    let is_special = |byte: u8| [style.separator, style.quote, b'\r', b'\n'].contains(&byte);
    let is_comment = style.comment.is_some_and(|mark| marker.as_bytes().starts_with(&[mark]));
    refuse_if(
        marker.bytes().any(is_special) || is_comment || marker.trim() != marker,
        "the null marker would need quotes",
        "choose a plain word such as `NULL`",
    )?;
    let Some(BoolWords { yes, no }) = style.bool_words.clone() else { return Ok(()) };
    Spelling { true_words: vec![yes], false_words: vec![no], ..Spelling::default() }.check()
}

fn check_guards(style: &Style) -> Result<()> {
    guard::check_quote(true, style.quote)?;
    if style.quoting == Quoting::Off || style.escape.is_some() {
        return Err(bad_setting(
            "guards need quotes as a spreadsheet reads them: doubled, and not escaped or off",
            Remedy::new("drop that setting")
                .or("use ")
                .setting(Setting::chained("guards").to(false)),
        ));
    }
    refuse_if(
        b"=+-@".contains(&style.separator),
        "a line whose first field is empty would start as a formula does",
        "choose another separator",
    )?;
    // The null marker gets no guard, so it must not need one. A lone `-` is no formula, and a
    // spreadsheet saves `#N/A` unchanged.
    let marker = style.null_marker.as_deref().unwrap_or_default();
    let live = Live::Numbers { decimal_mark: style.decimal_mark() };
    let is_harmless = marker.len() < 2 || marker == "#N/A";
    refuse_if(
        marker.contains([',', ';', '\t'])
            || (!is_harmless && guard::needed(marker.as_bytes(), live).is_some()),
        "a spreadsheet would evaluate, convert or split the null marker",
        "choose a plain word such as `NULL`",
    )
}
