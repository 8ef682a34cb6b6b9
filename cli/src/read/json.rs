//! The records of JSON and JSON Lines, with each number as the file spells it.

use std::collections::HashSet;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use serde::de::{self, Deserializer as _, MapAccess, SeqAccess, Visitor};
use serde_csvpp::Value;
use serde_json::Deserializer;
use serde_json::value::RawValue;

use crate::failure::{Failure, Result};
use crate::io::Source;

/// Deeper than a header can go, and shallow enough for the stack.
const MOST_LEVELS: usize = 64;

/// Hands on the value of each line that is not blank.
pub fn lines(source: Source<'_>, each: &mut dyn FnMut(Value) -> Result) -> Result {
    let (source, _) = skip_preamble(source)?;
    for (number, line) in (1_u64..).zip(source.split(b'\n')) {
        let line = line.map_err(cannot_read)?;
        if line.trim_ascii().is_empty() {
            continue;
        }
        let raw = serde_json::from_slice(&line).map_err(|error| {
            Failure::data(format!("line {number}, column {}: {}", error.column(), cause(&error)))
                .with_remedy("mend the line, or if a value spans lines, use `--from json`")
        })?;
        each(value(raw, 0).map_err(|failure| failure.at(&format!("line {number}")))?)?;
    }
    Ok(())
}

/// Hands on each item of an array. A document that is no array is one record.
pub fn document(source: Source<'_>, each: &mut dyn FnMut(Value) -> Result) -> Result {
    let (source, first) = skip_preamble(source)?;
    let mut json = Deserializer::from_reader(BufReader::new(source));
    let mut items = Items { each, count: 0, failure: None };
    let outcome = match first {
        None => return Ok(()),
        Some(b'[') => json.deserialize_seq(&mut items),
        Some(_) => de::Deserialize::deserialize(&mut json).and_then(|raw| items.add(raw)),
    };
    match (items.failure, outcome.and_then(|()| json.end())) {
        (Some(failure), _) => Err(failure),
        (None, Ok(())) => Ok(()),
        (None, Err(error)) if error.is_io() => Err(cannot_read(error.into())),
        (None, Err(error)) => {
            let place = format!("line {}, column {}", error.line(), error.column());
            Err(Failure::data(cause(&error))
                .at(&place)
                .with_remedy("mend the file, or if each line is a record, use `--from jsonl`"))
        }
    }
}

/// Drops a byte order mark, and looks ahead to the first byte that is not white space.
fn skip_preamble(mut source: Source<'_>) -> Result<(Source<'_>, Option<u8>)> {
    let mut start = Vec::new();
    source.by_ref().take(3).read_to_end(&mut start).map_err(cannot_read)?;
    if start == "\u{feff}".as_bytes() {
        start.clear();
    }
    let mut first = start.trim_ascii_start().first().copied();
    while first.is_none() {
        let length = start.len();
        if source.by_ref().take(64).read_to_end(&mut start).map_err(cannot_read)? == 0 {
            break;
        }
        first = start[length..].trim_ascii_start().first().copied();
    }
    Ok((Box::new(io::Cursor::new(start).chain(source)), first))
}

fn cannot_read(error: io::Error) -> Failure {
    Failure::io("read the input", &error)
}

/// The error without its place.
fn cause(error: &serde_json::Error) -> String {
    let text = error.to_string();
    format!("bad JSON: {}", text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause))
}

/// Takes a value apart level by level. A visitor would be given floats, which lose digits.
fn value(raw: &RawValue, level: usize) -> Result<Value> {
    if level > MOST_LEVELS {
        return Err(Failure::data(format!("the value has more than {MOST_LEVELS} levels"))
            .with_remedy("flatten it, or make its deepest part a string"));
    }
    let text = raw.get();
    let bad = |error| Failure::data(cause(&error));
    Ok(match text.as_bytes().first() {
        Some(b'n') => Value::Null,
        Some(b'"') => Value::Text(serde_json::from_str(text).map_err(bad)?),
        Some(b'[') => {
            let items: Vec<&RawValue> = serde_json::from_str(text).map_err(bad)?;
            Value::List(items.into_iter().map(|raw| value(raw, level + 1)).collect::<Result<_>>()?)
        }
        Some(b'{') => {
            let entries = Deserializer::from_str(text).deserialize_map(Entries).map_err(bad)?;
            let mut keys = HashSet::with_capacity(entries.len());
            if let Some((key, _)) = entries.iter().find(|(key, _)| !keys.insert(key)) {
                return Err(Failure::data(format!("an object has the key `{key}` twice"))
                    .with_remedy("remove or rename one of them"));
            }
            let parts = entries.into_iter().map(|(key, raw)| Ok((key, value(raw, level + 1)?)));
            Value::Structure(parts.collect::<Result<_>>()?)
        }
        _ => Value::Text(text.to_owned()),
    })
}

/// An object's entries in order, where a map would drop a repeated key.
struct Entries;

impl<'de> Visitor<'de> for Entries {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| object.next_entry().transpose()).collect()
    }
}

/// Goes through an array with one item in memory at a time.
struct Items<'e> {
    each: &'e mut dyn FnMut(Value) -> Result,
    count: u64,
    /// Kept here, as serde would carry only its text.
    failure: Option<Failure>,
}

impl Items<'_> {
    fn add<E: de::Error>(&mut self, raw: Box<RawValue>) -> Result<(), E> {
        self.count += 1;
        let value = value(&raw, 0).map_err(|it| it.at(&format!("record {}", self.count)));
        self.failure = value.and_then(&mut self.each).err();
        if self.failure.is_some() { Err(E::custom("stopped")) } else { Ok(()) }
    }
}

impl<'de> Visitor<'de> for &mut Items<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        while let Some(raw) = array.next_element()? {
            self.add(raw)?;
        }
        Ok(())
    }
}
