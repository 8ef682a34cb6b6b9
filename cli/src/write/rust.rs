//! Rust structs that read the records.

use std::collections::HashSet;

use heck::{ToSnakeCase, ToUpperCamelCase};
use unicode_normalization::UnicodeNormalization;

use crate::model::{Field, LeafType, Shape, UniqueNames, form};

/// For what no struct can hold without loss.
const ANY: &str = "serde_csvpp::Value";

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// Names that a struct of ours would hide from the code around it.
const TAKEN_TYPES: &str = "Record Self Option Some None Result Ok Err String Vec Box Default \
    Debug Clone PartialEq Serialize Deserialize Value Reader Writer Header Error";

/// Whether the record may have to be a tuple struct, which has one field for each column.
pub fn may_go_by_position(record: &Field) -> bool {
    !has_usable_names(record) || record.parts().iter().any(|part| part.is_padding)
}

/// Whether a struct could find each part by its name.
fn has_usable_names(field: &Field) -> bool {
    let mut names = HashSet::new();
    let mut parts = field.parts().iter().filter(|part| !part.is_unused_padding());
    parts.all(|part| !part.is_padding && names.insert(&part.name))
}

/// The source of a module whose `Record` reads the file.
pub fn source(record: &Field) -> String {
    let mut module = Module { names: UniqueNames::new(str::to_owned, ""), structs: Vec::new() };
    TAKEN_TYPES.split(' ').for_each(|name| _ = module.names.take(name));
    match record.shape {
        Shape::Structure(_) if !form::are_forms(record.parts()) => module.define("Record", record),
        _ => {
            let inner = module.type_of(record, "Item");
            module.structs.insert(0, format!("pub struct Record(pub {inner});\n"));
        }
    }
    let derive = "\n#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]\n";
    format!("use serde::{{Deserialize, Serialize}};\n{derive}{}", module.structs.join(derive))
}

struct Module {
    names: UniqueNames,
    structs: Vec<String>,
}

impl Module {
    /// `hint` is what to name a struct after.
    fn type_of(&mut self, field: &Field, hint: &str) -> String {
        let plain = match &field.shape {
            Shape::Leaf => match leaf_type(field) {
                ANY => return ANY.to_owned(),
                name => name.to_owned(),
            },
            _ if let Some([_, value]) = field.entry() => {
                let value = self.type_of(value, &item_name(hint));
                format!("std::collections::BTreeMap<String, {value}>")
            }
            Shape::List(item) => format!("Vec<{}>", self.type_of(item, &item_name(hint))),
            Shape::Structure(parts) if has_usable_names(field) && !form::are_forms(parts) => {
                let name = identifier(&plain_words(hint).to_upper_camel_case(), "Part");
                let name = self.names.like(&name);
                self.define(&name, field);
                name
            }
            _ => return ANY.to_owned(),
        };
        if field.seen.is_optional(field.leaf_type) { format!("Option<{plain}>") } else { plain }
    }

    /// Adds a struct, above those of its parts. If names will not do, it goes by position.
    fn define(&mut self, name: &str, field: &Field) {
        let at = self.structs.len();
        let is_named = has_usable_names(field);
        let mut names = UniqueNames::new(str::to_owned, "_");
        let mut body = String::new();
        let used = field.parts().iter().rposition(|part| !part.is_unused_padding());
        for part in &field.parts()[..used.map_or(0, |last| last + 1)] {
            let part_type = self.type_of(part, &part.name);
            if !is_named {
                body += &format!("    /// {:?}\n    pub {part_type},\n", part.name);
                continue;
            }
            let identifier = field_name(&part.name, &mut names);
            if identifier != part.name {
                body += &format!("    #[serde(rename = {:?})]\n", part.name);
            }
            body += &format!("    pub {identifier}: {part_type},\n");
        }
        let (open, close) = if is_named { (" {", "}") } else { ("(", ");") };
        self.structs.insert(at, format!("pub struct {name}{open}\n{body}{close}\n"));
    }
}

fn leaf_type(leaf: &Field) -> &'static str {
    /// What a `rust_decimal::Decimal` holds.
    const MOST_DIGITS: usize = 28;
    match leaf.leaf_type {
        // JSON has strings and numbers here, and a `String` would refuse the numbers.
        LeafType::Text if leaf.seen.has_typed_value() => ANY,
        LeafType::Decimal { .. } if leaf.seen.digits() <= MOST_DIGITS => "rust_decimal::Decimal",
        LeafType::Text | LeafType::Binary | LeafType::Decimal { .. } => "String",
        LeafType::Bool => "bool",
        LeafType::Int32 => "i32",
        LeafType::Int64 => "i64",
        LeafType::UInt64 => "u64",
        LeafType::Float32 => "f32",
        LeafType::Float64 => "f64",
        LeafType::Date => "chrono::NaiveDate",
        LeafType::Time { .. } => "chrono::NaiveTime",
        // No type of chrono takes both `2024-03-05` and `2024-03-05T10:00:00`.
        LeafType::Timestamp { .. } if leaf.seen.has_date_without_time() => "String",
        LeafType::Timestamp { is_zoned: false, .. } => "chrono::NaiveDateTime",
        LeafType::Timestamp { is_zoned: true, .. } => "chrono::DateTime<chrono::FixedOffset>",
    }
}

/// `items` holds an `Item`, and `cast` a `CastItem`.
fn item_name(list: &str) -> String {
    let is_plural = !["ss", "us", "is", "ies", "ses"].iter().any(|end| list.ends_with(end));
    match list.strip_suffix('s').filter(|stem| is_plural && stem.len() > 2) {
        Some(stem) => stem.to_owned(),
        None if list.to_lowercase().ends_with("item") => list.to_owned(),
        None => format!("{list} item"),
    }
}

fn field_name(name: &str, names: &mut UniqueNames) -> String {
    let name = identifier(&plain_words(name).to_snake_case(), "field_");
    let name = names.like(name.trim_end_matches('_'));
    let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_keyword { name + "_" } else { name }
}

/// The name with only what an identifier may hold. The compiler compares identifiers in their
/// normal form, so two spellings of `é` must not pass for different names here.
fn plain_words(name: &str) -> String {
    name.nfkc().map(|c| if unicode_ident::is_xid_continue(c) { c } else { ' ' }).collect()
}

fn identifier(name: &str, prefix: &str) -> String {
    match name.starts_with(unicode_ident::is_xid_start) {
        true => name.to_owned(),
        false => format!("{prefix}{name}"),
    }
}
