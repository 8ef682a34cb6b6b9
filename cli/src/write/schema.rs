//! The shape and types of the records, as JSON that looks like one of them.
//!
//! | Value | Schema |
//! |---|---|
//! | A leaf | `"int64"` |
//! | A list | `["int64"]` |
//! | A structure | `{"id": "int64"}` |
//! | A map | `{"_map": "int64"}` |
//! | Several forms | `{"_value": "int64", "_list": ["int64"]}` |

use crate::model::{Field, Shape, form};

pub fn text(record: &Field) -> String {
    field(&record.with_json_names(), "") + "\n"
}

fn field(field: &Field, indent: &str) -> String {
    // Names that would be taken for forms are put in the form `_fields`, where they are not.
    let is_structure = matches!(field.shape, Shape::Structure(_));
    match field.is_map || (is_structure && form::are_forms(field.parts())) {
        true => format!("{{\"{}\": {}}}", field.form(), content(field, indent)),
        false => content(field, indent),
    }
}

/// What stands after the name of its form.
fn content(form: &Field, indent: &str) -> String {
    match &form.shape {
        _ if let Some([_, value]) = form.entry() => field(value, indent),
        Shape::Leaf => format!("\"{}\"", form.leaf_type),
        Shape::List(item) => format!("[{}]", field(item, indent)),
        Shape::Structure(parts) => object(parts, indent, field),
        Shape::Forms(forms) => object(forms, indent, content),
    }
}

fn object(parts: &[Field], indent: &str, value: fn(&Field, &str) -> String) -> String {
    let inner = format!("{indent}  ");
    let line = |part: &Field| {
        format!("{inner}{}: {}", serde_json::Value::from(&*part.name), value(part, &inner))
    };
    let lines: Vec<_> = parts.iter().filter(|part| !part.is_unused_padding()).map(line).collect();
    format!("{{\n{}\n{indent}}}", lines.join(",\n"))
}
