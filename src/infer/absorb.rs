//! Widening an outline to take a recorded value.

use crate::error::Result;
use crate::header::outline::Outline;
use crate::ser::key::with_key_text;
use crate::ser::recording::{Container, Event};
use crate::ser::replay::Replay;

/// Widens `outline` to take the record. A map's keys are columns there, and without a header line a
/// list is a row of cells.
pub(super) fn absorb_record(
    outline: &mut Outline,
    record: Replay<'_>,
    has_header: bool,
) -> Result<()> {
    let record = record.unwrapped();
    match record.container() {
        Some(Container::Map) => absorb_names(outline, record),
        Some(Container::List) if !has_header => absorb_positions(outline, record),
        _ => absorb(outline, record),
    }
}

fn absorb(outline: &mut Outline, value: Replay<'_>) -> Result<()> {
    match value.event() {
        Event::None | Event::Unit | Event::SkippedField(_) => {}
        Event::Some | Event::TypeName(_) | Event::Field(_) | Event::FieldName => {
            absorb(outline, value.inner())?
        }
        Event::Bool(_) | Event::Text(..) => outline.scalar = true,
        Event::Signed(..) | Event::Unsigned(..) | Event::F32(_) | Event::F64(_) => {
            outline.scalar = true
        }
        Event::UnitVariant(_) => drop(outline.variants.get_or_insert_default()),
        Event::Variant(name, index) => {
            let data = outline.variant(index, name);
            absorb(data, value.inner()).map_err(|error| error.within_field(name))?;
        }
        Event::Open(Container::Tuple, _) => absorb_positions(outline, value)?,
        Event::Open(Container::Struct | Container::Flattening, _) => absorb_names(outline, value)?,
        Event::Open(Container::List, _) => {
            let item = outline.list.get_or_insert_default();
            for (index, part) in value.parts().enumerate() {
                absorb(item, part).map_err(|error| error.within_item(index))?;
            }
        }
        Event::Open(Container::Map, _) => {
            let halves = outline.map.get_or_insert_default();
            for (at, part) in value.parts().enumerate() {
                absorb(&mut halves[at % 2], part).map_err(|error| error.within_item(at / 2))?;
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

fn absorb_names(outline: &mut Outline, container: Replay<'_>) -> Result<()> {
    let fields = outline.fields.get_or_insert_default();
    for (key, value) in container.entries() {
        let add = |part, name: &str| absorb(part, value).map_err(|error| error.within_field(name));
        match key.field_name() {
            Some(name) => add(fields.entry(name), name)?,
            None => with_key_text(&key, |name| add(fields.key(name), name))?,
        }
    }
    Ok(())
}
