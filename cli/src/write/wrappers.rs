//! Wrappers for what a header would otherwise be read wrongly for.
//!
//! | JSON | Header | Without the wrapper it reads as |
//! |---|---|---|
//! | `{"a":[["x"]]}` | `a[~]^(item[;])` | nothing: it cannot be declared |
//! | `{"a.b":1}` | `a.b^(_value)` | `{"a":{"b":1}}` |
//! | `{"size(cm)":1}` | `size(cm)^(_value)` | `{"size":{"cm":1}}` |
//! | `{"a":{"_value":1}}` | `a^(_fields:(_value))` | `{"a":1}` |
//! | `{"a":{"k":1}}`, a map | `a^(_map[;]:(key:value))` | `{"a":[{"key":"k","value":1}]}` |

use std::collections::{HashMap, HashSet};

use super::header;
use crate::model::{Field, Shape, form};
use crate::read::columns::is_inner_list;
use crate::read::dotted;

/// With `keeps_dots` the reader is known to take dotted names as they are.
pub fn add(record: &mut Field, keeps_dots: bool) {
    add_below(record);
    let has_columns = record.has_columns();
    match &mut record.shape {
        Shape::Forms(_) => {}
        Shape::Structure(_) if has_columns && keeps_dots => {}
        Shape::Structure(columns) if has_columns => {
            let gathered =
                dotted::gather(&columns.iter().map(Field::without_types).collect::<Vec<_>>());
            let kept: HashSet<&str> = gathered.iter().map(|(field, _)| &*field.name).collect();
            columns.iter_mut().filter(|column| !kept.contains(&*column.name)).for_each(wrap);
        }
        _ => wrap(record),
    }
}

/// Keeps each structure in one cell whose dotted columns would not be gathered into it again, as
/// those of `sales^(2023^2024)` would not. Tells whether there was one.
pub fn add_for_spreading(record: &mut Field) -> bool {
    let mut written = record.without_types();
    add_below(&mut written);
    let spread: Vec<Field> = written.parts().iter().flat_map(|it| spread(it, &it.name)).collect();
    let gathered = dotted::gather(&spread);
    let read: HashMap<&str, &Field> = gathered.iter().map(|(it, _)| (&*it.name, it)).collect();

    let Shape::Structure(columns) = &mut record.shape else { return false };
    let mut is_changed = false;
    for (column, written) in columns.iter_mut().zip(written.parts()) {
        if is_spread(column) && !(is_spread(written) && read.get(&*column.name) == Some(&written)) {
            wrap(column);
            is_changed = true;
        }
    }
    is_changed
}

fn is_spread(field: &Field) -> bool {
    matches!(field.shape, Shape::Structure(_)) && field.wrappers.is_empty()
}

fn spread(field: &Field, path: &str) -> Vec<Field> {
    if !is_spread(field) {
        return vec![Field { name: path.to_owned(), ..field.clone() }];
    }
    field.parts().iter().flat_map(|part| spread(part, &format!("{path}.{}", part.name))).collect()
}

fn add_below(field: &mut Field) {
    let is_forms = matches!(field.shape, Shape::Forms(_));
    match &mut field.shape {
        Shape::Leaf => {}
        Shape::List(item) => {
            add_below(item);
            if item.is_map {
                wrap(item);
            } else if matches!(item.shape, Shape::List(_)) && item.wrappers.is_empty() {
                item.wrappers.push(form::ITEM.to_owned());
            } else if is_inner_list(item) || looks_like_forms(item) {
                wrap(item);
            }
        }
        Shape::Structure(parts) | Shape::Forms(parts) => {
            for part in parts {
                add_below(part);
                let is_misread =
                    part.is_map || looks_like_forms(part) || header::misreads_name_of(part);
                if is_misread && !is_forms {
                    wrap(part);
                }
            }
        }
    }
}

fn looks_like_forms(field: &Field) -> bool {
    matches!(&field.shape, Shape::Structure(parts) if form::are_forms(parts))
}

fn wrap(field: &mut Field) {
    if field.wrappers.is_empty() {
        field.wrappers.push(field.form().to_owned());
    }
}
