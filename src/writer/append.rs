//! Taking up an existing file where it ends, in the way that it is written.

use std::fs::File;
use std::io::Seek;
use std::path::Path;

use super::blocking::Writer;
use super::ending::{ENDINGS, Ending};
use super::engine::Engine;
use super::settings::{HeaderSource, Settings};
use crate::bind::{Plan, Rules};
use crate::error::{Error, ErrorKind, Remedy, Result, Setting};
use crate::header::{Column, Header, add_aliases, first_fault, path, unnamed_columns};
use crate::reader::{Head, ReaderBuilder};
use crate::ser::style::{QuoteStyle, Style};
use crate::syntax::dialect::Quoting;
use crate::trace;
use crate::verify::reader_of_rows;

pub(super) fn open(mut settings: Settings, path: &Path) -> Result<Writer<File>> {
    let failed = |error| Error::io("append to", Some(path), error);
    let reader = reader_for(&settings.style()?);
    let file = File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
    let head = read_head(&settings, reader.clone(), &file, path)?;
    if let Some(head) = &head {
        follow(&mut settings, head)?;
    }
    let ending = Ending::of(&file, settings.style.encoder).map_err(failed)?;
    if head.is_none() || !settings.style.has_header {
        settings.separator = ending.declared_separator().or(settings.separator);
        // With no header, the first line break may be inside a value, so the file's last one counts.
        let line_ending = ending.line_ending().filter(|_| !settings.style.has_header);
        settings.style.line_ending = line_ending.unwrap_or(settings.style.line_ending);
    }
    settings.is_continuation = !ending.is_empty_file();
    settings.style.starts_lines_in_ascii = ending.is_escape_sequence();
    ending.check_encoding(path)?;
    if head.is_some() {
        check_quotes(&settings, reader, &ending, &file, path)?;
    }

    let mut writer = Writer::with_settings(settings, Some(file));
    writer.engine.set_path(path);
    writer.engine.start()?;
    if ending.lacks_line_end() {
        writer.engine.end_line();
    }
    Ok(writer)
}

/// Refuses a file that ends inside quotes. That takes reading all of it, so it is only done for a
/// short file and for one that lacks its last line end.
fn check_quotes(
    settings: &Settings,
    mut reader: ReaderBuilder,
    ending: &Ending,
    file: &File,
    path: &Path,
) -> Result<()> {
    let style = settings.style()?;
    // A reader that does not know the columns takes the last quote of `a~"b,"` for an opening one.
    // So without them, a file that ends with a line end is trusted.
    let mut knows_quotes = style.has_header || style.quoting != Quoting::Leaf;
    let header = if knows_quotes { None } else { Engine::new(settings.clone()).known_header() };
    if let Some(header) = header {
        (reader, knows_quotes) = (reader.header(header), true);
    }
    if style.quoting == Quoting::Cell {
        reader = reader.quoting(Quoting::Cell);
    }
    match ending.lacks_line_end() || (knows_quotes && ending.is_of_short_file()) {
        true => ending.check_quotes(file, path, reader.separator(style.separator)),
        false => Ok(()),
    }
}

fn reader_for(style: &Style) -> ReaderBuilder {
    let builder = reader_of_rows(ReaderBuilder::new(), style);
    #[cfg(feature = "encoding")]
    if let Some(encoding) = style.encoder.encoding {
        return builder.encoding(encoding);
    }
    builder
}

fn read_head(
    settings: &Settings,
    builder: ReaderBuilder,
    file: &File,
    path: &Path,
) -> Result<Option<Head>> {
    let style = &settings.style;
    let read = |builder: ReaderBuilder| {
        let mut file = file;
        file.rewind().map_err(|error| Error::io("read", Some(path), error))?;
        let mut reader = builder.from_reader(file).with_path(path);
        let head = reader.head()?.cloned();
        if reader.has_expected_encoding() {
            return Ok(head);
        }
        let cause = "the file's byte order mark shows another encoding than the writer's";
        let remedy = Remedy::new("name the file's in ")
            .setting(Setting::writer("encoding"))
            .aside(" (feature `encoding`)");
        Err(Error::new(ErrorKind::Encoding, cause).with_remedy(remedy).fatal())
    };
    let Some(separator) = settings.separator else { return read(builder) };
    // If the caller's separator finds only one column and another finds more, the other is right.
    let shows_separator =
        |head: &Result<Option<Head>>| matches!(head, Ok(Some(head)) if head.line.columns.len() > 1);
    let as_told = read(builder.clone().separator(separator));
    if shows_separator(&as_told) || !style.has_header {
        return as_told;
    }
    Some(read(builder)).filter(shows_separator).unwrap_or(as_told)
}

/// Changes the settings so that new records are written as the file's own are.
fn follow(settings: &mut Settings, head: &Head) -> Result<()> {
    let style = &mut settings.style;
    style.line_ending =
        ENDINGS.into_iter().find(|ending| ending.as_str() == head.line_end).unwrap_or_default();
    if !style.has_header {
        return Ok(());
    }
    let refuse = |cause: String, remedy: &'static str| {
        Err(head.locate(Error::new(ErrorKind::Mismatch, cause).with_remedy(remedy), None))
    };
    let mut line = head.line.clone();
    match &settings.source {
        HeaderSource::Type { tracer, .. } => {
            let rules =
                Rules { unnamed_columns: unnamed_columns(&line.columns), ..Rules::default() };
            Plan::new(&mut line.columns, "", Some(tracer()), rules)
                .map_err(|(error, column)| head.locate(error, column.as_deref()))?;
            let outline = trace::outline(tracer()).outline;
            for spreads in [false, true] {
                let typed = outline.columns_spread_if(spreads, &[]);
                add_aliases(&mut line.columns, &typed.unwrap_or_default());
            }
        }
        HeaderSource::Given(header) => {
            let is_in_file =
                |name: &str| line.columns.iter().any(|column| path::is_within(column.name(), name));
            if let Some(column) = header.columns().iter().find(|it| !is_in_file(it.name())) {
                return refuse(
                    format!("the file has no column `{}`", column.name()),
                    "write a new file",
                );
            }
        }
        _ => {}
    }
    // A reader takes `price [$]` for a name and not for a list, so the writer has to do the same.
    line.columns.iter_mut().filter(|column| column.looks_ordinary()).for_each(Column::make_plain);
    if let Some(bad) = first_fault(&line.columns) {
        return Err(head.locate_column(bad));
    }
    let is_nested = line.columns.iter().any(|column| column.is_nested());
    // A spreadsheet drops the header's quotes on save, so an export may not show its cell quoting.
    let is_export =
        style.guards && settings.quoting.map_or(head.has_bom, |quoting| quoting == Quoting::Cell);
    if settings.quoting == Some(Quoting::Off) {
        // No header shows that quoting is off, so the setting stands.
    } else if line.shows_cell_quoting(head.separator, style.quote) {
        settings.quoting = Some(Quoting::Cell);
    } else if is_nested && is_export {
        settings.quoting = Some(Quoting::Cell);
        if !head.has_bom {
            let cause = "the file does not show that it is a spreadsheet export".to_owned();
            return refuse(cause, "append to it with `WriterBuilder::new()`, or export it again");
        }
    } else if is_nested {
        settings.quoting = Some(Quoting::Leaf);
        if style.quote_style.quotes_cells() {
            style.quote_style = QuoteStyle::Necessary;
        }
    }
    style.quotes_spaces = line.space_after_separator;
    settings.separator = Some(head.separator);
    settings.source =
        HeaderSource::File(Header::new(line.columns, head.separator), head.text.clone());
    Ok(())
}
