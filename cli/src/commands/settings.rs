//! The reader's settings as flags.

use clap::{Args, ValueEnum};
use serde_csvpp::encoding_rs::Encoding;
use serde_csvpp::{Header, Limits, Quoting, ReaderBuilder};

use super::format::Format;
use crate::failure::{Failure, Result};
use crate::model::Field;
use crate::read::Dialect;

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Reading CSV++")]
pub struct ReaderFlags {
    /// Read a spreadsheet export: cell quoting, with guards removed
    #[arg(long, conflicts_with = "strict")]
    spreadsheet: bool,
    /// Take only what the CSV++ draft and RFC 4180 allow
    #[arg(long)]
    strict: bool,
    /// The character between fields, or `tab` [default: tab for .tsv, or from the header]
    #[arg(long, value_name = "CHAR", value_parser = ascii)]
    separator: Option<u8>,
    /// The quote character [default: "]
    #[arg(long, value_name = "CHAR", value_parser = ascii)]
    quote: Option<u8>,
    /// The character before a quote inside a value, as in "6\"" [default: quotes are doubled]
    #[arg(long, value_name = "CHAR", value_parser = ascii)]
    escape: Option<u8>,
    /// What the quotes stand around [default: from the header]
    #[arg(long)]
    quoting: Option<QuotingFlag>,
    /// The encoding of a file with no byte order mark, such as windows-1252 [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// What to do with the guards of a spreadsheet export, as in '=A1
    #[arg(long)]
    guards: Option<GuardsFlag>,
    /// Declare columns anew, as in 'genres[,]'; with --no-header, the whole header
    #[arg(long, value_name = "LINE", value_parser = header)]
    header: Option<Header>,
    /// The file is plain CSV: no name is a declaration or a dotted path
    #[arg(long)]
    flat: bool,
    /// Give a column another name; may be repeated
    #[arg(long, value_name = "OLD=NEW", value_parser = |text: &str| pair(text, '='))]
    rename: Vec<(String, String)>,
    /// The file has no header line
    #[arg(long)]
    no_header: bool,
    /// Pass over this many lines at the top
    #[arg(long, value_name = "N")]
    skip_lines: Option<usize>,
    /// Pass over this many rows below the header, such as units
    #[arg(long, value_name = "N")]
    skip_records: Option<usize>,
    /// Pass over this many rows at the end, such as totals
    #[arg(long, value_name = "N")]
    skip_footer: Option<usize>,
    /// Pass over lines that start with this character
    #[arg(long, value_name = "CHAR", value_parser = ascii)]
    comment: Option<u8>,
    /// Take blank lines for records
    #[arg(long)]
    keep_empty_lines: bool,
    /// Drop fields and components past the last one
    #[arg(long)]
    allow_extra_fields: bool,
    /// Take what a record or structure lacks for empty
    #[arg(long)]
    allow_missing_fields: bool,
    /// Read "a"b as ab
    #[arg(long)]
    allow_text_after_quote: bool,
    /// Drop spaces and tabs around names and values
    #[arg(long)]
    trim: bool,
    /// A text that means no value, such as NULL; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    null: Vec<String>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// Bytes in a record [default: 16777216]
    #[arg(long, value_name = "N")]
    max_record_size: Option<usize>,
    /// Bytes in the header [default: 4194304]
    #[arg(long, value_name = "N")]
    max_header_size: Option<usize>,
    /// Columns [default: 65536]
    #[arg(long, value_name = "N")]
    max_columns: Option<usize>,
    /// Levels in the header [default: 64]
    #[arg(long, value_name = "N")]
    max_depth: Option<usize>,
    /// Components in a structure [default: 65536]
    #[arg(long, value_name = "N")]
    max_components: Option<usize>,
    /// Items in a list [default: 4000000]
    #[arg(long, value_name = "N")]
    max_items: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum QuotingFlag {
    Leaf,
    Cell,
    Off,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum GuardsFlag {
    Remove,
    Keep,
}

/// Makes a call on a builder for each flag that was given. The others must leave the preset alone.
pub trait Set: Sized {
    fn set<T>(self, flag: Option<T>, call: impl FnOnce(Self, T) -> Self) -> Self {
        match flag {
            Some(value) => call(self, value),
            None => self,
        }
    }

    fn turn_on(self, flag: bool, call: impl FnOnce(Self, bool) -> Self) -> Self {
        self.set(flag.then_some(true), call)
    }
}

impl Set for ReaderBuilder {}
impl Set for Limits {}

impl ReaderFlags {
    pub fn dialect(&self, format: Format, gathers: fn(&Field) -> bool) -> Dialect {
        let preset = match (self.spreadsheet, self.strict) {
            (true, _) => ReaderBuilder::spreadsheet(),
            (_, true) => ReaderBuilder::strict(),
            _ => ReaderBuilder::new(),
        };
        let quoting = self.quoting.map(|flag| match flag {
            QuotingFlag::Leaf => Quoting::Leaf,
            QuotingFlag::Cell => Quoting::Cell,
            QuotingFlag::Off => Quoting::Off,
        });
        let builder = preset
            .set(self.separator.or(format.separator()), ReaderBuilder::separator)
            .set(self.quote, ReaderBuilder::quote)
            .set(self.escape, ReaderBuilder::escape)
            .turn_on(self.flat, ReaderBuilder::flat)
            .set(quoting, ReaderBuilder::quoting)
            .set(self.encoding, ReaderBuilder::encoding)
            .set(self.guards.map(|flag| flag == GuardsFlag::Remove), ReaderBuilder::guards)
            .set(self.header.clone(), ReaderBuilder::header)
            .set(self.no_header.then_some(false), ReaderBuilder::has_header)
            .set(self.skip_lines, ReaderBuilder::skip_lines)
            .set(self.skip_records, ReaderBuilder::skip_records)
            .set(self.skip_footer, ReaderBuilder::skip_footer)
            .set(self.comment, ReaderBuilder::comment)
            .set(self.keep_empty_lines.then_some(false), ReaderBuilder::skip_empty_lines)
            .turn_on(self.allow_extra_fields, ReaderBuilder::allow_extra_fields)
            .turn_on(self.allow_missing_fields, ReaderBuilder::allow_missing_fields)
            .turn_on(self.allow_text_after_quote, ReaderBuilder::allow_text_after_quote)
            .turn_on(self.trim, ReaderBuilder::trim)
            .null_markers(&self.null)
            .limits(self.limits.limits());
        Dialect {
            builder,
            has_null_markers: !self.null.is_empty(),
            renames: self.rename.clone(),
            gathers: if self.flat { |_| false } else { gathers },
        }
    }
}

impl LimitFlags {
    fn limits(&self) -> Limits {
        Limits::new()
            .set(self.max_record_size, Limits::record_size)
            .set(self.max_header_size, Limits::header_size)
            .set(self.max_columns, Limits::columns)
            .set(self.max_depth, Limits::depth)
            .set(self.max_components, Limits::components)
            .set(self.max_items, Limits::items)
    }
}

pub fn ascii(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | br"\t" => Ok(b'\t'),
        &[byte] => Ok(byte),
        _ => Err("expected one ASCII character, or `tab`"),
    }
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("expected a name such as windows-1252, shift_jis or utf-16le")
}

fn header(line: &str) -> Result<Header, String> {
    line.parse().map_err(|error| Failure::reading(error).to_string())
}

pub fn pair(text: &str, joint: char) -> Result<(String, String), String> {
    let (first, second) =
        text.rsplit_once(joint).ok_or(format!("expected two texts with `{joint}` between them"))?;
    Ok((first.to_owned(), second.to_owned()))
}
