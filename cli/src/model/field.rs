//! The shape of the records.

use super::{Datum, Seen, Spelling, UniqueNames};

/// The names by which a header declares what a plain declaration cannot.
pub mod form {
    pub const VALUE: &str = "_value";
    pub const LIST: &str = "_list";
    pub const FIELDS: &str = "_fields";
    /// The sole component of a list whose items are lists.
    pub const ITEM: &str = "item";

    /// Whether a structure with these parts stands for one value, which fills one of them.
    pub fn are_forms(parts: &[super::Field]) -> bool {
        const ALL: [&str; 6] = [VALUE, LIST, FIELDS, "_map", "_tuple", "_enum"];
        !parts.is_empty() && parts.iter().all(|part| ALL.contains(&&*part.name))
    }
}

/// A place in the records: the record itself, a column, a component or a list's item.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// Empty for the record and for an item.
    pub name: String,
    pub shape: Shape,
    /// The structures of one component that the header puts around the value, outermost first.
    /// The item of `grid[~]^(item[;])` is a list, with the wrapper `item`.
    pub wrappers: Vec<String>,
    /// Set for a nameless column at the end of a header, which a spreadsheet may have left.
    pub is_padding: bool,
    pub seen: Seen,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Leaf,
    List(Box<Field>),
    Structure(Vec<Field>),
    /// A value that is now one thing and now another, as under `a^(_value^_list[;])`.
    Forms(Vec<Field>),
}

impl Field {
    pub fn new(name: impl Into<String>, shape: Shape) -> Self {
        let (wrappers, seen) = (Vec::new(), Seen::default());
        Self { name: name.into(), shape, wrappers, is_padding: false, seen }
    }

    pub fn list(name: impl Into<String>, item: Self) -> Self {
        Self::new(name, Shape::List(Box::new(item)))
    }

    /// The parts of a structure, or the forms.
    pub fn parts(&self) -> &[Field] {
        match &self.shape {
            Shape::Structure(parts) | Shape::Forms(parts) => parts,
            Shape::Leaf | Shape::List(_) => &[],
        }
    }

    /// Whether a record of this shape is a row of named columns, and not forms of one value.
    pub fn has_columns(&self) -> bool {
        self.wrappers.is_empty()
            && matches!(&self.shape, Shape::Structure(parts) if !form::are_forms(parts))
    }

    /// Whether this is padding that has held no value.
    pub fn is_unused_padding(&self) -> bool {
        self.is_padding && !self.seen.has_text()
    }

    /// The form that a value takes, or `None` if it fills several. With all of them empty it is
    /// an empty list if it can be, as that has no other spelling.
    pub fn form_of<'d, 't>(&self, datum: &'d Datum<'t>) -> Option<(&Field, &'d Datum<'t>)> {
        let forms = || self.parts().iter().zip(datum.children());
        let mut filled = forms().filter(|(_, datum)| !datum.is_empty());
        match (filled.next(), filled.next()) {
            (None, _) => forms().find(|(form, _)| form.name == form::LIST).or(forms().next()),
            (only, None) => only,
            _ => None,
        }
    }

    /// Notes what a value shows about the types of the leaves.
    pub fn observe(&mut self, datum: &Datum<'_>, spelling: &Spelling) {
        match (&mut self.shape, datum) {
            (_, Datum::Null) => self.seen.add_null(),
            (_, Datum::Text(text)) => self.seen.add_text(text, spelling),
            (Shape::List(item), _) => {
                datum.children().iter().for_each(|child| item.observe(child, spelling));
            }
            (Shape::Structure(parts) | Shape::Forms(parts), _) => {
                for (part, child) in parts.iter_mut().zip(datum.children()) {
                    part.observe(child, spelling);
                }
            }
            (Shape::Leaf, _) => {}
        }
    }

    /// Makes the names in each structure differ, by what `key` makes of them. A header may repeat
    /// a name or leave it out, and other formats may not.
    pub fn make_names_unique(&mut self, key: fn(&str) -> String) {
        match &mut self.shape {
            Shape::Leaf => {}
            Shape::List(item) => item.make_names_unique(key),
            Shape::Structure(parts) | Shape::Forms(parts) => {
                let mut names = UniqueNames::new(key, "_");
                // Those that need no change go first, so that `a,a,a_2` keeps its `a_2`.
                let is_kept: Vec<bool> = parts.iter().map(|part| names.take(&part.name)).collect();
                for (index, part) in parts.iter_mut().enumerate() {
                    if !is_kept[index] {
                        part.name = match &*part.name {
                            "" => names.like(&format!("column_{}", index + 1)),
                            name => names.like(name),
                        };
                    }
                    part.make_names_unique(key);
                }
            }
        }
    }
}
