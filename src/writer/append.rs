//! Taking up an existing file where it ends, in the way that it is written.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::blocking::Writer;
use super::settings::{Origin, Settings};
use crate::de::check::check;
use crate::de::plan::Rules;
use crate::error::{Error, ErrorKind, Result};
use crate::header::{Header, first_fault, unnamed_columns};
use crate::reader::{Head, ReaderBuilder};
use crate::ser::style::{LineEnding, QuoteStyle};
use crate::syntax::dialect::Quoting;

const ENDINGS: [LineEnding; 3] = [LineEnding::CrLf, LineEnding::Cr, LineEnding::Lf];

pub(super) fn open(mut settings: Settings, path: &Path) -> Result<Writer<File>> {
    let failed = |error| Error::io("append to", Some(path), error);
    settings.style()?;
    let mut file =
        File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
    let head = read_head(&settings, &file, path)?;
    if let Some(head) = &head {
        follow(&mut settings, head)?;
    }
    let length = file.seek(SeekFrom::End(0)).map_err(failed)?;
    settings.is_continuation = length > 0;
    let tail = read_tail(&mut file, length).map_err(failed)?;
    let encoded = |text: &str| {
        let mut bytes = Vec::new();
        settings.encoder.encode(text.as_bytes(), &mut bytes);
        bytes
    };
    let last_ending = ENDINGS.into_iter().find(|ending| tail.ends_with(&encoded(ending.as_str())));
    let lacks_line_end = last_ending.is_none() && !tail.is_empty() && tail != encoded("\u{feff}");
    // With no header, the first line break may be one inside a value.
    if let Some(ending) = last_ending.filter(|_| !settings.style.has_header) {
        settings.style.line_ending = ending;
    }

    let mut writer = Writer::with_settings(settings, Some(file));
    writer.engine.path = Some(path.to_owned());
    writer.engine.start()?;
    if lacks_line_end {
        writer.engine.row.end_line();
    }
    Ok(writer)
}

fn read_head(settings: &Settings, file: &File, path: &Path) -> Result<Option<Head>> {
    let style = &settings.style;
    let mut builder =
        ReaderBuilder::new().quote(style.quote).guards(style.guards).has_header(style.has_header);
    if let Some(comment) = settings.comment {
        builder = builder.comment(comment);
    }
    #[cfg(feature = "encoding")]
    if let Some(encoding) = settings.encoder.encoding {
        builder = builder.encoding(encoding);
    }
    let read = |builder: ReaderBuilder| {
        let mut file = file;
        file.rewind().map_err(|error| Error::io("read", Some(path), error))?;
        let mut reader = builder.from_reader(file).with_path(path);
        let head = reader.head()?.cloned();
        if reader.has_expected_encoding() {
            return Ok(head);
        }
        let cause = "the file's byte order mark shows another encoding than the writer's";
        let remedy = "name the file's in `WriterBuilder::encoding` (feature `encoding`)";
        Err(Error::new(ErrorKind::Encoding, cause).with_remedy(remedy).fatal())
    };
    let Some(separator) = settings.separator else { return read(builder) };
    // The caller's separator gives way if the header shows another.
    let shows_separator =
        |head: &Result<Option<Head>>| matches!(head, Ok(Some(head)) if head.line.columns.len() > 1);
    let as_told = read(builder.clone().separator(separator));
    if shows_separator(&as_told) || !style.has_header {
        return as_told;
    }
    Some(read(builder)).filter(shows_separator).unwrap_or(as_told)
}

fn follow(settings: &mut Settings, head: &Head) -> Result<()> {
    let style = &mut settings.style;
    style.line_ending =
        ENDINGS.into_iter().find(|ending| ending.as_str() == head.line_end).unwrap_or_default();
    if !style.has_header {
        return Ok(());
    }
    let mut line = head.line.clone();
    match &settings.origin {
        Origin::Type { tracer, .. } => {
            let rules =
                Rules { unnamed_columns: unnamed_columns(&line.columns), ..Rules::default() };
            check(&mut line.columns, &mut tracer(), &rules)
                .map_err(|error| head.locate(error, None))?;
        }
        Origin::Given(header) => {
            let is_in_file = |name: &str| line.columns.iter().any(|column| column.name() == name);
            if let Some(column) = header.columns().iter().find(|column| !is_in_file(column.name()))
            {
                let error = Error::new(
                    ErrorKind::Mismatch,
                    format!("the file has no column `{}`", column.name()),
                );
                return Err(head.locate(error.with_remedy("write a new file"), None));
            }
        }
        _ => {}
    }
    if let Some((fault, column)) = first_fault(&line.columns) {
        return Err(head.locate(fault, Some(column)));
    }
    let is_nested = line.columns.iter().any(|column| column.is_nested());
    if line.shows_cell_quoting(head.separator, style.quote) {
        settings.quoting = Some(Quoting::Cell);
    } else if is_nested && style.guards && settings.quoting == Some(Quoting::Cell) {
        // A spreadsheet drops the header's quotes on save, so their absence does not tell.
        if !head.has_bom {
            let error = Error::new(
                ErrorKind::Mismatch,
                "the file does not show that it is a spreadsheet export",
            );
            return Err(head.locate(
                error.with_remedy("append to it with `WriterBuilder::new()`, or export it again"),
                None,
            ));
        }
    } else if is_nested {
        settings.quoting = Some(Quoting::Leaf);
        style.quote_style = if style.quote_style.quotes_cells() {
            QuoteStyle::Necessary
        } else {
            style.quote_style
        };
    }
    style.quotes_spaces = line.space_after_separator;
    settings.separator = Some(head.separator);
    settings.origin = Origin::File(Header::new(line.columns, head.separator));
    Ok(())
}

fn read_tail(file: &mut File, length: u64) -> io::Result<Vec<u8>> {
    let mut tail = Vec::new();
    file.seek(SeekFrom::Start(length.saturating_sub(4)))?;
    file.read_to_end(&mut tail).map(|_| tail)
}
