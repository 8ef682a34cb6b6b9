//! The formats of files, and the layouts of CSV++.

use std::path::Path;

use clap::ValueEnum;
use serde_csvpp::{Quoting, WriterBuilder};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    #[value(alias = "csv")]
    Csvpp,
    Tsv,
    #[value(alias = "ndjson")]
    Jsonl,
    Json,
    Parquet,
    Xlsx,
    /// Can only be read
    Xls,
    /// Can only be read
    Ods,
}

impl Format {
    /// By the extension, or by the one before `.gz`.
    pub fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        let (_, extension) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
        Self::from_str(extension, false).ok()
    }

    pub fn is_csvpp(self) -> bool {
        matches!(self, Self::Csvpp | Self::Tsv)
    }

    pub fn is_json(self) -> bool {
        matches!(self, Self::Json | Self::Jsonl)
    }

    pub fn is_workbook(self) -> bool {
        matches!(self, Self::Xlsx | Self::Xls | Self::Ods)
    }

    pub fn is_binary(self) -> bool {
        self == Self::Parquet || self.is_workbook()
    }

    /// Whether it is a table of cells under a CSV++ header.
    pub fn has_header_row(self) -> bool {
        self.is_csvpp() || self.is_workbook()
    }

    /// The separator that its name stands for.
    pub fn separator(self) -> Option<u8> {
        (self == Self::Tsv).then_some(b'\t')
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Layout {
    /// Quotes around each item or component, as the CSV++ draft has it
    Leaf,
    /// Quotes around whole cells, which any CSV parser reads
    Cell,
    /// Cell, with formulas and leading zeros guarded, a byte order mark and CRLF
    Spreadsheet,
    /// Cell, with a column for each component of a structure: ship.city,ship.zip
    Spread,
    /// Spreadsheet and spread together
    SpreadsheetSpread,
}

impl Layout {
    pub fn builder(self) -> WriterBuilder {
        match self {
            Self::Leaf => WriterBuilder::new(),
            Self::Cell | Self::Spread => WriterBuilder::new().quoting(Quoting::Cell),
            Self::Spreadsheet | Self::SpreadsheetSpread => WriterBuilder::spreadsheet(),
        }
    }

    pub fn is_spread(self) -> bool {
        matches!(self, Self::Spread | Self::SpreadsheetSpread)
    }
}
