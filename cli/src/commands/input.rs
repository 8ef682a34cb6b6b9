//! The flags that say what the input is, which `view`, `types` and `convert` share.

use std::path::Path;

use super::format::Format;
use super::settings::ReaderFlags;
use crate::failure::{Failure, Result};
use crate::io::Input;
use crate::model::Field;
use crate::read::{Origin, Sheet, Source};

#[derive(clap::Args)]
pub struct InputFlags {
    /// The format of the input [default: by its extension, or csvpp]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// Take the records of JSON from the array under this key, as in `features` or `data.items`
    #[arg(long, value_name = "KEY")]
    root: Option<String>,
    /// The sheet of a workbook to read [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl InputFlags {
    /// Also refuses flags that would have no effect on it, as their user expects one.
    pub fn format(&self, path: Option<&Path>, reader: &ReaderFlags) -> Result<Format> {
        // Nothing but JSON has a root.
        let default = if self.root.is_some() { Format::Json } else { Format::Csvpp };
        let format = self.from.or_else(|| Format::of(path?)).unwrap_or(default);
        let cause = if self.root.is_some() && !format.is_json() {
            "`--root` is only for JSON"
        } else if self.sheet.is_some() && !format.is_workbook() {
            "`--sheet` is only for reading a workbook"
        } else if *reader != ReaderFlags::default() && !format.has_header_row() {
            "the flags for reading CSV++ do not apply to this input"
        } else {
            return Ok(format);
        };
        Err(Failure::call(cause).with_remedy("leave that out, or name the format with `--from`"))
    }

    /// `gathers` is as in [`Dialect`](crate::read::Dialect).
    pub fn source(
        &self,
        mut input: Input,
        format: Format,
        reader: &ReaderFlags,
        gathers: fn(&Field) -> bool,
    ) -> Result<Source> {
        let origin = match format {
            Format::Csvpp | Format::Tsv => Origin::Csvpp(reader.dialect(format, gathers).into()),
            Format::Jsonl if self.root.is_none() => Origin::JsonLines,
            Format::Json | Format::Jsonl => Origin::Json { root: self.root.clone() },
            Format::Xlsx | Format::Xls | Format::Ods => {
                let dialect = reader.dialect(format, gathers);
                Origin::Workbook(Sheet::load(&input, self.sheet.as_deref(), dialect)?.into())
            }
            Format::Parquet => Origin::Parquet(input.whole_file()?),
        };
        Ok(Source { input, origin })
    }
}
