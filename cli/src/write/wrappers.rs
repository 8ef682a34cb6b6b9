//! Wrappers for what a header would otherwise be read wrongly for.
//!
//! | JSON | Header | Without the wrapper it reads as |
//! |---|---|---|
//! | `{"a":[["x"]]}` | `a[~]^(item[;])` | nothing: it cannot be declared |
//! | `{"a.b":1}` | `a.b^(_value)` | `{"a":{"b":1}}` |
//! | `{"size(cm)":1}` | `size(cm)^(_value)` | `{"size":{"cm":1}}` |
//! | `{"a":{"_value":1}}` | `a^(_fields:(_value))` | `{"a":1}` |

use std::collections::HashSet;

use super::header;
use crate::model::{Field, Shape, form};
use crate::read::columns::is_inner_list;
use crate::read::dotted;

/// With `keeps_dots` the reader is known to take dotted names as they are.
pub fn add(record: &mut Field, keeps_dots: bool) {
    add_below(record);
    if !record.wrappers.is_empty() || matches!(record.shape, Shape::Forms(_)) {
        return;
    }
    let is_forms = form::are_forms(record.parts());
    match &mut record.shape {
        Shape::Structure(columns) if !is_forms => {
            if !keeps_dots {
                let gathered = dotted::gather(columns);
                let kept: HashSet<&str> = gathered.iter().map(|(field, _)| &*field.name).collect();
                columns.iter_mut().filter(|column| !kept.contains(&*column.name)).for_each(wrap);
            }
        }
        _ => wrap(record),
    }
}

fn add_below(field: &mut Field) {
    let is_forms = matches!(field.shape, Shape::Forms(_));
    match &mut field.shape {
        Shape::Leaf => {}
        Shape::List(item) => {
            add_below(item);
            if matches!(item.shape, Shape::List(_)) && item.wrappers.is_empty() {
                item.wrappers.push(form::ITEM.to_owned());
            } else if is_inner_list(item) || looks_like_forms(item) {
                wrap(item);
            }
        }
        Shape::Structure(parts) | Shape::Forms(parts) => {
            for part in parts {
                add_below(part);
                if !is_forms && (looks_like_forms(part) || header::misreads_name_of(part)) {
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
    let form = match field.shape {
        Shape::Leaf | Shape::Forms(_) => form::VALUE,
        Shape::List(_) => form::LIST,
        Shape::Structure(_) => form::FIELDS,
    };
    if field.wrappers.is_empty() {
        field.wrappers.push(form.to_owned());
    }
}
