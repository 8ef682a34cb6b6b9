//! The currencies. Each column may have its own, but only one, since `$5` and `€5` are not both 5.

use super::Detected;
use super::survey::Column;
use super::tally::{Tally, conflict};
use crate::bind::Role;
use crate::error::{Remedy, Result, quoted};

pub(super) fn decide(columns: &[Column], found: &mut Detected) -> Result<()> {
    let mut symbols: Vec<String> = Vec::new();
    for column in columns {
        if let Some(symbol) = currency(&column.currencies)?.filter(|it| !symbols.contains(it)) {
            found.say(format!("Amounts are in {}.", quoted(symbol)));
            symbols.push(symbol.clone());
        }
    }
    if symbols.len() > 1 {
        // The reader takes each symbol off any number, so a column has to refuse those of the others.
        for (at, column) in columns.iter().enumerate() {
            let own = currency(&column.currencies)?;
            if own.is_some() || matches!(column.usage.role, Role::Number(_)) {
                let others = &mut found.settings.column(at, &column.name).unseen.currencies;
                others.clone_from(&symbols);
                others.retain(|symbol| Some(symbol) != own);
            }
        }
    }
    if !symbols.is_empty() {
        found.settings.spelling.currencies = symbols;
    } else if columns.iter().any(|column| !column.currencies.is_empty()) {
        found.say("An amount such as `(5)` or `5-` is negative.".to_owned());
        found.settings.spelling.currencies.push(String::new());
    }
    Ok(())
}

/// The one symbol of a column. The empty one, which `(5)` needs, goes with any and does not count.
fn currency(tallies: &[Tally<String>]) -> Result<Option<&String>> {
    let named = || tallies.iter().filter(|it| !it.key.is_empty());
    let Some(usual) = named().max_by_key(|it| it.count) else { return Ok(None) };
    let Some(other) = named().find(|it| it.key != usual.key && !it.is_rare_beside(usual)) else {
        return Ok(Some(&usual.key));
    };
    let remedy = Remedy::new("give the currency a column of its own")
        .or(Remedy::in_code("read a column that mixes currencies as a `String`"));
    let (one, another) = (format!("is in {}", usual.key), format!("is in {}", other.key));
    Err(conflict((&usual.first, &one), (&other.first, &another), remedy))
}
