//! Writing some records of a cell, and seeing what comes back.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use matrix::{Cell, Record};

/// What became of the records, from best to worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Equal,
    Error(String),
    Changed { written: String, read: String },
    Panic(String),
}

pub struct Trial {
    pub text: String,
    pub outcome: Outcome,
}

impl Trial {
    /// Writes with one format, and reads with the same or another.
    pub fn run(writer: &Cell, reader: &Cell, records: &[&dyn Record]) -> Self {
        let mut text = String::new();
        let result = catch_unwind(AssertUnwindSafe(|| {
            text = (writer.write)(records).map_err(|error| format!("on write: {error}"))?;
            (reader.read)(&text)
        }));
        let outcome = match result {
            Ok(Ok(read)) => compare(records, &read),
            Ok(Err(error)) => Outcome::Error(error),
            Err(panic) => {
                let literal = panic.downcast_ref::<&str>().map(|text| text.to_string());
                Outcome::Panic(literal.or(panic.downcast_ref().cloned()).unwrap_or_default())
            }
        };
        Self { text, outcome }
    }
}

fn compare(records: &[&dyn Record], read: &[String]) -> Outcome {
    if records.len() != read.len() {
        let count = |count| format!("{count} records");
        return Outcome::Changed { written: count(records.len()), read: count(read.len()) };
    }
    let written = records.iter().map(|record| format!("{record:?}"));
    match written.zip(read).find(|(written, read)| written != *read) {
        Some((written, read)) => Outcome::Changed { written, read: read.clone() },
        None => Outcome::Equal,
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.lines().try_for_each(|line| writeln!(f, "    | {line}"))?;
        match &self.outcome {
            Outcome::Equal => writeln!(f, "    equal"),
            Outcome::Error(error) => writeln!(f, "    error: {error}"),
            Outcome::Changed { written, read } => {
                writeln!(f, "    wrote {written}\n    read  {read}")
            }
            Outcome::Panic(message) => writeln!(f, "    panic: {message}"),
        }
    }
}
