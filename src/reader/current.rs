//! The record in hand: its value, or its error with the place filled in.

use serde::Deserialize;

use super::head::Head;
use super::hints;
use super::input::{Input, Mark};
use super::target::Target;
use crate::de::learn::learn;
use crate::de::plan::Plan;
use crate::de::{Cursor, Field, Lasting, Memory, Record};
use crate::error::{Error, Result};
use crate::header::Header;
use crate::header::layout;
use crate::syntax::tape::{Leaf, Tape};

pub(super) struct Current<'a> {
    pub input: &'a Input<'a>,
    pub mark: Mark,
    pub length: usize,
    pub head: &'a Head,
    pub header: &'a Header,
    pub plan: &'a Plan,
    pub tape: &'a Tape,
    pub memory: &'a mut Memory,
    pub number: u64,
    pub is_stopped: &'a mut bool,
}

impl<'a> Current<'a> {
    /// The record's text and all that follows it, which saves a check of its end.
    #[inline(always)]
    fn text_onwards(&self) -> &'a str {
        self.input.from(self.mark.index)
    }

    pub fn text(&self) -> &'a str {
        &self.text_onwards()[..self.length]
    }

    pub fn leaf_texts(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        let (tape, text) = (self.tape, self.text());
        tape.leaves.iter().map(move |&leaf| tape.text(text, leaf))
    }

    /// For a value that borrows from `text`, which is the start of the input's own.
    #[inline(always)]
    pub fn lend_from<'de>(&self, text: &'de str, header: &'de str) -> Lasting<'de> {
        Lasting { text: text.get(self.mark.index..).unwrap_or_default(), scratch: "", header }
    }

    #[inline(always)]
    fn record<'de>(&self, lasting: Lasting<'de>) -> Record<'de, 'a> {
        Record { plan: self.plan, tape: self.tape, text: self.text_onwards(), lasting }
    }

    /// Also tells whether the value can be taken as it is.
    #[inline(always)]
    pub fn try_read<'de, T>(
        &mut self,
        lasting: Lasting<'de>,
        read: impl FnOnce(Field<'_, 'de, '_>) -> Result<T>,
    ) -> (Result<T>, bool) {
        let value = Cursor::new(self.record(lasting), self.memory).record(read);
        let is_sure = !self.memory.take_doubt() && value.is_ok();
        (value, is_sure)
    }

    /// Tells whether the record has to be read again.
    pub fn learn<'de>(&mut self, lasting: Lasting<'de>, target: Target<'de>) -> Result<bool> {
        learn(self.record(lasting), self.memory, &target.attempt)
            .map_err(|error| self.locate(error))
    }

    /// For a record whose first reading failed or was not sure.
    #[cold]
    pub fn deserialize_again<'de, T: Deserialize<'de>>(
        mut self,
        lasting: Lasting<'de>,
    ) -> Result<T> {
        self.learn(lasting, Target::of::<T>())?;
        self.try_read(lasting, |field| T::deserialize(field)).0.map_err(|error| self.locate(error))
    }

    /// The record's error, if it has one whatever its type.
    #[cold]
    pub fn check(mut self, fault: Option<Error>) -> Result<()> {
        if let Some((flaw, at)) = self.input.first_flaw(self.mark, self.length) {
            let leaf = (0..self.tape.leaves.len()).find(|&leaf| self.tape.origin(leaf).end > at);
            let column = self
                .tape
                .leaves
                .iter()
                .take(leaf.unwrap_or(0))
                .filter(|leaf| leaf.ends_field())
                .count();
            let path = self.header.columns().get(column).map(|column| column.name().to_owned());
            let error = flaw.with_path(path.unwrap_or_default()).in_record(self.number);
            return Err(self.input.locate(error, self.mark, self.length, at..at + 1));
        }
        fault.map_or(Ok(()), |fault| Err(self.locate(fault)))
    }

    #[cold]
    pub fn locate(&mut self, mut error: Error) -> Error {
        *self.is_stopped |= error.is_fatal();
        if error.is_fatal() {
            return self.head.locate(error, None);
        }
        let (mut marked, mut text) = (0..self.length, self.text());
        if let Some(spot) = error.spot() {
            let nodes = layout::nodes(self.header.columns(), self.header.separator());
            let level = nodes.get(spot.node).map_or(u16::MAX, |node| node.level.into());
            let last = self.tape.last_leaf(spot.leaf, level);
            marked = self.tape.origin(spot.leaf).start..self.tape.origin(last).end;
            if spot.is_left_out {
                marked.start = marked.end;
            }
            text = match self.tape.leaves.get(spot.leaf) {
                Some(&leaf)
                    if last == spot.leaf && !spot.is_left_out && leaf.has(Leaf::SCRATCH) =>
                {
                    self.tape.text(text, leaf)
                }
                _ => text.get(marked.clone()).unwrap_or_default(),
            };
            error = error.with_path(self.tape.path(&nodes, spot));
        }
        let error = hints::explain(error, text, self).with_text(text).in_record(self.number);
        self.input.locate(error, self.mark, self.length, marked)
    }
}
