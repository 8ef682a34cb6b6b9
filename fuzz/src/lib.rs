//! What the targets share: the meaning of an input, and the types to read and write.

pub mod types;
pub mod values;

use serde_csvpp::encoding_rs::{SHIFT_JIS, UTF_16LE};
use serde_csvpp::{DateOrder, Limits, Quoting, ReaderBuilder};

/// Four bytes of choices, and then the file as it is, so that the dictionary applies to it.
pub struct Case {
    pub builder: ReaderBuilder,
    /// Whether the file is read in UTF-8.
    pub is_utf8: bool,
    /// Whether a setting passes over the first or last rows, whatever they hold.
    pub skips_rows: bool,
    pub record_type: u8,
    /// How many bytes a stream gives at a time.
    pub step: usize,
    pub file: Vec<u8>,
}

type Change = fn(ReaderBuilder) -> ReaderBuilder;

const CHANGES: [Change; 30] = [
    |builder| builder,
    |builder| builder.quoting(Quoting::Cell),
    |builder| builder.quoting(Quoting::Leaf),
    |builder| builder.separator(b';'),
    |builder| builder.separator(b' '),
    |builder| builder.quote(b'\''),
    |builder| builder.has_header(false),
    |builder| builder.header("tags[,]".parse().unwrap()),
    |builder| builder.header(types::HEADER.parse().unwrap()).has_header(false),
    |builder| builder.skip_empty_lines(false),
    |builder| builder.allow_extra_fields(true),
    |builder| builder.allow_missing_fields(true),
    |builder| builder.allow_extra_fields(true).allow_missing_fields(true),
    |builder| builder.allow_text_after_quote(true),
    |builder| builder.trim(true),
    |builder| builder.decimal_comma(true).digit_grouping('.'),
    |builder| builder.null_markers(["NULL", "-"]).bool_words("y", "n"),
    |builder| builder.guards(true),
    |builder| builder.limits(Limits::new().record_size(70).columns(9).components(3).items(3)),
    |builder| builder.skip_lines(1),
    |builder| builder.skip_records(1).skip_footer(2),
    |builder| builder.flat(true),
    |builder| builder.quoting(Quoting::Off),
    |builder| builder.escape(b'\\'),
    |builder| builder.all_errors(true),
    |builder| builder.rename("kind", "id").rename("id", "kind"),
    |builder| builder.currency("$").date_order(DateOrder::DayFirst),
    |builder| builder.comment(b'#').keep_comments(true),
    |builder| builder.encoding(SHIFT_JIS),
    |builder| builder.encoding(UTF_16LE),
];
/// The changes before those that set an encoding.
const UTF8_CHANGES: usize = 28;
/// The change that sets `skip_records` and `skip_footer`.
const SKIPPING_CHANGE: usize = 20;

impl Case {
    pub fn new(data: &[u8]) -> Option<Self> {
        let (&[start, first, second, reading], body) = data.split_first_chunk()?;
        let presets = [ReaderBuilder::new, ReaderBuilder::spreadsheet, ReaderBuilder::strict];
        let changes = [first, second].map(|change| usize::from(change) % CHANGES.len());
        let preset = presets[usize::from(start) % presets.len()]();
        // Few mutations hit upon a header that fits a type, so half of the files are given one.
        let header = if start < 128 { format!("{}\n", types::HEADER) } else { String::new() };
        let file = [header.as_bytes(), body].concat();
        let has_wide_mark =
            matches!(file[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 0, 0xfe, ..]);
        Some(Self {
            builder: changes.iter().fold(preset, |builder, &change| CHANGES[change](builder)),
            is_utf8: !has_wide_mark && changes.iter().all(|&change| change < UTF8_CHANGES),
            skips_rows: changes.contains(&SKIPPING_CHANGE),
            record_type: reading % 8,
            step: usize::from(reading / 8).pow(2) / 8 + 1,
            file,
        })
    }
}

/// Calls a generic function with the record type of a case.
#[macro_export]
macro_rules! with_record_type {
    ($check:ident, $case:expr) => {{
        use $crate::types::*;
        match $case.record_type {
            0 => $check::<serde_csvpp::Value>($case),
            1 => $check::<Order>($case),
            2 => $check::<Flattened>($case),
            3 => $check::<Tagged>($case),
            4 => $check::<Untagged>($case),
            5 => $check::<Tree>($case),
            6 => $check::<(Option<i64>, String, Vec<char>)>($case),
            _ => $check::<Vec<String>>($case),
        }
    }};
}
