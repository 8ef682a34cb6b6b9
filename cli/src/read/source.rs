//! An input together with its format, to be read as often as need be.

use std::fs::File;

use super::json::JsonReader;
use super::parquet::ParquetReader;
use super::{CsvppReader, Dialect, Head, RecordReader, Sheet};
use crate::failure::Result;
use crate::io::Input;

pub struct Source {
    pub input: Input,
    pub origin: Origin,
}

/// A format, and what it takes to read it.
pub enum Origin {
    Csvpp(Box<Dialect>),
    JsonLines,
    Json { root: Option<String> },
    Parquet(File),
    Workbook(Box<Sheet>),
}

type Opened<'s> = (Box<dyn RecordReader + 's>, Option<Head>);

impl Source {
    pub fn is_json(&self) -> bool {
        matches!(self.origin, Origin::JsonLines | Origin::Json { .. })
    }

    /// Allows more than one pass.
    pub fn keep(&mut self) -> Result {
        match self.origin {
            Origin::Parquet(_) | Origin::Workbook(_) => Ok(()),
            _ => self.input.keep(),
        }
    }

    /// Starts a pass. `None` for a file with no header line. `task` labels the progress bar.
    pub fn open(&self, task: &'static str) -> Result<Option<Opened<'_>>> {
        fn with_head<'s>((reader, head): (impl RecordReader + 's, Head)) -> Opened<'s> {
            (Box::new(reader), Some(head))
        }
        let json = || self.input.read(task).map(|(bytes, _)| bytes);
        Ok(match &self.origin {
            Origin::Csvpp(dialect) => CsvppReader::open(&self.input, dialect, task)?.map(with_head),
            Origin::JsonLines => Some((Box::new(JsonReader::of_lines(json()?)?), None)),
            Origin::Json { root } => {
                Some((Box::new(JsonReader::of_documents(json()?, root.as_deref())?), None))
            }
            Origin::Workbook(sheet) => sheet.open()?.map(with_head),
            Origin::Parquet(file) => Some(with_head(ParquetReader::open(file, &self.input, task)?)),
        })
    }
}
