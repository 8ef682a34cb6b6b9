//! Which values of the input are its records.
//!
//! In JSON Lines each value is a record. In JSON an array gives its items, and any other value is
//! one record. With a root, that goes for what stands under that key. Only one record is in memory
//! at a time: the arrays and objects around the records are followed here, byte by byte.

use jiter::Jiter;

use super::value::{self, Fault, MOST_LEVELS, Parsed};
use super::window::Window;
use crate::failure::{Failure, Result};
use crate::io::Bytes;
use crate::model::{Node, Record};
use crate::read::RecordReader;

pub struct JsonReader<'i> {
    window: Window<'i>,
    state: State,
    /// The keys that lead to the records, with dots between them.
    root: Option<String>,
    /// The keys of the root that have been entered, outermost first.
    entered: Vec<String>,
    count: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Each line is a record, so that a bad one does not hide the next.
    Lines,
    /// Each value is a record, on however many lines.
    Values,
    BetweenDocuments,
    BeforeFirstItem,
    AfterItem,
}

impl<'i> JsonReader<'i> {
    pub fn of_lines(source: Bytes<'i>) -> Result<Self> {
        let mut this = Self::of_values(source)?;
        // The first value tells whether they are on lines of their own, or as jq prints them.
        this.window.peek()?;
        let line = this.window.line_length()?;
        let first = this.window.parse(|json| Ok(json.next_skip()?))?;
        let is_on_its_own_line = first.ok().is_none_or(|((), length)| {
            let after = this.window.rest().get(length..line);
            after.is_some_and(|it| !matches!(it.trim_ascii_start().first(), Some(b'{' | b'[')))
        });
        this.state = if is_on_its_own_line { State::Lines } else { State::Values };
        Ok(this)
    }

    pub fn of_values(source: Bytes<'i>) -> Result<Self> {
        Ok(Self { state: State::Values, ..Self::of_documents(source, None)? })
    }

    pub fn of_documents(source: Bytes<'i>, root: Option<&str>) -> Result<Self> {
        let (window, root) = (Window::new(source)?, root.map(str::to_owned));
        Ok(Self { window, state: State::BetweenDocuments, root, entered: Vec::new(), count: 0 })
    }

    /// Moves to the start of the next record, and tells whether there is one.
    fn find_record(&mut self) -> Result<bool> {
        loop {
            match self.state {
                State::Lines | State::Values => return Ok(self.window.peek()?.is_some()),
                State::BetweenDocuments => {
                    self.leave_root()?;
                    if self.window.peek()?.is_none() {
                        return Ok(false);
                    }
                    self.enter_root()?;
                    if self.takes(b'[')? {
                        self.state = State::BeforeFirstItem;
                    } else if self.root.is_some() && self.window.peek()? == Some(b'n') {
                        self.skip_value(0)?;
                    } else {
                        return Ok(true);
                    }
                }
                State::BeforeFirstItem | State::AfterItem => {
                    if self.has_member(b']', self.state == State::BeforeFirstItem)? {
                        self.state = State::AfterItem;
                        return self.window.peek().map(|_| true);
                    }
                    self.state = State::BetweenDocuments;
                }
            }
        }
    }

    fn enter_root(&mut self) -> Result {
        let Some(root) = self.root.clone() else { return Ok(()) };
        let mut rest = Some(&*root);
        while let Some(path) = rest {
            let key = self.find_key(path)?;
            rest = path[key.len()..].strip_prefix('.');
            self.entered.push(key);
        }
        Ok(())
    }

    /// Moves to the value of the key with which `path` starts. A key may hold dots itself.
    fn find_key(&mut self, path: &str) -> Result<String> {
        const MOST_KEYS_NAMED: usize = 10;
        let place = self.window.place_ahead(0);
        let mut others = Vec::new();
        if self.takes(b'{')? {
            while self.has_member(b'}', others.is_empty())? {
                let key = self.key()?;
                let leads_on = path.strip_prefix(&key).is_some_and(|rest| rest.starts_with('.'));
                if key == path || (leads_on && self.window.peek()? == Some(b'{')) {
                    return Ok(key);
                }
                others.extend((others.len() < MOST_KEYS_NAMED).then(|| format!("`{key}`")));
                self.skip_value(0)?;
            }
        }
        let remedy = match others.is_empty() {
            true => "leave out `--root`, as there is no object with keys here".to_owned(),
            false => format!("give `--root` a key that is there, such as {}", others.join(", ")),
        };
        Err(Failure::data(format!("{place}: there is no key `{path}`")).with_remedy(remedy))
    }

    /// Passes over the rest of the objects around the records.
    fn leave_root(&mut self) -> Result {
        while let Some(entered) = self.entered.pop() {
            while self.has_member(b'}', false)? {
                if self.key()? == entered {
                    return Err(repeated(&entered).at(&self.window.place_ahead(0).to_string()));
                }
                self.skip_value(0)?;
            }
        }
        Ok(())
    }

    /// Checks a value without keeping it, as it may be as large as the records together.
    fn skip_value(&mut self, level: usize) -> Result {
        let end = match self.window.peek()? {
            Some(b'[' | b'{') if level == MOST_LEVELS => return Err(self.failure(Fault::TooDeep)),
            Some(b'[') => b']',
            Some(b'{') => b'}',
            _ => return self.parse(|json| Ok(json.next_skip()?)),
        };
        self.window.take(1);
        let mut is_first = true;
        while self.has_member(end, std::mem::take(&mut is_first))? {
            if end == b'}' {
                self.key()?;
            }
            self.skip_value(level + 1)?;
        }
        Ok(())
    }

    /// Takes the comma before the next member of an array or object, or else its `end`.
    fn has_member(&mut self, end: u8, is_first: bool) -> Result<bool> {
        match self.takes(end)? {
            true => Ok(false),
            false if is_first || self.takes(b',')? => Ok(true),
            false => Err(self.bad_json(0, &format!("expected `,` or `{}`", char::from(end)))),
        }
    }

    /// Takes a key and its colon.
    fn key(&mut self) -> Result<String> {
        if self.window.peek()? != Some(b'"') {
            return Err(self.bad_json(0, "key must be a string"));
        }
        let key = self.parse(|json| Ok(json.next_str()?.to_owned()))?;
        if self.takes(b':')? { Ok(key) } else { Err(self.bad_json(0, "expected `:`")) }
    }

    /// Takes `byte` if it comes next.
    fn takes(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.window.peek()? == Some(byte);
        self.window.take(is_next.into());
        Ok(is_next)
    }

    fn parse<T>(&mut self, parse: impl FnMut(&mut Jiter<'_>) -> Result<T, Fault>) -> Result<T> {
        let (value, length) = self.window.parse(parse)?.map_err(|fault| self.failure(fault))?;
        self.window.take(length);
        Ok(value)
    }

    fn parse_line(&mut self, record: &mut Record) -> Result<Parsed> {
        let length = self.window.line_length()?;
        let mut json = Jiter::new(&self.window.rest()[..length]);
        let parsed =
            value::parse(&mut json, record).and_then(|it| Ok(json.finish().map(|()| it)?));
        let parsed = parsed.map_err(|fault| self.failure(fault));
        self.window.take(length);
        parsed.map_err(|failure| failure.of_record(self.window.last_taken()))
    }

    fn failure(&self, fault: Fault) -> Failure {
        match fault {
            Fault::Syntax(error) => self.bad_json(error.index, &error.error_type.to_string()),
            Fault::TooDeep => {
                Failure::data(format!("the value has more than {MOST_LEVELS} levels"))
                    .at(&format!("line {}", self.window.place_ahead(0).line))
                    .with_remedy("flatten it, or make its deepest part a string")
            }
        }
    }

    fn bad_json(&self, index: usize, cause: &str) -> Failure {
        let remedy = match self.state {
            State::Lines => "mend the line, or if a value spans lines, use `--from json`",
            _ => "mend the file, or if each line is a record, use `--from jsonl`",
        };
        let place = self.window.place_ahead(index);
        Failure::data(format!("{place}: bad JSON: {cause}")).with_remedy(remedy)
    }
}

impl RecordReader for JsonReader<'_> {
    /// The record has objects, and is yet to get its shape from a [`Mould`](super::Mould).
    fn next(&mut self, record: &mut Record) -> Result<Option<Node>> {
        if !self.find_record()? {
            return Ok(None);
        }
        self.count += 1;
        let parsed = match self.state {
            State::Lines => self.parse_line(record)?,
            _ => self.parse(|json| value::parse(json, record))?,
        };
        match parsed.repeated_key {
            Some(key) => Err(self.reject(repeated(&key))),
            None => Ok(Some(parsed.node)),
        }
    }

    fn reject(&self, failure: Failure) -> Failure {
        let line = self.window.place_of_last_taken().line;
        let place = match self.state {
            State::Lines => format!("line {line}"),
            _ => format!("line {line}, record {}", self.count),
        };
        failure.at(&place).of_record(self.window.last_taken())
    }
}

fn repeated(key: &str) -> Failure {
    Failure::data(format!("an object has the key `{key}` twice"))
        .with_remedy("remove or rename one of them")
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use super::*;
    use crate::model::Datum;

    fn leaves(datum: Datum<'_>) -> String {
        datum.text().map_or_else(|| datum.children().map(leaves).collect(), |it| format!("{it};"))
    }

    #[test]
    fn the_window_may_end_at_any_byte() {
        let item = r#"{"é":[true,false,null,-12.5e+10,"\ud83d\ude00\n日本"]},1234,-0.5,1e5,null"#;
        for padding in 0..item.len() {
            let spaces = "x".repeat(padding);
            let json =
                format!(r#"{{"a":[{item}],"b":{{"c":[["{spaces}",{item}],{item}]}},"d":12}}"#);
            let source = Box::new(BufReader::with_capacity(1, json.as_bytes()));
            let mut reader = JsonReader::of_documents(source, Some("b.c")).unwrap();
            let (mut record, mut read) = (Record::default(), String::new());
            while let Some(node) = reader.next(&mut record).unwrap() {
                read += &leaves(record.get(node));
            }
            let texts = "é;true;false;-12.5e+10;😀\n日本;1234;-0.5;1e5;";
            assert_eq!(read, format!("{spaces};{texts}{texts}"));
        }
    }
}
