//! What a plan does with each column, in plain terms for code that has no business with its places.

use super::node::{Address, Label};
use super::place::{Fields, Inside, Place};
use super::plan::{Plan, Rules};
use crate::error::prefix;
use crate::trace::{Kind, Need};

pub(crate) struct Usage {
    /// One for each column of the header.
    pub columns: Vec<ColumnUsage>,
    /// The paths of the optional fields that have no column. Under `flatten` they cannot be seen.
    pub missing_fields: Vec<String>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct ColumnUsage {
    pub role: Role,
    /// False for a list, a structure or an enum with data, where several fields may share the column.
    pub is_one_value: bool,
    pub is_option: bool,
    /// Whether an empty cell is known to be an error.
    pub is_required: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Unused,
    /// A string that takes any text.
    Text,
    Number(Numbers),
    Bool,
    /// A list in a plain cell, and its items if they are numbers.
    List(Option<Numbers>),
    /// Anything else, such as a date, an enum or a declared structure.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbers {
    Whole,
    Any,
}

impl Plan {
    /// How many of the type's fields have a column. An enum's fields count as one.
    pub fn matched_fields(&self) -> usize {
        match &known_part(&self.record).inside {
            Inside::Fields(fields) => fields.named.len(),
            Inside::Tagged(_) | Inside::Variants(_) => 1,
            _ => 0,
        }
    }

    /// Whether the type may have fields that another header would fill.
    pub fn may_have_more_fields(&self) -> bool {
        let Inside::Fields(fields) = &known_part(&self.record).inside else { return false };
        fields.named.len() < fields.members.len()
            || fields.members.is_empty() && !fields.keeps_others
    }

    pub fn usage(&self) -> Usage {
        let columns = vec![ColumnUsage::default(); self.record.node.children.len()];
        let mut usage = Usage { columns, missing_fields: Vec::new() };
        usage.visit(&self.record, "", false, &self.rules);
        usage
    }
}

fn known_part(place: &Place) -> &Place {
    match &place.inside {
        Inside::Unfinished(unfinished) => unfinished.finished().unwrap_or(&unfinished.partial),
        _ => place,
    }
}

impl Usage {
    /// `path` is empty or ends in a dot. `is_needed` tells whether the place's field has no default.
    fn visit(&mut self, place: &Place, path: &str, is_needed: bool, rules: &Rules) {
        if matches!(&place.inside, Inside::Unfinished(it) if it.finished().is_none()) {
            // Some fields are out of sight until a record has been read, and may take any column.
            self.use_all(place);
        }
        let place = known_part(place);
        let own = match place.address {
            Address::Column(column) if !place.is_spread => self.columns.get_mut(column as usize),
            _ => None,
        };
        if let Some(usage) = own {
            *usage = ColumnUsage {
                role: role(place),
                is_one_value: matches!(place.inside, Inside::Leaf | Inside::Whole),
                is_option: place.want.takes_null(),
                is_required: is_needed && !place.takes_empty(rules),
            };
        }
        if matches!(place.inside, Inside::Leaf) && !place.node.is_record {
            return;
        }
        let path = &match &place.node.label {
            // Each part has a copy of the path, so a huge name is cut.
            Label::Name(name) => format!("{path}{}.", prefix(name, 100)),
            _ => path.to_owned(),
        };
        match &place.inside {
            Inside::Fields(fields) => self.visit_fields(place, fields, path, rules),
            Inside::Items(item) => self.visit(item, path, false, rules),
            Inside::Pairs(pairs) => self.visit(&pairs.value, path, false, rules),
            Inside::Positions(positions) => {
                positions.places.iter().for_each(|part| self.visit(part, path, false, rules));
            }
            Inside::Forms { forms, .. } => {
                forms.iter().for_each(|form| self.visit(form, path, false, rules));
            }
            Inside::Bracketed(_) => {}
            // In an enum, each record picks its variant, so any of the columns may be used.
            _ => self.use_all(place),
        }
    }

    fn visit_fields(&mut self, place: &Place, fields: &Fields, path: &str, rules: &Rules) {
        for part in &fields.named {
            let is_needed = place.node.is_record
                && part.option.is_none()
                && fields.need(part, &place.want) == Need::Required;
            self.visit(&part.place, path, is_needed, rules);
        }
        if fields.keeps_others {
            fields.others.iter().for_each(|part| self.visit(&part.place, path, false, rules));
        }
        for member in &fields.members {
            if !fields.named.iter().any(|part| member.names.iter().any(|it| it == part.name())) {
                self.missing_fields.push(format!("{path}{}", member.names[0]));
            }
        }
    }

    /// Marks the columns of a record or of a group of columns as used in some way.
    fn use_all(&mut self, place: &Place) {
        let other = ColumnUsage { role: Role::Other, ..ColumnUsage::default() };
        if place.node.is_record {
            self.columns.fill(other);
        }
        for &column in &place.node.columns {
            if let Some(usage) = self.columns.get_mut(column as usize) {
                *usage = other;
            }
        }
    }
}

fn role(place: &Place) -> Role {
    let numbers = |kind| match kind {
        Kind::Integer(_) => Some(Numbers::Whole),
        Kind::F32 | Kind::F64 | Kind::Number | Kind::Decimal => Some(Numbers::Any),
        _ => None,
    };
    match (&place.inside, place.want.kind()) {
        (_, Kind::Ignored) => Role::Unused,
        (Inside::Bracketed(list), _) => match &list.inside {
            Inside::Items(item) => Role::List(numbers(item.want.kind())),
            _ => Role::List(Some(Numbers::Any)),
        },
        // This is a wrapper such as `DefaultOnError`, which falls back on a default.
        (Inside::Choice(_), _) => match place.want.alternatives() {
            [only] if only.want.kind() == Kind::Bool => Role::Bool,
            [only] => numbers(only.want.kind()).map_or(Role::Other, Role::Number),
            _ => Role::Other,
        },
        (Inside::Leaf | Inside::Whole, Kind::Bool) => Role::Bool,
        (Inside::Leaf | Inside::Whole, _) if place.want.is_plain_string() => Role::Text,
        (Inside::Leaf | Inside::Whole, kind) => numbers(kind).map_or(Role::Other, Role::Number),
        _ => Role::Other,
    }
}
