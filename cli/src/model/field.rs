//! The shape of the records.

use super::{Datum, Inference, Kind, LeafType, Seen, Spelling, UniqueNames};

/// The names by which a header declares what a plain declaration cannot.
pub mod form {
    pub const VALUE: &str = "_value";
    pub const LIST: &str = "_list";
    pub const FIELDS: &str = "_fields";
    pub const MAP: &str = "_map";
    /// The components of a map's entry.
    pub const KEY_AND_VALUE: [&str; 2] = ["key", "value"];
    /// The sole component of a list whose items are lists.
    pub const ITEM: &str = "item";

    #[inline]
    pub fn is_name(name: &str) -> bool {
        matches!(name, VALUE | LIST | FIELDS | MAP | "_tuple" | "_enum")
    }

    /// Whether a structure with these parts stands for one value, which fills one of them.
    pub fn are_forms(parts: &[super::Field]) -> bool {
        !parts.is_empty() && parts.iter().all(|part| is_name(&part.name))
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
    /// Set for a list whose items are the entries of a map, each a structure of key and value.
    pub is_map: bool,
    /// Text, until the source, a schema or [`settle`](Self::settle) says otherwise.
    pub leaf_type: LeafType,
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
        Self {
            name: name.into(),
            shape,
            wrappers: Vec::new(),
            is_padding: false,
            is_map: false,
            leaf_type: LeafType::Text,
            seen: Seen::default(),
        }
    }

    pub fn leaf(name: impl Into<String>, leaf_type: LeafType) -> Self {
        Self { leaf_type, ..Self::new(name, Shape::Leaf) }
    }

    pub fn map(name: impl Into<String>, key_type: LeafType, value: Self) -> Self {
        let [key_name, value_name] = form::KEY_AND_VALUE;
        let parts = vec![Self::leaf(key_name, key_type), Self { name: value_name.into(), ..value }];
        Self { is_map: true, ..Self::list(name, Self::new("", Shape::Structure(parts))) }
    }

    /// A field for values that take these forms, each named as its [`form`](Self::form). With only
    /// one, the field is that form.
    pub fn of_forms(name: impl Into<String>, mut forms: Vec<Self>) -> Self {
        match forms.len() {
            0 => Self::new(name, Shape::Leaf),
            1 => Self { name: name.into(), ..forms.remove(0) },
            _ => Self::new(name, Shape::Forms(forms)),
        }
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

    /// The key and the value, if this is a map.
    pub fn entry(&self) -> Option<&[Field; 2]> {
        match &self.shape {
            Shape::List(entry) if self.is_map => entry.parts().try_into().ok(),
            _ => None,
        }
    }

    /// The name under which a header declares a value of this shape among other forms.
    pub fn form(&self) -> &'static str {
        match self.shape {
            Shape::Leaf | Shape::Forms(_) => form::VALUE,
            Shape::List(_) if self.is_map => form::MAP,
            Shape::List(_) => form::LIST,
            Shape::Structure(_) => form::FIELDS,
        }
    }

    /// The shape in a word or two, for a message.
    pub fn description(&self) -> &'static str {
        match self.shape {
            Shape::Leaf => "a single value",
            Shape::List(_) if self.is_map => "a map",
            Shape::List(_) => "a list",
            Shape::Structure(_) => "a structure",
            Shape::Forms(_) => "several forms",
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
    pub fn form_of<'r>(&self, datum: Datum<'r>) -> Option<(&Field, Datum<'r>)> {
        if let Some((index, child)) = datum.sole_child() {
            return Some((&self.parts()[index], child));
        }
        let forms = || self.parts().iter().zip(datum.children());
        let mut filled = forms().filter(|(_, datum)| !datum.is_empty());
        match (filled.next(), filled.next()) {
            (None, _) => forms().find(|(form, _)| form.name == form::LIST).or(forms().next()),
            (only, None) => only,
            _ => None,
        }
    }

    /// Notes what a value shows about the types of the leaves.
    pub fn observe(&mut self, datum: Datum<'_>, spelling: &Spelling) {
        if let Some(text) = datum.text() {
            return self.seen.add_leaf(datum.kind(), text, spelling);
        }
        match (&mut self.shape, datum.kind()) {
            (Shape::List(item), Kind::List) => {
                datum.children().for_each(|child| item.observe(child, spelling));
            }
            (Shape::Structure(parts) | Shape::Forms(parts), Kind::Parts) => {
                for (part, child) in parts.iter_mut().zip(datum.children()) {
                    part.observe(child, spelling);
                }
            }
            _ => self.seen.add_null(),
        }
    }

    /// Calls `visit` with each leaf whose type its values decide, and its path, as in `items.price`.
    /// The keys of a map are not among them: they are names, whatever they look like.
    fn visit_open_leaves(&mut self, path: &str, visit: &mut impl FnMut(&str, &mut Self)) {
        match &mut self.shape {
            Shape::Leaf if self.leaf_type == LeafType::Text => visit(path, self),
            Shape::Leaf => {}
            Shape::List(item) => match &mut item.shape {
                Shape::Structure(entry) if self.is_map => entry[1].visit_open_leaves(path, visit),
                _ => item.visit_open_leaves(path, visit),
            },
            Shape::Structure(parts) | Shape::Forms(parts) => {
                let dot = if path.is_empty() { "" } else { "." };
                for part in parts {
                    part.visit_open_leaves(&format!("{path}{dot}{}", part.name), visit);
                }
            }
        }
    }

    /// Gives each leaf the type that fits the values that were observed. Returns the paths of the
    /// leaves that stay text, and to which [`Inference::Typed`] would give a type.
    pub fn settle(&mut self, inference: Inference) -> Vec<String> {
        let mut left_as_text = Vec::new();
        self.visit_open_leaves("", &mut |path, leaf| {
            leaf.leaf_type = leaf.seen.leaf_type(inference);
            if leaf.leaf_type == LeafType::Text
                && leaf.seen.leaf_type(Inference::Typed) != LeafType::Text
            {
                left_as_text.push(path.to_owned());
            }
        });
        left_as_text
    }

    /// Makes every leaf text, whatever type its source gave it.
    pub fn forget_types(&mut self) {
        self.leaf_type = LeafType::Text;
        self.seen.forget_kinds();
        match &mut self.shape {
            Shape::Leaf => {}
            Shape::List(item) => item.forget_types(),
            Shape::Structure(parts) | Shape::Forms(parts) => {
                parts.iter_mut().for_each(Self::forget_types)
            }
        }
    }

    /// The field as a header alone would give it: every leaf is text, and nothing has been seen.
    pub fn without_types(&self) -> Self {
        let each = |parts: &[Self]| parts.iter().map(Self::without_types).collect();
        let shape = match &self.shape {
            Shape::Leaf => Shape::Leaf,
            Shape::List(item) => Shape::List(Box::new(item.without_types())),
            Shape::Structure(parts) => Shape::Structure(each(parts)),
            Shape::Forms(forms) => Shape::Forms(each(forms)),
        };
        let Self { is_padding, is_map, .. } = *self;
        Self { wrappers: self.wrappers.clone(), is_padding, is_map, ..Self::new(&self.name, shape) }
    }

    /// The field with the names that JSON gives it, which do not repeat.
    pub fn with_json_names(&self) -> Self {
        let mut field = self.clone();
        // With its quotes even the empty name is a key, which JSON allows.
        field.make_names_unique(|name| format!("\"{name}\""));
        field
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
