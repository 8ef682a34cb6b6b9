//! What the reader concludes from a type's name, as `std::any::type_name` gives it, or its size.
//!
//! The compiler does not promise these names. Each function answers "no" for a name that it does
//! not know, and the reader then takes its slower and more careful way.

use super::Parser;

/// Crates whose types can be shown any value: they do not panic, and remember nothing.
const HARMLESS_CRATES: [&str; 16] = [
    "alloc",
    "bigdecimal",
    "chrono",
    "core",
    "indexmap",
    "jiff",
    "rust_decimal",
    "serde",
    "serde_bytes",
    "serde_core",
    "serde_csvpp",
    "serde_json",
    "std",
    "time",
    "url",
    "uuid",
];

/// The standard types that only pass a deserializer on to the type in them.
const WRAPPERS: [&str; 5] = [
    "core::option::Option<",
    "alloc::boxed::Box<",
    "alloc::borrow::Cow<",
    "alloc::rc::Rc<",
    "alloc::sync::Arc<",
];

/// `Option<Cow<'_, str>>` gives `str`.
fn unwrapped(mut name: &str) -> &str {
    while let Some(inner) = WRAPPERS.iter().find_map(|wrapper| name.strip_prefix(wrapper)) {
        name = inner.strip_suffix('>').unwrap_or(inner).trim_start_matches("'_, ");
    }
    name
}

fn crate_of(name: &str) -> &str {
    name.trim_start_matches('<').split("::").next().unwrap_or_default()
}

/// Whether the type is one of the standard library's strings, which take any text.
pub(crate) fn is_plain_string(name: &str) -> bool {
    matches!(unwrapped(name), "alloc::string::String" | "&str" | "str")
}

/// Whether the type is named like a string that holds its text in itself, as `ArrayString<10>` does.
pub(crate) fn is_inline_string(name: &str) -> bool {
    let own_name = name.split('<').next().and_then(|path| path.rsplit("::").next());
    !is_plain_string(name)
        && own_name.is_some_and(|it| it.ends_with("Str") || it.ends_with("String"))
}

/// Whether `#[derive(Deserialize)]` wrote this visitor. Its struct then also takes its fields as a
/// sequence.
pub(crate) fn is_derived_visitor(visitor: &str) -> bool {
    // The name of a derived visitor also occurs among the type parameters of others.
    let is_own_name = |last: &str| {
        (last.starts_with("__Visitor") || last.starts_with("__FieldVisitor"))
            && last.matches('<').count() == last.matches('>').count()
    };
    crate_of(visitor) != "serde_with"
        && visitor.rsplit_once("::deserialize::").is_some_and(|(_, last)| is_own_name(last))
}

/// Whether a tool such as `serde_path_to_error` has put a visitor of its own around a derived one.
/// A derived visitor has no size, unless it fills a value in place and so makes nothing.
pub(crate) const fn is_wrapped_visitor<'de, V: serde::de::Visitor<'de>>() -> bool {
    size_of::<V>() > 0 && size_of::<V::Value>() > 0
}

/// Whether a value that the type is shown reaches no code that a user has written.
///
/// That holds for `Option<u32>`, and for `Vec<Sku>` and a derived struct, whose parts are judged by
/// themselves. It does not for `Sku`, though that may ask with the visitor of `String`. `product`
/// is what the visitor makes.
pub(crate) fn is_harmless(name: &str, visitor: &str, product: &str) -> bool {
    let is_known = |path: &str| !path.contains("::") || HARMLESS_CRATES.contains(&crate_of(path));
    let name = unwrapped(name);
    name.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':')).all(is_known)
        || name.starts_with('[')
        || (name == product && (is_derived_visitor(visitor) || is_known(visitor)))
}

/// Whether this is the visitor of a well-known map or list, and so of no struct.
pub(crate) fn is_known_collection(visitor: &str) -> bool {
    matches!(crate_of(visitor), "serde" | "serde_core" | "indexmap")
}

/// Whether the type is serde's buffer, or a copy of it in another crate.
pub(crate) fn is_buffer(name: &str) -> bool {
    name.contains("::content::") && name.contains("Content")
}

/// Whether programs read other types from a value of this type, with our error type.
pub(crate) fn may_be_buffer(name: &str) -> bool {
    is_buffer(name) || name == "serde_value::Value"
}

/// Whose code parses the text that is given to this visitor.
pub(crate) fn parser_of_visitor(visitor: &str, product: &str) -> Parser {
    // The adapters of `serde_with` call the `FromStr` of what they make.
    let name = if crate_of(visitor) == "serde_with" { unwrapped(product) } else { visitor };
    match crate_of(name) {
        "chrono" => Parser::Chrono,
        "jiff" | "time" if name.contains("Duration") || name.contains("Span") => Parser::Duration,
        "jiff" | "time" => Parser::Dates,
        "rust_decimal" | "bigdecimal" | "fastnum" | "f32" | "f64" => Parser::Decimal,
        _ => Parser::Unknown,
    }
}

#[cfg(test)]
mod tests {
    use std::any::type_name;
    use std::borrow::Cow;
    use std::cell::Cell;
    use std::collections::BTreeMap;
    use std::sync::Arc;

    use serde::de::{self, Deserializer, Visitor};
    use serde::{Deserialize, forward_to_deserialize_any};

    use super::*;

    /// Notes the visitor with which a type asks, and what that makes.
    struct Spy<'s>(&'s Cell<[&'static str; 2]>);

    impl<'de> Deserializer<'de> for Spy<'_> {
        type Error = de::value::Error;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
            self.0.set([type_name::<V>(), type_name::<V::Value>()]);
            assert!(!is_wrapped_visitor::<V>());
            Err(de::Error::custom("seen"))
        }

        forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
            unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
        }
    }

    fn visitor_and_product<T: for<'de> Deserialize<'de>>() -> [&'static str; 2] {
        let names = Cell::default();
        assert!(T::deserialize(Spy(&names)).is_err());
        names.get()
    }

    #[derive(Deserialize)]
    struct Derived {
        _id: u8,
    }

    #[test]
    fn strings_are_known_inside_their_wrappers() {
        assert!(is_plain_string(type_name::<String>()));
        assert!(is_plain_string(type_name::<Option<&str>>()));
        assert!(is_plain_string(type_name::<Option<Cow<'_, str>>>()));
        assert!(is_plain_string(type_name::<Arc<str>>()));
        assert!(!is_plain_string(type_name::<Cow<'_, u32>>()));
        assert!(!is_plain_string(type_name::<Vec<String>>()));
        assert!(
            is_inline_string("arrayvec::ArrayString<10>")
                && !is_inline_string(type_name::<String>())
        );
    }

    #[test]
    fn a_derived_visitor_is_known_by_its_name() {
        assert!(is_derived_visitor(visitor_and_product::<Derived>()[0]));
        assert!(!is_derived_visitor(visitor_and_product::<Vec<Derived>>()[0]));
    }

    #[test]
    fn a_type_is_harmless_if_it_is_standard_or_its_visitor_makes_it() {
        let [visitor, product] = visitor_and_product::<String>();
        assert!(is_harmless(type_name::<Option<String>>(), visitor, product));
        assert!(!is_harmless("shop::Sku", visitor, product));
        assert!(!is_harmless("core::cmp::Reverse<shop::Sku>", visitor, product));
        assert!(!is_harmless("shop::Sku", "shop::SkuVisitor", "shop::Sku"));
        let [visitor, _] = visitor_and_product::<Derived>();
        assert!(is_harmless("shop::Order", visitor, "shop::Order"));
        let [visitor, _] = visitor_and_product::<BTreeMap<u8, u8>>();
        let map = "alloc::collections::btree::map::BTreeMap<shop::Sku, u8>";
        assert!(is_harmless(map, visitor, map) && is_known_collection(visitor));
    }

    #[test]
    fn an_untagged_enum_reads_into_the_buffer() {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Untagged {
            Unit,
        }
        assert!(is_buffer(visitor_and_product::<Untagged>()[1]));
        assert!(!is_buffer(visitor_and_product::<serde_json::Value>()[1]));
    }
}
