//! What the reader concludes from the words of an error that was raised behind serde's buffer.
//!
//! Serde does not promise these words, and any visitor may use them. So they only tell where to
//! look: `trace` confirms a kind with a second value, and the type's verdict on a real cell counts
//! for more.

use super::Parser;
use crate::kind::{Kind, Width};

/// The kind of the visitor of serde's own that says that it expects this.
pub(crate) fn kind_that_expects(expected: &str) -> Option<Kind> {
    let expected = expected.strip_prefix("a nonzero ").unwrap_or(expected);
    let bits = |digits: &str| match digits {
        "size" => Some(usize::BITS),
        _ => digits.parse().ok().filter(|bits| [8, 16, 32, 64].contains(bits)),
    };
    Some(match expected {
        "a boolean" => Kind::Bool,
        "a character" => Kind::Char,
        "a string" | "a borrowed string" => Kind::Text,
        "f32" => Kind::F32,
        "f64" => Kind::F64,
        "unit" => Kind::Unit,
        "a sequence" => Kind::List,
        "a map" => Kind::Hidden,
        "variant identifier" => Kind::Identifier,
        _ if expected.starts_with("struct ") => Kind::Hidden,
        _ => Kind::Integer(Width {
            is_signed: expected.starts_with('i'),
            bits: expected.strip_prefix(['i', 'u']).and_then(bits)?,
        }),
    })
}

/// The parser of the well-known visitor that says that it expects this.
pub(crate) fn parser_that_expects(expected: &str) -> Parser {
    match expected {
        "a formatted date string"
        | "a formatted date and time string"
        | "a formatted date and time string or a unix timestamp"
        | "an RFC 3339 formatted date and time string" => Parser::Chrono,
        "a Decimal type representing a fixed-point number"
        | "a number or formatted decimal string" => Parser::Decimal,
        _ => Parser::Unknown,
    }
}

/// What `String` expects, and so does `serde_with::DisplayFromStr`.
pub(crate) const STRING_EXPECTS: &str = "a string";

/// The well-known `FromStr` that says this of a text with no digits.
pub(crate) fn parser_that_refuses_with(message: &str) -> Option<Parser> {
    match message {
        "input contains invalid characters" => Some(Parser::Chrono),
        // Those of `f64`, bigdecimal and rust_decimal.
        "invalid float literal" | "invalid digit found in string" => Some(Parser::Decimal),
        _ => message.starts_with("Invalid decimal").then_some(Parser::Decimal),
    }
}

/// What the buffer expects for an enum, when it holds neither. Hand-written visitors often say so too.
pub(crate) const ENUM_EXPECTS: &str = "string or map";

/// What the buffer expects for an enum, when it holds a map of several entries.
pub(crate) const ENUM_EXPECTS_OF_MAP: &str = "map with a single key";

/// The length of the tuple or array that expects this, such as 2 for "a tuple of size 2".
pub(crate) fn tuple_length(expected: &str) -> Option<usize> {
    let is_tuple = ["a tuple", "tuple ", "an array"].iter().any(|it| expected.starts_with(it));
    expected.rsplit(' ').find_map(|word| word.parse().ok()).filter(|_| is_tuple)
}

/// Whether a derived struct or variant of `count` fields expects this of a sequence.
pub(crate) fn is_struct_of(count: usize, expected: &str) -> bool {
    expected.starts_with("struct ")
        && expected.trim_end_matches('s').ends_with(&format!(" with {count} element"))
}

/// Whether an untagged enum says this after its last variant, unless it has words of its own.
pub(crate) fn is_end_of_untagged_enum(message: &str) -> bool {
    message.starts_with("data did not match any variant")
}

/// Whether a flattened enum says this when no key names one of its variants.
pub(crate) fn is_missing_variant(message: &str) -> bool {
    message.starts_with("no variant of enum") && message.ends_with("flattened data")
}

/// Whether `deny_unknown_fields` says this. Beside `flatten`, it does so with `Error::custom`.
pub(crate) fn is_unknown_field(message: &str) -> bool {
    message.starts_with("unknown field")
}

/// Whether `&str` says this of a text that does not outlive the record.
pub(crate) fn is_about_borrowing(message: &str) -> bool {
    message.starts_with("expected a borrowed")
}

/// The same for `&[u8]`.
pub(crate) fn is_about_borrowing_bytes(message: &str) -> bool {
    message.starts_with("expected a borrowed byte")
}

/// Whether the buffer says this to a 128-bit integer, which it cannot hold.
pub(crate) fn is_about_128_bits(message: &str) -> bool {
    message.ends_with("128 is not supported")
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;
    use std::num::NonZeroU16;

    use serde::Deserialize;
    use serde::de::DeserializeOwned;
    use serde::de::value::StrDeserializer;
    use serde_json::{Value, json};

    use super::*;

    #[derive(Deserialize)]
    struct Flattened<T> {
        #[serde(flatten)]
        _inner: T,
    }

    #[derive(Deserialize)]
    struct Field<T> {
        _value: T,
    }

    #[derive(Deserialize)]
    enum External {
        A,
    }

    fn message<T: DeserializeOwned>(value: Value) -> String {
        serde_json::from_value::<T>(value).err().unwrap().to_string()
    }

    /// What `T` expects behind the buffer, where it is given `value`.
    fn expected<T: DeserializeOwned>(value: Value) -> String {
        let message = message::<Flattened<Field<T>>>(json!({ "_value": value }));
        message.split_once("expected ").unwrap().1.to_owned()
    }

    #[test]
    fn serdes_own_visitors_name_their_kind() {
        fn kind<T: DeserializeOwned>(value: Value) -> Option<Kind> {
            kind_that_expects(&expected::<T>(value))
        }
        assert_eq!(kind::<bool>(json!(1)), Some(Kind::Bool));
        assert_eq!(kind::<char>(json!(1)), Some(Kind::Char));
        assert_eq!(kind::<String>(json!(1)), Some(Kind::Text));
        assert_eq!(kind::<()>(json!(1)), Some(Kind::Unit));
        assert_eq!(kind::<Vec<u8>>(json!(1)), Some(Kind::List));
        assert_eq!(kind::<BTreeMap<u8, u8>>(json!(1)), Some(Kind::Hidden));
        assert_eq!(kind::<Field<u8>>(json!(1)), Some(Kind::Hidden));
        assert_eq!(kind::<f32>(json!("")), Some(Kind::F32));
        assert_eq!(kind::<i8>(json!("")), Some(Kind::Integer(Width::signed(8))));
        assert_eq!(kind::<NonZeroU16>(json!("")), Some(Kind::Integer(Width::unsigned(16))));
        assert_eq!(kind::<std::net::IpAddr>(json!(1)), None);
    }

    #[test]
    fn the_parsers_of_numbers_speak_of_digits() {
        assert_eq!(expected::<String>(json!(1)), STRING_EXPECTS);
        let parser = |error: &dyn ToString| parser_that_refuses_with(&error.to_string());
        assert_eq!(parser(&"x".parse::<f64>().unwrap_err()), Some(Parser::Decimal));
        assert_eq!(parser(&"x".parse::<i128>().unwrap_err()), Some(Parser::Decimal));
        assert_eq!(parser(&"x".parse::<bool>().unwrap_err()), None);
    }

    #[test]
    fn an_enum_behind_the_buffer_expects_a_name_or_one_entry() {
        assert_eq!(expected::<External>(json!(1)), ENUM_EXPECTS);
        assert_eq!(expected::<External>(json!({"a": 1, "b": 2})), ENUM_EXPECTS_OF_MAP);
    }

    #[test]
    fn tuples_and_structs_tell_their_length() {
        assert_eq!(tuple_length(&expected::<(u8, u8)>(json!([]))), Some(2));
        assert_eq!(tuple_length(&expected::<[u8; 3]>(json!([]))), Some(3));
        assert_eq!(tuple_length(&expected::<Field<u8>>(json!([]))), None);
        assert!(is_struct_of(1, &expected::<Field<u8>>(json!([]))));
    }

    #[test]
    fn borrowing_and_wide_integers_are_named() {
        let owned = || StrDeserializer::<crate::Error>::new("a");
        assert!(is_about_borrowing(<&str>::deserialize(owned()).unwrap_err().cause()));
        assert!(is_about_borrowing_bytes(<&[u8]>::deserialize(owned()).unwrap_err().cause()));
        assert!(is_about_128_bits(&message::<Flattened<Field<u128>>>(json!({"_value": 1}))));
    }

    #[test]
    fn derived_code_has_three_messages_of_its_own() {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Untagged {
            Unit,
        }
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Denying {
            #[serde(flatten)]
            _inner: Field<Option<u8>>,
        }
        assert!(is_end_of_untagged_enum(&message::<Untagged>(json!(1))));
        assert!(is_missing_variant(&message::<Flattened<External>>(json!({}))));
        assert!(is_unknown_field(&message::<Denying>(json!({"x": 1}))));
    }
}
