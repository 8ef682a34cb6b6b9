//! What to do about an error, kept as data so that it can be worded for more than one audience.
//!
//! A programmer is told to "use `ReaderBuilder::skip_lines(2)`", and the user of a command to "use
//! `--skip-lines 2`". So a remedy keeps the settings that it names apart from the words around them.

use std::borrow::Cow;
use std::fmt::{Debug, Display};

/// One or more ways to mend something. They are shown with ", or " between them.
///
/// A remedy that anyone can follow, and that names no setting, is made from plain text with `into`.
#[derive(Clone, Debug)]
pub(crate) struct Remedy {
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
enum Piece {
    Text(Cow<'static, str>),
    /// Settings that are used together. They share one pair of backticks.
    Settings(Vec<Setting>),
    /// Words that differ with the audience.
    Wording {
        in_rust: &'static str,
        elsewhere: &'static str,
    },
    /// Marks its way as one that takes a change to Rust code.
    NeedsCode,
    /// Ends one way and starts the next.
    Or,
}

/// Gives a setting's name and value in another program's terms, or `None` if it has no such thing.
pub(super) type Naming<'a> = &'a mut dyn FnMut(&str, Option<&str>) -> Option<String>;

// Remedies are built in hundreds of places that are rarely reached. The methods that do the work are
// kept out of line, since their copies would add to the build time.
impl Remedy {
    #[inline(never)]
    pub fn new(text: impl Into<Cow<'static, str>>) -> Self {
        Self { pieces: Vec::new() }.text(text)
    }

    /// A way that only a programmer can take, such as a change to the record's type.
    pub fn in_code(text: impl Into<Cow<'static, str>>) -> Self {
        Self::new(text).with(Piece::NeedsCode)
    }

    /// The way out of what only the `strict` preset refuses.
    pub fn not_strict() -> Self {
        let verb = Piece::Wording { in_rust: "use a preset other than ", elsewhere: "leave out " };
        Self { pieces: vec![verb] }.setting(Setting::bare("strict").called())
    }

    /// Goes on with more words.
    pub fn text(self, text: impl Into<Cow<'static, str>>) -> Self {
        self.with(Piece::Text(text.into()))
    }

    /// Goes on with the name of a setting.
    #[inline(never)]
    pub fn setting(self, setting: Setting) -> Self {
        self.settings(vec![setting])
    }

    /// Goes on with settings that are used together.
    pub fn settings(self, settings: Vec<Setting>) -> Self {
        self.with(Piece::Settings(settings))
    }

    /// Goes on with words that only a programmer is shown, such as the name of a Cargo feature.
    pub fn aside(self, text: &'static str) -> Self {
        self.with(Piece::Wording { in_rust: text, elsewhere: "" })
    }

    /// Goes on with all of `rest`.
    #[inline(never)]
    pub fn then(mut self, mut rest: Self) -> Self {
        self.pieces.append(&mut rest.pieces);
        self
    }

    /// Starts another way. What is added after this call belongs to that way.
    pub fn or(self, other: impl Into<Self>) -> Self {
        self.with(Piece::Or).then(other.into())
    }

    #[inline(never)]
    fn with(mut self, piece: Piece) -> Self {
        self.pieces.push(piece);
        self
    }

    /// The remedy as a Rust programmer reads it, or, with a `naming`, the ways that the user of another
    /// program can take. `None` if there are none.
    pub(super) fn worded(&self, mut naming: Option<Naming<'_>>) -> Option<String> {
        let mut ways = Vec::new();
        for way in self.pieces.split(|piece| matches!(piece, Piece::Or)) {
            ways.extend(worded_way(way, &mut naming));
        }
        (!ways.is_empty()).then(|| ways.join(", or "))
    }
}

fn worded_way(way: &[Piece], naming: &mut Option<Naming<'_>>) -> Option<String> {
    let (mut words, is_rust) = (String::new(), naming.is_none());
    for piece in way {
        match piece {
            Piece::Text(text) => words += text,
            Piece::Settings(settings) => {
                let mut names = Vec::new();
                for Setting { name, value, in_rust } in settings {
                    let named = naming.as_mut().map(|naming| naming(name, value.as_deref()));
                    names.push(named.unwrap_or(Some(in_rust.clone()))?);
                }
                words += &format!("`{}`", names.join(if is_rust { "" } else { " " }));
            }
            Piece::Wording { in_rust, elsewhere } => {
                words += if is_rust { in_rust } else { elsewhere }
            }
            Piece::NeedsCode if !is_rust => return None,
            Piece::NeedsCode | Piece::Or => {}
        }
    }
    Some(words)
}

impl<T: Into<Cow<'static, str>>> From<T> for Remedy {
    fn from(text: T) -> Self {
        Self::new(text)
    }
}

/// A method of a builder or of `Limits`, and perhaps the value to give it.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    name: &'static str,
    /// The value as plain text: `;` where Rust has `b';'`.
    value: Option<String>,
    in_rust: String,
}

impl Setting {
    /// Shown as `ReaderBuilder::name`.
    pub fn reader(name: &'static str) -> Self {
        Self::after("ReaderBuilder::", name)
    }

    /// Shown as `WriterBuilder::name`.
    pub fn writer(name: &'static str) -> Self {
        Self::after("WriterBuilder::", name)
    }

    /// Shown as `Limits::name`.
    pub fn limit(name: &'static str) -> Self {
        Self::after("Limits::", name)
    }

    /// Shown as `.name`, for a call in a chain or on either builder.
    pub fn chained(name: &'static str) -> Self {
        Self::after(".", name)
    }

    /// Shown as `name`, where the builder is clear from the rest.
    pub fn bare(name: &'static str) -> Self {
        Self::after("", name)
    }

    /// The `quoting` setting with this variant, shown as `Quoting::Cell`.
    pub fn quoting(variant: &'static str) -> Self {
        Self::variant("quoting", variant, format!("Quoting::{variant}"))
    }

    /// A setting whose value is an enum's variant, which is shown as `in_rust`.
    pub fn variant(name: &'static str, variant: &str, in_rust: impl Into<String>) -> Self {
        Self { name, value: Some(variant.into()), in_rust: in_rust.into() }
    }

    #[inline(never)]
    fn after(prefix: &str, name: &'static str) -> Self {
        Self { name, value: None, in_rust: format!("{prefix}{name}") }
    }

    /// Adds the empty parentheses of a preset.
    pub fn called(mut self) -> Self {
        self.in_rust.push_str("()");
        self
    }

    /// Adds a value whose `Debug` form is its Rust literal: a number, `bool`, `char` or string.
    pub fn to(self, value: impl Display + Debug) -> Self {
        self.with_literal(value.to_string(), &format!("{value:?}"))
    }

    pub fn with_byte(self, byte: u8) -> Self {
        self.with_literal(char::from(byte).to_string(), &format!("b'{}'", byte.escape_ascii()))
    }

    #[inline(never)]
    fn with_literal(self, value: String, literal: &str) -> Self {
        Self { value: Some(value), in_rust: format!("{}({literal})", self.in_rust), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn as_flags(remedy: &Remedy) -> Option<String> {
        remedy.worded(Some(&mut |name, value| {
            (name != "unknown").then(|| format!("--{name}={}", value.unwrap_or("on")))
        }))
    }

    #[test]
    fn each_audience_gets_its_own_names() {
        let both =
            vec![Setting::chained("trim").to(true), Setting::chained("quote").with_byte(b'\'')];
        let remedy =
            Remedy::new("use ").settings(both).aside(" (in Rust)").or(Remedy::not_strict());
        assert_eq!(
            remedy.worded(None).unwrap(),
            r"use `.trim(true).quote(b'\'')` (in Rust), or use a preset other than `strict()`"
        );
        assert_eq!(
            as_flags(&remedy).unwrap(),
            "use `--trim=true --quote='`, or leave out `--strict=on`"
        );
    }

    #[test]
    fn a_way_that_the_audience_cannot_take_is_left_out() {
        let closed =
            Remedy::in_code("make it an `Option`").or("use ").setting(Setting::bare("unknown"));
        assert_eq!(as_flags(&closed), None);
        assert_eq!(as_flags(&closed.or("fill it")).unwrap(), "fill it");
    }

    #[test]
    fn text_from_a_file_is_never_taken_for_a_setting_or_a_second_way() {
        let remedy = Remedy::new("rename `a, or Vec::new()`");
        assert_eq!(as_flags(&remedy).unwrap(), remedy.worded(None).unwrap());
    }
}
