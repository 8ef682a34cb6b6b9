//! The passes over the input.
//!
//! A [`survey`] reads all records to find their shape and types, unless the input or a schema
//! already tells them. A [`Stream`] then gives the records one at a time, in that shape and with
//! those types, to a writer of any format.

use serde_csvpp::Header;

use crate::failure::{Failure, Result};
use crate::model::{Datum, Field, Kind, Misfit, Node, Projection, Record, Spelling, Typing};
use crate::read::json::{Mould, Outline};
use crate::read::{Head, RecordReader, Source};

/// How a survey is to be made.
#[derive(Clone, Copy)]
pub struct Scope<'s> {
    /// `None` if only the shape is needed, and not the types.
    pub spelling: Option<&'s Spelling>,
    /// Whether bad records are passed over, as the next pass will report them.
    pub skips_bad_records: bool,
    pub most_records: u64,
}

pub struct Survey {
    /// Its leaves have seen their values, and are yet to be [settled](Field::settle).
    pub record: Field,
    /// `false` only if it is known that each record has some text.
    pub may_have_empty_record: bool,
    /// The input's own header, if it declares the record as it is.
    pub header: Option<Header>,
    pub notes: Vec<String>,
}

impl Survey {
    /// For a shape that is known without reading a record.
    pub fn unread(record: Field) -> Self {
        Self { record, may_have_empty_record: true, header: None, notes: Vec::new() }
    }
}

impl From<Head> for Survey {
    fn from(Head { record, header, notes, .. }: Head) -> Self {
        // A file's own header has a spelling for each of its records.
        Self { record, may_have_empty_record: header.is_none(), header, notes }
    }
}

/// `None` if the input has neither a header nor a record.
pub fn survey(source: &Source, scope: Scope<'_>) -> Result<Option<Survey>> {
    let Some((mut reader, head)) = source.open("Scanning")? else { return Ok(None) };
    if let Some(mut head) = head {
        if let Some(spelling) = scope.spelling {
            visit_records(&mut *reader, scope, |datum| {
                head.record.observe(datum, spelling);
                Ok(())
            })?;
        }
        return Ok(Some(head.into()));
    }
    let (mut outline, mut count, mut note) = (Outline::new(scope.spelling), 0_u64, None);
    visit_records(&mut *reader, scope, |datum| {
        note = if count == 0 { note_on_root(datum) } else { None };
        count += 1;
        outline.add(datum)
    })?;
    let may_have_empty_record = outline.has_empty_record();
    let notes = note.filter(|_| scope.most_records > 1).into_iter().collect();
    Ok(outline.finish().map(|record| Survey { record, may_have_empty_record, header: None, notes }))
}

fn visit_records(
    reader: &mut dyn RecordReader,
    scope: Scope<'_>,
    mut visit: impl FnMut(Datum<'_>) -> Result,
) -> Result {
    let mut record = Record::default();
    for _ in 0..scope.most_records {
        match reader.next(&mut record) {
            Ok(Some(node)) => visit(record.get(node))?,
            Ok(None) => break,
            Err(failure) if scope.skips_bad_records && failure.record().is_some() => {}
            Err(failure) => return Err(failure),
        }
    }
    Ok(())
}

/// For a document that is one object around a long array, as GeoJSON is.
fn note_on_root(only_record: Datum<'_>) -> Option<String> {
    const MANY: usize = 100;
    let entries = (only_record.kind() == Kind::Object).then(|| only_record.entries())?;
    let arrays = entries.filter(|(_, value)| value.kind() == Kind::List);
    let (key, count) = arrays.map(|(key, it)| (key, it.children().len())).max_by_key(|it| it.1)?;
    (count >= MANY).then(|| {
        format!(
            "the input is one record; `--root {key}` makes a record of each of its {count} items"
        )
    })
}

pub struct Stream<'s> {
    reader: Box<dyn RecordReader + 's>,
    /// `None` for JSON.
    pub head: Option<Head>,
    steps: Vec<Step<'s>>,
    record: Record,
}

/// What is done to each record between its reader and its writer.
enum Step<'s> {
    Mould(Mould),
    Project(Projection),
    Type(Typing<'s>, Field),
}

impl<'s> Stream<'s> {
    /// The records as the input has them. `None` for a file with no header line.
    pub fn open(source: &'s Source, task: &'static str) -> Result<Option<Self>> {
        let new =
            |(reader, head)| Self { reader, head, steps: Vec::new(), record: Record::default() };
        Ok(source.open(task)?.map(new))
    }

    /// Gives the records this shape, which has a place for all of their values.
    pub fn conform(&mut self, shape: &Field) -> Result {
        match &self.head {
            None => self.steps.push(Step::Mould(Mould::of(shape))),
            Some(head) => {
                self.project(&head.record.with_json_names(), &shape.with_json_names(), false)?
            }
        }
        Ok(())
    }

    /// Changes the records from one shape to another, as a [`Projection`] does.
    pub fn project(&mut self, from: &Field, to: &Field, may_drop: bool) -> Result {
        let projection = Projection::between(from, to, may_drop).map_err(failure)?;
        self.steps.extend((projection != Projection::Whole).then_some(Step::Project(projection)));
        Ok(())
    }

    /// Gives the leaves the types that they have in `shape`, which the records have by now.
    pub fn assign_types(&mut self, shape: &Field, typing: Typing<'s>) {
        self.steps.push(Step::Type(typing, shape.clone()));
    }

    pub fn next(&mut self) -> Result<Option<Datum<'_>>> {
        let Some(node) = self.reader.next(&mut self.record)? else { return Ok(None) };
        match self.apply_steps(node) {
            Ok(node) => Ok(Some(self.record.get(node))),
            Err(misfit) => Err(self.reader.reject(failure(misfit))),
        }
    }

    fn apply_steps(&mut self, node: Node) -> Result<Node, Box<Misfit>> {
        let record = &mut self.record;
        self.steps.iter().try_fold(node, |node, step| match step {
            Step::Mould(mould) => mould.apply(record, node),
            Step::Project(projection) => projection.apply(record, node),
            Step::Type(typing, shape) => typing.apply(shape, record, node),
        })
    }

    /// Hands each record to `write`. One that cannot be read or written goes to `set_aside`, and the
    /// others follow unless that fails.
    pub fn drain(
        &mut self,
        mut write: impl FnMut(Datum<'_>) -> Result,
        mut set_aside: impl FnMut(Failure) -> Result,
    ) -> Result {
        loop {
            let failure = match self.next().map(|datum| datum.map(&mut write)) {
                Ok(None) => return Ok(()),
                Ok(Some(Ok(()))) => continue,
                Ok(Some(Err(failure))) if failure.record().is_some() => self.reader.reject(failure),
                Ok(Some(Err(failure))) | Err(failure) => failure,
            };
            if failure.record().is_none() {
                return Err(failure);
            }
            set_aside(failure)?;
        }
    }
}

/// What a survey has found fits its input, so only a schema can have a misfit.
fn failure(misfit: impl std::fmt::Display) -> Failure {
    Failure::data(misfit.to_string()).with_remedy("change the schema to fit the input")
}
