//! The records of a CSV++ file.

use serde_csvpp::{Error, Header, Reader, ReaderBuilder};

use super::columns;
use super::dotted::{self, Route};
use super::untyped::{Checked, Declared};
use crate::failure::{Failure, Result};
use crate::io::Source;
use crate::model::{Datum, Field, Shape, Spelling, form};

/// How a file is to be read.
#[derive(Clone)]
pub struct Dialect {
    pub builder: ReaderBuilder,
    pub has_null_markers: bool,
    /// The library renames only for a Rust type, so it is done here.
    pub renames: Vec<(String, String)>,
    pub gathers_dotted_columns: bool,
}

pub struct Records<'i> {
    reader: Reader<Source<'i>>,
    header: Header,
    is_renamed: bool,
    /// The record, with a part for each column.
    by_column: Field,
    /// The record with its dotted columns gathered, if it has any, and a route for each part.
    gathered: Option<(Field, Vec<Route>)>,
    /// Whether each cell is a leaf as it stands, so that the reader's fastest way will do.
    is_plain: bool,
}

impl<'i> Records<'i> {
    /// Reads the header. `None` if the file is empty.
    pub fn open(source: Source<'i>, dialect: &Dialect) -> Result<Option<Self>> {
        let mut reader = dialect.builder.clone().from_reader(source);
        let Some(header) = reader.header().map_err(Failure::reading)?.cloned() else {
            return Ok(None);
        };
        let mut parts: Vec<Field> = header.columns().iter().map(columns::declared).collect();
        rename(&mut parts, &dialect.renames)?;
        (parts.iter_mut().skip(1).rev())
            .take_while(|part| part.name.is_empty())
            .for_each(|part| part.is_padding = true);
        // A header with padding may be a title, which the reader notices only for a `Value`.
        let is_plain = !dialect.has_null_markers
            && !form::are_forms(&parts)
            && parts.iter().all(|part| part.shape == Shape::Leaf && !part.is_padding);
        let by_column = columns::interpret(Field::new("", Shape::Structure(parts)), false);
        let gathered = gathered(&by_column).filter(|_| dialect.gathers_dotted_columns);
        Ok(Some(Self {
            reader,
            header,
            is_renamed: !dialect.renames.is_empty(),
            by_column,
            gathered,
            is_plain,
        }))
    }

    /// The shape of what [`next`](Self::next) gives.
    pub fn record(&self) -> &Field {
        self.gathered.as_ref().map_or(&self.by_column, |(record, _)| record)
    }

    /// The file's header, if it declares the [`record`](Self::record) as it is.
    pub fn header(&self) -> Option<&Header> {
        (self.gathered.is_none() && !self.is_renamed).then_some(&self.header)
    }

    /// Gives each column a part of its own after all.
    pub fn leave_columns_apart(&mut self) {
        self.gathered = None;
    }

    /// Checks the next record, and tells whether there was one.
    pub fn check_next(&mut self) -> Result<bool, Error> {
        Ok(match self.is_plain {
            true => self.reader.read_record()?.is_some(),
            false => self.reader.read::<Checked>()?.is_some(),
        })
    }

    pub fn next(&mut self) -> Result<Option<Datum<'_>>, Error> {
        let count = self.header.columns().len();
        let mut datum = if self.is_plain {
            let Some(record) = self.reader.read_record()? else { return Ok(None) };
            let cells = (0..count).map(|index| record.get(index).unwrap_or_default());
            Datum::Parts(cells.map(Datum::text).collect())
        } else {
            let Some(Declared(mut datum)) = self.reader.read()? else { return Ok(None) };
            columns::unwrap(&self.by_column, &mut datum);
            datum
        };
        if let Datum::Parts(cells) = &mut datum {
            // A `Value` leaves out padding that is empty.
            cells.resize_with(self.by_column.parts().len(), || Datum::text(""));
            if let Some((_, routes)) = &self.gathered {
                *cells = routes.iter().map(|route| route.take(cells)).collect();
            }
        }
        Ok(Some(datum))
    }

    /// Hands each record to `each`, and stops at the first that is bad.
    pub fn for_each(mut self, mut each: impl FnMut(&Datum<'_>) -> Result) -> Result {
        while let Some(datum) = self.next().map_err(Failure::reading)? {
            each(&datum)?;
        }
        Ok(())
    }

    /// Reads to the end, and gives the [`record`](Self::record) with the types of its leaves.
    pub fn infer(self, spelling: &Spelling) -> Result<Field> {
        let mut record = self.record().clone();
        self.for_each(|datum| {
            record.observe(datum, spelling);
            Ok(())
        })?;
        Ok(record)
    }
}

fn gathered(by_column: &Field) -> Option<(Field, Vec<Route>)> {
    let columns = by_column.has_columns().then(|| by_column.parts())?;
    let (fields, routes): (Vec<_>, Vec<_>) = dotted::gather(columns).into_iter().unzip();
    let is_changed = routes.iter().any(|route| !matches!(route, Route::Column(_)));
    is_changed.then(|| (Field::new("", Shape::Structure(fields)), routes))
}

fn rename(columns: &mut [Field], renames: &[(String, String)]) -> Result {
    if let Some((old, _)) = renames.iter().find(|(old, _)| columns.iter().all(|it| it.name != *old))
    {
        return Err(Failure::call(format!("the file has no column `{old}` to rename"))
            .with_remedy("spell it as `csvpp view` shows it"));
    }
    for column in columns {
        if let Some((_, new)) = renames.iter().find(|(old, _)| *old == column.name) {
            column.name.clone_from(new);
        }
    }
    Ok(())
}
