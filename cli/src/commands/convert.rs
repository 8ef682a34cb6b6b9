//! `csvpp convert`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::format::{Format, Layout};
use super::input::InputFlags;
use super::leaves::{self, LeafFlags};
use super::rejects::Rejects;
use super::settings::{ReaderFlags, ascii};
use crate::failure::{self, Failure, Result};
use crate::io::{Input, Output};
use crate::model::{Field, Inference, Shape, Spelling, Typing};
use crate::read::{Source, schema};
use crate::stream::{self, Scope, Stream, Survey};
use crate::write::RecordWriter;
use crate::write::csvpp::{CsvppWriter, HeaderStyle, needs_cell_quoting};
use crate::write::json::JsonWriter;
use crate::write::parquet::ParquetWriter;
use crate::write::workbook::WorkbookWriter;

#[derive(clap::Args)]
pub struct Convert {
    /// The file to read; standard input if absent or `-`
    #[arg(value_name = "IN")]
    input: Option<PathBuf>,
    /// The file to write, gzipped if it ends in .gz; standard output if absent or `-`
    #[arg(value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: InputFlags,
    /// The format of OUT [default: by its extension]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// Follow this schema, as `csvpp types --schema` prints one, and read the input only once
    #[arg(long, value_name = "FILE", conflicts_with = "text")]
    schema: Option<PathBuf>,
    /// Put bad records in this file, each with its reason, and go on
    #[arg(long, value_name = "FILE")]
    rejects: Option<PathBuf>,
    /// Take names such as ship.city, items[0] and repeated ones as they are, and not as nested
    #[arg(long)]
    keep_dots: bool,
    #[command(flatten)]
    leaves: LeafFlags,
    #[command(flatten)]
    writer: WriterFlags,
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

/// Where the types of the output come from.
enum Types {
    /// The leaves go out as they came in.
    Unchanged,
    Text,
    Inferred(Inference),
    Schema(Box<Field>),
}

/// What the flags amount to.
struct Job {
    from: Format,
    to: Format,
    types: Types,
    spelling: Spelling,
    has_gzip_pages: bool,
}

type Out<'o> = &'o mut (dyn Write + Send);

impl Convert {
    pub fn run(self) -> Result {
        let mut job = self.job()?;
        let mut input = Input::open(self.input.as_deref())?;
        let mut output = Output::create(self.output.as_deref(), &input)?;
        let rejects = self.rejects_output(&input, &output)?;
        job.has_gzip_pages = job.to == Format::Parquet && output.take_gzip();
        if job.to.is_workbook() && output.take_gzip() {
            return Err(Failure::call(
                "a workbook is compressed already, and would not open if gzipped",
            )
            .with_remedy("leave out the .gz"));
        }
        if !output.is_terminal() {
            input.show_progress();
        } else if job.to.is_binary() {
            return Err(Failure::call("this format is not for a terminal")
                .with_remedy("name a file to write it to"));
        }
        let gathers = if self.keep_dots { |_: &Field| false } else { |_: &Field| true };
        let mut source = self.source.source(input, job.from, &self.reader, gathers)?;

        let mut notes = Vec::new();
        let convert = |rejects: Option<Out>| {
            output.fill(|out| {
                notes = self.convert(&job, &mut source, out, Rejects::new(rejects))?;
                Ok(())
            })
        };
        match rejects {
            Some(rejects) => rejects.fill(|rejects| convert(Some(rejects))),
            None => convert(None),
        }?;
        source.input.progress().finish_and_clear();
        notes.iter().for_each(|note| failure::note(note));
        Ok(())
    }

    fn job(&self) -> Result<Job> {
        let from = self.source.format(self.input.as_deref(), &self.reader)?;
        let to = self.target(from)?;
        let types = match &self.schema {
            Some(path) => Types::Schema(schema::load(path)?.into()),
            None => self.leaves.refuse_respelling(from).map(|()| self.types(from, to))?,
        };
        if matches!(types, Types::Unchanged) && self.leaves.respells() {
            return Err(Failure::call("leaves go into CSV++ as they are spelled")
                .with_remedy("leave out the flags for leaf types, or add `--typed`"));
        }
        Ok(Job { from, to, types, spelling: self.leaves.spelling()?, has_gzip_pages: false })
    }

    /// Also refuses flags that would have no effect on it, as their user expects one.
    fn target(&self, from: Format) -> Result<Format> {
        let has_writer_flags = self.writer != WriterFlags::default();
        let to = (self.to.or_else(|| Format::of(self.output.as_ref()?)))
            .or((has_writer_flags || !from.is_csvpp()).then_some(Format::Csvpp));
        let has_guards =
            matches!(self.writer.layout, Some(Layout::Spreadsheet | Layout::SpreadsheetSpread));
        let (cause, remedy) = match to {
            None => (
                "the format of the output is not known",
                "use `--to`, or a name that ends in .csv, .csvpp, .tsv, .jsonl, .json, .parquet \
                 or .xlsx",
            ),
            Some(Format::Xls | Format::Ods) => ("this format can only be read", "write .xlsx"),
            Some(to) if !to.is_csvpp() && has_writer_flags => {
                ("the flags for writing CSV++ do not apply to this output", "leave them out")
            }
            Some(_) if !self.writer.as_text.is_empty() && !has_guards => {
                ("`--as-text` is for a spreadsheet", "add `--layout spreadsheet`")
            }
            Some(to) => return Ok(to),
        };
        Err(Failure::call(cause).with_remedy(remedy))
    }

    /// In the absence of a schema.
    fn types(&self, from: Format, to: Format) -> Types {
        if self.leaves.is_typed() {
            Types::Inferred(Inference::Typed)
        } else if to.is_csvpp() {
            Types::Unchanged
        } else if self.leaves.text {
            Types::Text
        } else if from.is_workbook() || to.is_workbook() {
            Types::Inferred(Inference::Typed)
        } else if from == Format::Parquet || (from.is_json() && to.is_json()) {
            Types::Unchanged
        } else {
            Types::Inferred(Inference::Plain)
        }
    }

    fn rejects_output(&self, input: &Input, output: &Output) -> Result<Option<Output>> {
        let Some(path) = &self.rejects else { return Ok(None) };
        let rejects = Output::create(Some(path), input)?;
        if rejects.is(output) || path == self.output.as_deref().unwrap_or(Path::new("-")) {
            return Err(Failure::call("the rejects would go to the output")
                .with_remedy("give `--rejects` another file"));
        }
        Ok(Some(rejects))
    }

    /// Gives the notes for the user.
    fn convert(
        &self,
        job: &Job,
        source: &mut Source,
        out: Out,
        mut rejects: Rejects,
    ) -> Result<Vec<String>> {
        let survey = self.survey(job, source)?;
        let mut stream = Stream::open(source, "Converting")?;
        let head = stream.as_mut().and_then(|stream| stream.head.clone());
        rejects.header_line = head.as_ref().and_then(|head| head.header_line.clone());
        let mut survey = survey.or(head.map(Survey::from));
        if let Some(survey) = survey.as_mut().filter(|_| matches!(job.types, Types::Text)) {
            survey.record.forget_types();
        }

        let mut writer = match &survey {
            Some(survey) => {
                stream.iter_mut().try_for_each(|stream| job.prepare(stream, &survey.record))?;
                Some(self.writer(job, out, survey)?)
            }
            None if job.to.is_binary() => return Err(Failure::no_header()),
            // There is no good record, or they go from JSON to JSON, which needs no shape.
            None if job.to.is_json() => {
                Some(self.writer(job, out, &Survey::unread(Field::new("", Shape::Leaf)))?)
            }
            None => None,
        };
        if let Some(stream) = &mut stream {
            stream.drain(
                |record| writer.as_mut().ok_or_else(Failure::input_changed)?.write(record),
                |failure| rejects.add(failure),
            )?;
        }
        let mut notes = survey.map(|survey| survey.notes).unwrap_or_default();
        notes.extend(writer.map_or(Ok(None), |writer| writer.finish())?);
        notes.extend(rejects.finish()?);
        Ok(notes)
    }

    /// Reads the input a first time, if its shape or its types are not known otherwise.
    fn survey(&self, job: &Job, source: &mut Source) -> Result<Option<Survey>> {
        let (needs_shape, needs_values) = match &job.types {
            Types::Schema(record) => return Ok(Some(Survey::unread(Field::clone(record)))),
            Types::Unchanged => (source.is_json() && !job.to.is_json(), false),
            // Parquet leaves out the nameless columns at the end that never have a value.
            Types::Text => {
                (source.is_json(), job.from.has_header_row() && job.to == Format::Parquet)
            }
            Types::Inferred(_) => (true, true),
        };
        if !(needs_shape || needs_values) {
            return Ok(None);
        }
        source.keep()?;
        let scope = Scope {
            spelling: needs_values.then_some(&job.spelling),
            skips_bad_records: self.rejects.is_some(),
            most_records: u64::MAX,
        };
        let mut survey = stream::survey(source, scope)?;
        if let (Some(survey), Types::Inferred(inference)) = (&mut survey, &job.types) {
            survey.notes.extend(leaves::settle(&mut survey.record, *inference));
        }
        Ok(survey)
    }

    fn writer<'o>(
        &self,
        job: &Job,
        out: Out<'o>,
        survey: &Survey,
    ) -> Result<Box<dyn RecordWriter + 'o>> {
        let record = &survey.record;
        Ok(match job.to {
            Format::Json | Format::Jsonl => {
                Box::new(JsonWriter::new(out, record, job.to == Format::Json))
            }
            Format::Parquet => Box::new(ParquetWriter::new(out, record, job.has_gzip_pages)?),
            Format::Xlsx | Format::Xls | Format::Ods => {
                Box::new(WorkbookWriter::new(out, record, survey.header.as_ref(), self.keep_dots)?)
            }
            Format::Csvpp | Format::Tsv => {
                let separator = self.writer.out_separator.or(job.to.separator()).unwrap_or(b',');
                let needs_cells =
                    needs_cell_quoting(record, survey.may_have_empty_record, separator);
                let default = if needs_cells { Layout::Cell } else { Layout::Leaf };
                let layout = self.writer.layout.unwrap_or(default);
                let builder = layout.builder().as_text(&self.writer.as_text);
                let style = HeaderStyle {
                    separator,
                    is_spread: layout.is_spread(),
                    keeps_dots: self.keep_dots,
                };
                Box::new(CsvppWriter::new(out, record, survey.header.as_ref(), builder, style)?)
            }
        })
    }
}

impl Job {
    /// Has the stream give its records the shape and the types of `record`.
    fn prepare<'s>(&'s self, stream: &mut Stream<'s>, record: &Field) -> Result {
        stream.conform(record)?;
        let is_ready = match self.types {
            Types::Unchanged => true,
            // A leaf has a plain type only if it is spelled as that type is, and Parquet goes by the
            // type of the column alone.
            Types::Inferred(Inference::Plain) => {
                self.to == Format::Parquet && self.spelling.is_default()
            }
            _ => false,
        };
        if !is_ready {
            let insists_on_text = matches!(self.types, Types::Text | Types::Schema(_));
            stream.assign_types(record, Typing { spelling: &self.spelling, insists_on_text });
        }
        Ok(())
    }
}
