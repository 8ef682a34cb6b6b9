use super::encode::Encoder;
use crate::error::Result;
use crate::header::Header;
use crate::ser::style::{LineEnding, Style};
use crate::syntax::dialect::{Quoting, bad_setting, check_punctuation};
use crate::syntax::guard;
use crate::syntax::number::Spelling;
use crate::trace::Tracer;

/// Where the header comes from.
#[derive(Clone, Debug, Default)]
pub(super) enum Origin {
    #[default]
    Values,
    Type {
        name: &'static str,
        tracer: fn() -> Tracer,
    },
    Given(Header),
    /// The file that is appended to, which has the header line already.
    File(Header),
}

impl Origin {
    pub fn of<'de, T: serde::Deserialize<'de>>() -> Self {
        Self::Type { name: std::any::type_name::<T>(), tracer: Tracer::of::<T> }
    }
}

/// What a [`WriterBuilder`](super::WriterBuilder) holds.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    /// The separator, quoting and comment character in here give way to those below.
    pub style: Style,
    pub separator: Option<u8>,
    pub quoting: Option<Quoting>,
    pub comment: Option<u8>,
    pub origin: Origin,
    pub bom: bool,
    pub header_wait: Option<usize>,
    pub encoder: Encoder,
    /// Whether there is something before the output, so that no byte order mark may come.
    pub is_continuation: bool,
}

impl Settings {
    /// The style, with what was left open decided.
    pub fn style(&self) -> Result<Style> {
        let mut style = self.style.clone();
        let header = match &self.origin {
            Origin::Given(header) | Origin::File(header) => Some(header),
            _ => None,
        };
        style.separator = self.separator.or(header.map(Header::separator)).unwrap_or(b',');
        let needs_cells = style.quote_style.quotes_cells();
        let holds_separator =
            header.filter(|header| header.outline.is_none()).is_some_and(|header| {
                header
                    .columns()
                    .iter()
                    .any(|column| column.shape().as_bytes().contains(&style.separator))
            });
        let prefers_cells = needs_cells || (holds_separator && self.separator.is_none());
        style.quoting =
            self.quoting.unwrap_or(if prefers_cells { Quoting::Cell } else { Quoting::Leaf });

        style.comment = self.comment.unwrap_or(style.comment);
        check_punctuation(Some(style.separator), style.quote, self.comment)?;
        guard::check_quote(style.guards, style.quote)?;
        if needs_cells && style.quoting == Quoting::Leaf {
            let cause = format!(
                "`QuoteStyle::{:?}` puts whole cells in quotes, which `Quoting::Leaf` forbids",
                style.quote_style
            );
            return Err(bad_setting(cause, "use `Quoting::Cell`"));
        }
        if style.strict
            && (style.quoting == Quoting::Cell
                || !style.has_header
                || style.quote != b'"'
                || style.line_ending == LineEnding::Cr)
        {
            let cause =
                "the draft requires a header, leaf quoting, CRLF or LF, and `\"` as the quote";
            return Err(bad_setting(cause, "use a preset other than `strict()`"));
        }
        if style.strict && self.encoder.has_bom(false) {
            return Err(bad_setting(
                "the draft does not allow UTF-16",
                "use a preset other than `strict()`",
            ));
        }
        let is_special = |byte: u8| [style.separator, style.quote, b'\r', b'\n'].contains(&byte);
        let is_comment = |marker: &String| {
            marker.as_bytes().starts_with(&[style.comment]) && self.comment.is_some()
        };
        if style.null_marker.as_ref().is_some_and(|marker| {
            marker.bytes().any(is_special) || is_comment(marker) || marker.trim() != marker
        }) {
            return Err(bad_setting(
                "the null marker would need quotes",
                "choose a plain word such as `NULL`",
            ));
        }
        if let Some((yes, no)) = &style.bool_words {
            let spelling = Spelling {
                true_words: vec![yes.clone()],
                false_words: vec![no.clone()],
                ..Spelling::default()
            };
            spelling.check()?;
        }
        Ok(style)
    }
}
