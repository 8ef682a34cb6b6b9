//! From a place to the one that holds its value in this record.

use serde::Deserialize;

use super::cursor::{Bookmark, ITEM_SIZE, NAME_SIZE, Record, Siblings};
use super::field::Field;
use super::variant::Variant;
use crate::bind::{Inside, Place, TagEntry, Tagged};
use crate::error::{Clue, Error, ErrorKind, Remedy, Result, Setting, quoted};
use crate::header::layout::Shape;
use crate::lenient::brackets;
use crate::syntax::tape::Leaf;
use crate::trace::{Example, Kind, Sample};

/// Where a step from a place leads in this record.
pub(super) enum Onward<'a> {
    Arrived,
    To(&'a Place),
    /// To a place of which some fields are not known, as the record has no value that gets past the
    /// field before them.
    ToIncomplete(&'a Place),
}

impl<'de, 'a> Field<'_, 'de, 'a> {
    /// The value for a type that has asked for `kind`.
    pub(super) fn resolve(mut self, kind: Kind) -> Result<Self> {
        self.place = self.place.serving(kind, self.cursor.rules());
        self.follow()
    }

    pub(super) fn follow(mut self) -> Result<Self> {
        loop {
            self.place = match &self.place.inside {
                Inside::Choice(choice) => self.choose(choice)?,
                Inside::Fields(_) => return Ok(self),
                Inside::Leaf if self.place.want.alternatives().is_empty() => return Ok(self),
                _ => match self.step()? {
                    Onward::Arrived => return Ok(self),
                    Onward::To(place) => place,
                    Onward::ToIncomplete(place) => {
                        self.cursor.swallowed.note_unknown_fields();
                        place
                    }
                },
            };
        }
    }

    /// One step towards the place that holds the value. It does not choose an untagged variant.
    #[inline]
    pub(super) fn step(&mut self) -> Result<Onward<'a>> {
        Ok(Onward::To(match &self.place.inside {
            Inside::Leaf => {
                return Ok(self.container_in_cell().map_or(Onward::Arrived, Onward::To));
            }
            Inside::Forms { forms, usual } => self.filled_form(forms, *usual)?,
            Inside::Tagged(tagged) => self.tagged_variant(tagged)?,
            Inside::Unfinished(unfinished) => return Ok(self.finished(unfinished)),
            Inside::OnlyEmpty => {
                let leaf = self.cursor.leaf();
                if !(self.is_absent()
                    || (leaf.is_textless() && self.place.node.shape == Shape::Leaf))
                {
                    return Err(self.mismatch());
                }
                self.cursor.leave_out();
                self.place.empty(self.cursor.rules())
            }
            Inside::Variants(variants) => match &variants.as_struct {
                Some(as_struct) if !Variant::is_at(self.reborrow(), variants) => as_struct,
                _ => return Ok(Onward::Arrived),
            },
            Inside::Refused(error) => return Err(error.clone()),
            Inside::Unplanned => {
                return Ok(self.place.as_met().map_or(Onward::Arrived, Onward::To));
            }
            _ => return Ok(Onward::Arrived),
        }))
    }

    /// The place of `["a", "b"]` or of an empty cell, for a visitor that takes no text.
    fn container_in_cell(&self) -> Option<&'a Place> {
        self.place.want.alternatives().first()?;
        let leaf = self.cursor.leaf();
        let text = if leaf.is_textless() { "" } else { self.cursor.text(leaf) };
        let is_container = text.is_empty() || brackets::items(text).is_some();
        let container = is_container.then(|| self.place.want.only_container(text))??;
        Some(self.place.as_container(container, self.cursor.rules()))
    }

    fn filled_form(&mut self, forms: &'a [Place], usual: usize) -> Result<&'a Place> {
        let mut siblings = Siblings::of(self.place, self.cursor);
        self.cursor.charge(ITEM_SIZE * forms.len())?;
        let (mut filled, mut empty) = (None, None);
        for (at, form) in forms.iter().enumerate() {
            siblings.enter(self.cursor, form);
            let here = Some((form, self.cursor.bookmark()));
            if forms.len() == 1 || self.cursor.is_absent(form) {
                empty = if at == usual { here } else { empty };
            } else if std::mem::replace(&mut filled, here).is_some() {
                let error = Error::new(ErrorKind::Value, "the value is there in two forms");
                return Err(error.with_remedy("fill only one of them"));
            }
        }
        let Some((form, start)) = filled.or(empty) else { return Err(self.mismatch()) };
        self.cursor.return_to(start);
        Ok(form)
    }

    fn tagged_variant(&mut self, tagged: &'a Tagged) -> Result<&'a Place> {
        let start = self.cursor.bookmark();
        match &tagged.entry {
            None => Siblings::of(self.place, self.cursor).enter(self.cursor, &tagged.place),
            Some(entry) => self.go_to_entry(entry, tagged)?,
        }
        let tag = self.cursor.leaf();
        let variant = match matches!(tagged.place.inside, Inside::Leaf) && !tag.is_textless() {
            true => self.variant_named(tagged, tag),
            false => self.unusual_variant(tagged, start),
        };
        let variant = variant.map_err(|error| self.cursor.place_error(error, &tagged.place))?;
        self.cursor.return_to(start);
        Ok(variant)
    }

    fn variant_named(&mut self, tagged: &'a Tagged, tag: Leaf) -> Result<&'a Place> {
        let (name, rules) = (self.cursor.text(tag), self.cursor.rules());
        tagged.variant(name, rules, &mut |names| self.cursor.charge(NAME_SIZE * names))
    }

    /// The cursor is on the tag, and stays there.
    #[cold]
    fn unusual_variant(&mut self, tagged: &'a Tagged, start: Bookmark<'a>) -> Result<&'a Place> {
        let (on_tag, rules) = (self.cursor.bookmark(), self.cursor.rules());
        let tag = Field { cursor: self.cursor, place: &tagged.place }.leaf()?;
        let Some(absent) = tagged.absent(rules).filter(|_| tag.is_absent()) else {
            let variant = self.variant_named(tagged, tag);
            return variant.map_err(|error| {
                if tag.is_textless() { error.with_clue(Clue::Empty) } else { error }
            });
        };
        // The enum is in a flattened `Option`, which would drop its filled cells without a word.
        self.cursor.return_to(start);
        let mut siblings = Siblings::of(self.place, self.cursor);
        let others =
            if let Inside::Fields(fields) = &absent.inside { &fields.others[..] } else { &[] };
        let mut stray = None;
        for part in others {
            siblings.enter(self.cursor, &part.place);
            if self.cursor.leaf().is_left_out() {
                break;
            } else if !self.cursor.is_absent(&part.place)
                && tagged.has_field_at(part.place.address, rules)
            {
                stray = Some(part);
                break;
            }
        }
        self.cursor.return_to(on_tag);
        self.cursor.swallowed.note_absent_option();
        stray.map_or(Ok(absent), |part| {
            let cause = format!("the variant is not named, but {} is filled", quoted(part.name()));
            Err(Error::new(ErrorKind::Value, cause).with_remedy("fill the cell"))
        })
    }

    /// Moves to the value of the entry whose key is the tag's name.
    #[cold]
    fn go_to_entry(
        &mut self,
        TagEntry { entry, key }: &'a TagEntry,
        tagged: &Tagged,
    ) -> Result<()> {
        let mut items = Siblings::of(self.place, self.cursor);
        while items.advance(self.cursor) {
            let mut parts = Siblings::of(entry, self.cursor);
            parts.enter(self.cursor, key);
            let name = Field { cursor: self.cursor, place: key }.leaf()?;
            if self.cursor.text(name) == tagged.name() {
                parts.enter(self.cursor, &tagged.place);
                return Ok(());
            }
        }
        Err(serde::de::Error::missing_field(tagged.name()))
    }

    /// The value as the type would be shown it, with the errors that the plan expects it to drop.
    pub(super) fn example(mut self) -> Result<Example<'de>> {
        let before = self.cursor.swallowed.expected();
        self.cursor.note_single_chance(self.place);
        let value = match self.place.want.kind() {
            Kind::Raw(name) => {
                let text = self.reborrow().follow()?.text()?;
                Sample::entry(name, text.into_sample())
            }
            _ => Sample::deserialize(self.reborrow())?,
        };
        Ok(Example { value, dropped: self.cursor.swallowed.expected() - before })
    }

    /// The leaf that holds a scalar.
    pub(super) fn leaf(&mut self) -> Result<Leaf> {
        if !matches!(self.place.inside, Inside::Leaf | Inside::Whole) {
            let rules = self.cursor.rules();
            let is_raw = matches!(self.place.want.kind(), Kind::Raw(_) | Kind::Enum(_));
            let place = if is_raw { self.place } else { self.place.serving(Kind::Text, rules) };
            self.place = Field { cursor: self.cursor, place }.follow()?.place;
        }
        match self.place.inside {
            Inside::Leaf => Ok(self.cursor.leaf()),
            Inside::Whole => {
                let (first, leaves) = self.cursor.leaves_of(self.place);
                let Record { tape, text, .. } = self.cursor.record;
                match leaves.len() {
                    0 | 1 => Ok(self.cursor.leaf()),
                    count => {
                        tape.joined(text, first, first + count - 1).ok_or_else(|| self.mismatch())
                    }
                }
            }
            _ => Err(self.mismatch()),
        }
    }

    #[cold]
    pub(super) fn mismatch(&self) -> Error {
        let (node, kind) = (&self.place.node, self.place.want.kind());
        let (declared, clue) = match node.shape {
            Shape::Leaf if kind.is_container() => ("a single value", Clue::PlainStructure),
            Shape::Leaf => ("a single value", Clue::None),
            Shape::List => ("a list", Clue::None),
            _ if node.is_record => ("several columns", Clue::None),
            _ => ("a structure", Clue::None),
        };
        let cause =
            format!("the header declares {declared}, but the type needs {}", kind.description());
        let remedy = Remedy::new("mend the declaration in the file")
            .or("replace it with ")
            .setting(Setting::reader("header"));
        Error::new(ErrorKind::Mismatch, cause).with_remedy(remedy).with_clue(clue)
    }
}
