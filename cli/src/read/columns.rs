//! What a header's declarations stand for.

use serde_csvpp::Column;

use crate::model::{Field, Shape, form};

/// The column just as it is declared, with no name taken for a wrapper or a form.
pub fn declared(column: &Column) -> Field {
    let inner = match column.components() {
        [] => Shape::Leaf,
        components => Shape::Structure(components.iter().map(declared).collect()),
    };
    match column.list_delimiter() {
        Some(_) => Field::list(column.name(), Field::new("", inner)),
        None => Field::new(column.name(), inner),
    }
}

/// What a [`declared`] field stands for: `[~]^(item[;])` is a list of lists, and
/// `^(_value^_list[;])` is a leaf or a list.
pub fn interpret(field: Field, is_item: bool) -> Field {
    let is_forms = form::are_forms(field.parts());
    let is_wrapper = (is_forms && field.parts().len() == 1) || (is_item && is_inner_list(&field));
    let shape = match field.shape {
        Shape::List(item) => Shape::List(Box::new(interpret(*item, true))),
        Shape::Structure(mut parts) if is_wrapper => {
            let mut inner = interpret_form(parts.remove(0));
            inner.wrappers.insert(0, std::mem::replace(&mut inner.name, field.name));
            return inner;
        }
        Shape::Structure(parts) if is_forms => {
            Shape::Forms(parts.into_iter().map(interpret_form).collect())
        }
        Shape::Structure(parts) => Shape::Structure(interpret_each(parts)),
        shape => shape,
    };
    Field { shape, ..field }
}

/// Whether an item of this shape would be taken for a list.
pub fn is_inner_list(item: &Field) -> bool {
    matches!(item.parts(), [only] if only.name == form::ITEM && matches!(only.shape, Shape::List(_)))
}

/// The parts of `_fields` are fields, whatever their names.
fn interpret_form(field: Field) -> Field {
    match field.shape {
        Shape::Structure(parts) if field.name == form::FIELDS => {
            Field { shape: Shape::Structure(interpret_each(parts)), ..field }
        }
        Shape::List(ref entry) if field.name == form::MAP && is_entry(entry) => {
            Field { is_map: true, ..interpret(field, false) }
        }
        _ => interpret(field, false),
    }
}

fn is_entry(item: &Field) -> bool {
    matches!(item.parts(), [key, value]
        if key.shape == Shape::Leaf && [&key.name, &value.name] == form::KEY_AND_VALUE)
}

fn interpret_each(parts: Vec<Field>) -> Vec<Field> {
    parts.into_iter().map(|part| interpret(part, false)).collect()
}
