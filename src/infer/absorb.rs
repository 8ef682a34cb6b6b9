//! Widening an outline to take a recorded value.

use crate::error::Result;
use crate::header::outline::Outline;
use crate::ser::key::with_key_text;
use crate::ser::recording::Event;
use crate::ser::replay::Replay;

/// Widens `outline` to take the record. Without a header line, a list is a row of cells.
pub(super) fn absorb_record(
    outline: &mut Outline,
    record: Replay<'_>,
    has_header: bool,
) -> Result<()> {
    let record = record.unwrapped();
    match record.event() {
        Event::Map { .. } => absorb_names(outline, record),
        Event::List { .. } if !has_header => absorb_positions(outline, record),
        _ => absorb(outline, record),
    }
}

fn absorb(outline: &mut Outline, value: Replay<'_>) -> Result<()> {
    match value.event() {
        Event::None | Event::Unit | Event::SkippedField(_) => {}
        Event::Some | Event::TypeName(_) | Event::Field(_) | Event::FieldName => {
            absorb(outline, value.inner())?
        }
        Event::Bool(_)
        | Event::Signed(..)
        | Event::Unsigned(..)
        | Event::F32(_)
        | Event::F64(_)
        | Event::Text { .. } => outline.scalar = true,
        Event::Variant { has_data: false, .. } => drop(outline.variants.get_or_insert_default()),
        Event::Variant { index, name, .. } => {
            absorb(outline.variant(index, name), value.inner())
                .map_err(|error| error.within_field(name))?;
        }
        Event::List { .. } => {
            let item = outline.list.get_or_insert_default();
            for (index, part) in value.parts().enumerate() {
                absorb(item, part).map_err(|error| error.within_item(index))?;
            }
        }
        Event::Tuple { .. } => absorb_positions(outline, value)?,
        Event::Struct { .. } => {
            for part in value.parts() {
                let (Event::Field(name) | Event::SkippedField(name)) = part.event() else {
                    continue;
                };
                absorb(outline.fields.get_or_insert_default().entry(name), part)
                    .map_err(|error| error.within_field(name))?;
            }
        }
        Event::Map { is_unsized: true, .. } => absorb_names(outline, value)?,
        Event::Map { .. } => {
            let [keys, values] = &mut **outline.map.get_or_insert_default();
            for (index, (key, value)) in value.entries().enumerate() {
                absorb(keys, key)
                    .and_then(|()| absorb(values, value))
                    .map_err(|error| error.within_item(index))?;
            }
        }
    }
    Ok(())
}

fn absorb_positions(outline: &mut Outline, tuple: Replay<'_>) -> Result<()> {
    let items = outline.tuple.get_or_insert_default();
    for (index, part) in tuple.parts().enumerate() {
        items.resize_with(items.len().max(index + 1), Outline::default);
        absorb(&mut items[index], part).map_err(|error| error.within_field(&index.to_string()))?;
    }
    Ok(())
}

fn absorb_names(outline: &mut Outline, map: Replay<'_>) -> Result<()> {
    let fields = outline.fields.get_or_insert_default();
    map.entries().try_for_each(|(key, value)| {
        with_key_text(&key, |name| {
            let is_field = matches!(key.event(), Event::FieldName);
            let part = if is_field { fields.entry(name) } else { fields.key(name) };
            absorb(part, value).map_err(|error| error.within_field(name))
        })
    })
}
