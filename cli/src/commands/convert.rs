//! `csvpp convert`.

use std::io::Write;
use std::path::PathBuf;

use super::format::{Format, Layout};
use super::settings::{LeafFlags, ReaderFlags, ascii};
use crate::failure::{Failure, Result};
use crate::io::{Input, Output};
use crate::model::{Field, Shape, Spelling};
use crate::read::{Outline, Records, json};
use crate::write::csvpp::{CsvppWriter, Style, needs_cell_quoting};
use crate::write::json::JsonWriter;
use crate::write::parquet::ParquetWriter;

#[derive(clap::Args)]
pub struct Convert {
    /// The file to read; standard input if absent or `-`
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,
    /// The file to write, gzipped if it ends in .gz; standard output if absent or `-`
    #[arg(value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format of IN [default: by its extension, or csvpp]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// The format of OUT [default: by its extension]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// Take names such as ship.city, items[0] and repeated ones as they are, and not as nested
    #[arg(long)]
    keep_dots: bool,
    #[command(flatten)]
    writer: WriterFlags,
    #[command(flatten)]
    leaves: LeafFlags,
    #[command(flatten)]
    reader: ReaderFlags,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Writing CSV++")]
struct WriterFlags {
    /// How nested values are written [default: leaf, or cell where leaf has no spelling]
    #[arg(long)]
    layout: Option<Layout>,
    /// The character between fields, or `tab` [default: tab for .tsv, or a comma]
    #[arg(long, value_name = "CHAR", value_parser = ascii)]
    out_separator: Option<u8>,
    /// For a spreadsheet, guard even the numbers and dates of this column; may be repeated
    #[arg(long, value_name = "COLUMN")]
    as_text: Vec<String>,
}

type Out<'o> = &'o mut (dyn Write + Send);

impl Convert {
    pub fn run(self) -> Result {
        let (from, to) = self.formats()?;
        let spelling = self.leaves.spelling()?;
        let mut input = Input::open(self.input.as_deref())?;
        let output = Output::create(self.output.as_deref(), &input)?;
        match (output.is_terminal(), to) {
            (true, Format::Parquet) => {
                return Err(Failure::call("Parquet is not for a terminal")
                    .with_remedy("name a file to write it to"));
            }
            (true, _) => {}
            (false, _) => input.show_progress(),
        }
        output.fill(|out| match (from, to) {
            (Format::Json | Format::Jsonl, _) => self.json_to_csvpp(&mut input, from, to, out),
            (_, Format::Json | Format::Jsonl) => self.write_json(&mut input, to, &spelling, out),
            (_, Format::Parquet) => self.write_parquet(&mut input, &spelling, out),
            _ => self.change_layout(&input, to, out),
        })
    }

    /// Also refuses flags that would have no effect, as their user expects one.
    fn formats(&self) -> Result<(Format, Format)> {
        let is_csvpp = |format| matches!(format, Format::Csvpp | Format::Tsv);
        let from = self.from.or_else(|| Format::of(self.input.as_ref()?)).unwrap_or(Format::Csvpp);
        let has_writer_flags = self.writer != WriterFlags::default();
        let to = (self.to.or_else(|| Format::of(self.output.as_ref()?)))
            .or((has_writer_flags || !is_csvpp(from)).then_some(Format::Csvpp));
        let has_guards =
            matches!(self.writer.layout, Some(Layout::Spreadsheet | Layout::SpreadsheetSpread));
        let (cause, remedy) = match to {
            _ if from == Format::Parquet => {
                ("Parquet cannot be read", "export it as JSON Lines, and convert that")
            }
            None => (
                "the format of the output is not known",
                "use `--to`, or a name that ends in .csv, .csvpp, .tsv, .jsonl, .json or .parquet",
            ),
            Some(to) if !is_csvpp(from) && !is_csvpp(to) => {
                ("JSON converts only to CSV++", "convert it to CSV++, and go on from there")
            }
            Some(_) if !is_csvpp(from) && self.reader != ReaderFlags::default() => {
                ("the flags for reading CSV++ do not apply to JSON", "leave them out")
            }
            Some(to) if !is_csvpp(to) && has_writer_flags => {
                ("the flags for writing CSV++ do not apply to this output", "leave them out")
            }
            Some(to) if is_csvpp(to) && self.leaves.respells() => {
                ("leaves go into CSV++ as they are spelled", "leave out the flags for leaf types")
            }
            Some(_) if !self.writer.as_text.is_empty() && !has_guards => {
                ("`--as-text` is for a spreadsheet", "add `--layout spreadsheet`")
            }
            Some(to) => return Ok((from, to)),
        };
        Err(Failure::call(cause).with_remedy(remedy))
    }

    fn records<'i>(&self, input: &'i Input, task: &'static str) -> Result<Option<Records<'i>>> {
        Records::open(input.read(task)?, &self.reader.dialect(!self.keep_dots))
    }

    /// The record with the types of its leaves, from a first pass, and the records for a second.
    fn typed_records<'i>(
        &self,
        input: &'i mut Input,
        spelling: &Spelling,
    ) -> Result<Option<(Field, Records<'i>)>> {
        input.keep()?;
        let Some(first) = self.records(input, "Scanning")? else { return Ok(None) };
        let shape = first.record().clone();
        let record = first.infer(spelling)?;
        let second = self.records(input, "Converting")?.filter(|it| *it.record() == shape);
        Ok(Some((record, second.ok_or_else(Failure::input_changed)?)))
    }

    fn write_json(&self, input: &mut Input, to: Format, spelling: &Spelling, out: Out) -> Result {
        let found = match spelling.is_all_text {
            // With nothing to infer, a pipe can flow.
            true => self.records(input, "Converting")?.map(|it| (it.record().clone(), it)),
            false => self.typed_records(input, spelling)?,
        };
        let (record, records) = found.unzip();
        let record = record.unwrap_or_else(|| Field::new("", Shape::Leaf));
        let mut writer = JsonWriter::new(out, record, spelling, to == Format::Json);
        if let Some(records) = records {
            records.for_each(|datum| writer.write(datum))?;
        }
        writer.finish()
    }

    fn write_parquet(&self, input: &mut Input, spelling: &Spelling, out: Out) -> Result {
        let (record, records) =
            self.typed_records(input, spelling)?.ok_or_else(Failure::no_header)?;
        let mut writer = ParquetWriter::new(out, record, spelling)?;
        records.for_each(|datum| writer.write(datum))?;
        writer.finish()
    }

    fn change_layout(&self, input: &Input, to: Format, out: Out) -> Result {
        let Some(records) = self.records(input, "Converting")? else { return Ok(()) };
        // Gathered columns may all be empty in a record, which the file's own header allowed for.
        let needs_cells =
            needs_cell_quoting(records.record(), records.header().is_none(), self.separator(to));
        let style = self.style(to, needs_cells);
        let mut writer = CsvppWriter::new(out, records.record(), records.header(), style)?;
        records.for_each(|datum| writer.write(datum))?;
        writer.finish()
    }

    fn json_to_csvpp(&self, input: &mut Input, from: Format, to: Format, out: Out) -> Result {
        let read = if from == Format::Json { json::document } else { json::lines };
        input.keep()?;
        let mut outline = Outline::default();
        read(input.read("Scanning")?, &mut |value| outline.add(&value))?;
        let Some(record) = outline.record() else { return Ok(()) };

        let needs_cells =
            needs_cell_quoting(&record, outline.has_empty_record(), self.separator(to));
        let mut writer = CsvppWriter::new(out, &record, None, self.style(to, needs_cells))?;
        read(input.read("Converting")?, &mut |value| writer.write(&outline.datum(&value)?))?;
        writer.finish()
    }

    fn separator(&self, to: Format) -> u8 {
        self.writer.out_separator.unwrap_or(if to == Format::Tsv { b'\t' } else { b',' })
    }

    fn style(&self, to: Format, needs_cells: bool) -> Style {
        let default = if needs_cells { Layout::Cell } else { Layout::Leaf };
        let layout = self.writer.layout.unwrap_or(default);
        Style {
            builder: layout.builder().as_text(&self.writer.as_text),
            is_spread: layout.is_spread(),
            separator: self.separator(to),
            keeps_dots: self.keep_dots,
        }
    }
}
