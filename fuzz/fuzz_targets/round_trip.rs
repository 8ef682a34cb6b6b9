//! What is written reads back equal, or is refused for a reason that the format gives.

#![no_main]

use std::collections::BTreeMap;
use std::fmt::Debug;

use arbitrary::Arbitrary;
use libfuzzer_sys::fuzz_target;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::encoding_rs::UTF_16BE;
use serde_csvpp::{ErrorKind, LineEnding, QuoteStyle, Quoting, ReaderBuilder, WriterBuilder};
use serde_csvpp_fuzz::values::{
    Adjacent, Buffered, Flattened, Nested, Pay, Scalars, Single, Tagged, Text, Untagged,
};

#[derive(Debug, PartialEq, Arbitrary)]
enum Preset {
    New,
    Spreadsheet,
    Strict,
}

#[derive(Clone, Copy, Debug, PartialEq, Arbitrary)]
enum Change {
    Nothing,
    Cell,
    QuoteEmpty,
    QuoteAlways,
    Semicolon,
    Tab,
    Pipe,
    Apostrophe,
    CarriageReturn,
    Comments,
    Utf16,
    DecimalComma,
    NullMarker,
    BoolWords,
    Guards,
}

#[derive(Debug, Arbitrary)]
struct Settings {
    preset: Preset,
    changes: [Change; 3],
    is_header_from_type: bool,
    is_streamed: bool,
}

impl Settings {
    fn builders(&self) -> (WriterBuilder, ReaderBuilder) {
        let presets = match self.preset {
            Preset::New => (WriterBuilder::new(), ReaderBuilder::new()),
            Preset::Spreadsheet => (WriterBuilder::spreadsheet(), ReaderBuilder::spreadsheet()),
            Preset::Strict => (WriterBuilder::strict(), ReaderBuilder::strict()),
        };
        self.changes.iter().fold(presets, |(writer, reader), change| match change {
            Change::Nothing => (writer, reader),
            Change::Cell => (writer.quoting(Quoting::Cell), reader.quoting(Quoting::Cell)),
            Change::QuoteEmpty => (writer.quote_style(QuoteStyle::Empty), reader),
            Change::QuoteAlways => (
                writer.quoting(Quoting::Cell).quote_style(QuoteStyle::Always),
                reader.quoting(Quoting::Cell),
            ),
            Change::Semicolon => (writer.separator(b';'), reader.separator(b';')),
            Change::Tab => (writer.separator(b'\t'), reader.separator(b'\t')),
            Change::Pipe => (writer.separator(b'|'), reader.separator(b'|')),
            Change::Apostrophe => (writer.quote(b'\''), reader.quote(b'\'')),
            Change::CarriageReturn => (writer.line_ending(LineEnding::Cr), reader),
            Change::Comments => (writer, reader.comment(b'#')),
            Change::Utf16 => (writer.encoding(UTF_16BE), reader.encoding(UTF_16BE)),
            Change::DecimalComma => (writer.decimal_comma(true), reader.decimal_comma(true)),
            Change::NullMarker => (writer.null_marker("NULL"), reader.null_markers(["NULL"])),
            Change::BoolWords => (writer.bool_words("1", "0"), reader.bool_words("1", "0")),
            Change::Guards => (writer.guards(true), reader.guards(true)),
        })
    }

    /// Whether the settings alone leave some values with no spelling.
    fn may_refuse(&self, kind: ErrorKind) -> bool {
        let hides_marker = [Change::NullMarker, Change::QuoteAlways]
            .iter()
            .all(|change| self.changes.contains(change));
        self.preset == Preset::Strict
            || kind == ErrorKind::Settings
            || (hides_marker && kind == ErrorKind::Value)
    }

    fn quotes_cells(&self) -> bool {
        let is_cell = |change: &Change| matches!(change, Change::Cell | Change::QuoteAlways);
        self.preset == Preset::Spreadsheet || self.changes.iter().any(is_cell)
    }
}

#[derive(Debug, Arbitrary)]
enum Records {
    Scalars(Vec<Scalars>),
    Text(Vec<Single<Text>>),
    Number(Vec<Single<Option<u8>>>),
    List(Vec<Single<Vec<Option<Text>>>>),
    Lists(Vec<Single<Vec<Vec<Text>>>>),
    Structures(Vec<Single<Vec<Single<Text>>>>),
    Enums(Vec<Single<Vec<Pay>>>),
    Nested(Vec<Nested>),
    Flattened(Vec<Flattened>),
    Buffered(Vec<Buffered>),
    Untagged(Vec<Untagged>),
    InList(Vec<Single<Vec<Tagged>>>),
    Tagged(Vec<Tagged>),
    Adjacent(Vec<Adjacent>),
    Map(BTreeMap<Text, Text>),
}

/// `refusals` are the kinds of error that some value of the type has to give.
fn check<T>(settings: &Settings, records: &[T], refusals: &[ErrorKind])
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let (mut writer, reader) = settings.builders();
    if settings.is_header_from_type {
        writer = writer.for_type::<T>();
    }
    let written = if settings.is_streamed {
        let mut writer = writer.from_writer(Vec::new());
        records
            .iter()
            .try_for_each(|record| writer.serialize(record))
            .and_then(|()| writer.finish())
    } else {
        writer.to_vec(records)
    };
    match written {
        Ok(file) => {
            let read = reader.from_slice::<Vec<T>>(&file);
            assert_eq!(read.as_deref().ok(), Some(records), "{}\n{read:?}", file.escape_ascii());
        }
        Err(error) => {
            let is_excused = settings.may_refuse(error.kind());
            assert!(is_excused || refusals.contains(&error.kind()), "{error}");
        }
    }
}

fuzz_target!(|input: (Settings, Records)| {
    let (settings, records) = (&input.0, input.1);
    match records {
        Records::Scalars(mut records) => {
            // Under cell quoting a top-level `Some("")` reads back as `None`.
            for record in records.iter_mut().filter(|_| settings.quotes_cells()) {
                record.optional.take_if(|text| text.0.is_empty());
            }
            check(settings, &records, &[]);
        }
        Records::Text(records) => check(settings, &records, &[]),
        Records::Number(records) => check(settings, &records, &[]),
        Records::List(records) => check(settings, &records, &[ErrorKind::Value]),
        Records::Lists(records) => check(settings, &records, &[ErrorKind::Value]),
        Records::Structures(records) => check(settings, &records, &[]),
        Records::Enums(records) => check(settings, &records, &[]),
        Records::Nested(records) => check(settings, &records, &[ErrorKind::Value]),
        Records::Flattened(records) => check(settings, &records, &[]),
        Records::Buffered(records) => check(settings, &records, &[]),
        Records::Untagged(records) => check(settings, &records, &[]),
        Records::InList(records) => check(settings, &records, &[]),
        Records::Tagged(records) => check(settings, &records, &[]),
        Records::Adjacent(records) => check(settings, &records, &[]),
        Records::Map(record) => check(settings, &[record], &[ErrorKind::Header]),
    }
});
