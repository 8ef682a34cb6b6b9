//! Giving a JSON value the shape of its field: a part for each key that any object may have, in the
//! field's order.

use indexmap::IndexMap;

use super::outline::index_of;
use crate::model::{Field, Kind, Misfit, Node, Record, Shape};

/// A field, arranged for finding the place of a value quickly.
#[derive(Default)]
pub struct Mould {
    leaf: Option<Form<()>>,
    list: Option<Form<Box<Mould>>>,
    object: Option<Form<Object>>,
    /// The number of forms, if the field has several.
    forms: Option<usize>,
    description: &'static str,
}

struct Form<T> {
    index: usize,
    content: T,
}

enum Object {
    Structure(IndexMap<String, Mould>),
    Map(Box<Mould>),
}

impl Mould {
    pub fn of(field: &Field) -> Self {
        let mut this = Self { description: field.description(), ..Self::default() };
        match &field.shape {
            Shape::Forms(forms) => {
                this.forms = Some(forms.len());
                forms.iter().enumerate().for_each(|(index, form)| this.add(index, form));
            }
            _ => this.add(0, field),
        }
        this
    }

    fn add(&mut self, index: usize, form: &Field) {
        match (&form.shape, form.entry()) {
            (_, Some([_, value])) => {
                self.object = Some(Form { index, content: Object::Map(Self::of(value).into()) });
            }
            (Shape::Leaf, _) => self.leaf = Some(Form { index, content: () }),
            (Shape::List(item), _) => {
                self.list = Some(Form { index, content: Self::of(item).into() })
            }
            (Shape::Structure(parts) | Shape::Forms(parts), _) => {
                let parts = parts.iter().map(|part| (part.name.clone(), Self::of(part))).collect();
                self.object = Some(Form { index, content: Object::Structure(parts) });
            }
        }
    }

    #[inline]
    pub fn apply(&self, record: &mut Record, node: Node) -> Result<Node, Box<Misfit>> {
        let is_ready = node.kind.is_leaf() && self.leaf.is_some() && self.forms.is_none();
        if is_ready { Ok(node) } else { self.reshape(record, node) }
    }

    fn reshape(&self, record: &mut Record, node: Node) -> Result<Node, Box<Misfit>> {
        let (index, shaped) = match (node.kind, &self.leaf, &self.list, &self.object) {
            (Kind::Null, ..) => return Ok(node),
            (Kind::Object, .., None) if node.is_empty() => return Ok(node),
            (Kind::Object, .., Some(Form { index, content })) => match content {
                Object::Structure(parts) => (*index, structure(parts, record, node)?),
                Object::Map(values) => (*index, map(values, record, node)?),
            },
            (Kind::List, _, Some(Form { index, content }), _) => {
                for at in 0..node.count() {
                    let item = content.apply(record, record.child(node, at));
                    record.set_child(node, at, item.map_err(|it| it.in_item(at))?);
                }
                (*index, node)
            }
            (kind, Some(leaf), ..) if kind.is_leaf() => (leaf.index, node),
            (kind, ..) => return Err(self.misfit(kind)),
        };
        let Some(count) = self.forms else { return Ok(shaped) };
        let forms = record.reserve(Kind::Parts, count);
        record.set_child(forms, index, shaped);
        Ok(forms)
    }

    #[cold]
    fn misfit(&self, kind: Kind) -> Box<Misfit> {
        let found = match kind {
            Kind::Object => "an object",
            Kind::List => "an array",
            _ => "a single value",
        };
        Misfit::new(format!("the input has {found}, and the schema has {}", self.description))
    }
}

fn structure(
    moulds: &IndexMap<String, Mould>,
    record: &mut Record,
    object: Node,
) -> Result<Node, Box<Misfit>> {
    let parts = record.reserve(Kind::Parts, moulds.len());
    let mut expected = 0;
    for at in (0..object.count()).step_by(2) {
        let key = record.get(object).child(at).text().unwrap_or_default();
        let index = index_of(moulds, key, expected)
            .ok_or_else(|| Misfit::new("the schema has no such name").in_part(key))?;
        let (name, mould) = moulds.get_index(index).expect("the index was just found");
        let value = mould.apply(record, record.child(object, at + 1));
        record.set_child(parts, index, value.map_err(|it| it.in_part(name))?);
        expected = index + 1;
    }
    Ok(parts)
}

fn map(values: &Mould, record: &mut Record, object: Node) -> Result<Node, Box<Misfit>> {
    let entries = record.reserve(Kind::List, object.count() / 2);
    for index in 0..entries.count() {
        let key = record.child(object, 2 * index);
        let value = values.apply(record, record.child(object, 2 * index + 1));
        let value = value.map_err(|it| it.in_part(record.get(key).text().unwrap_or_default()))?;
        let entry = record.pair(key, value);
        record.set_child(entries, index, entry);
    }
    Ok(entries)
}
