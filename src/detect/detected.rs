//! The result of `detect`.

use std::fmt;

use crate::error::{harmless, quoted};
use crate::reader::{ReaderBuilder, Settings};

/// How a file spells its values, as [`ReaderBuilder::detect`] has found.
///
/// `Display` says that in words for the person who sent the file, with one sentence a line. It also
/// names the columns that go unused and the fields that stay empty, which is how a misnamed column
/// comes to light.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Sale { item: String, kg: f64, price: Option<f64> }
///
/// let found = serde_csvpp::ReaderBuilder::new().detect::<Sale>(b"Item;kg;Price ($)\nTea;0,5;3\n")?;
/// assert_eq!(
///     found.to_string(),
///     "Numbers have a decimal comma, as `0,5` shows.\n\
///      These columns are not used: `Price ($)`.\n\
///      These fields have no column: `price`."
/// );
/// # Ok::<(), serde_csvpp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Detected {
    pub(super) settings: Settings,
    sentences: Vec<String>,
    pub(super) unused_columns: Vec<String>,
    pub(super) missing_fields: Vec<String>,
}

impl Detected {
    pub(super) fn new(settings: Settings) -> Self {
        Self { settings, sentences: vec![], unused_columns: vec![], missing_fields: vec![] }
    }

    /// Adds a line to what `Display` gives.
    pub(super) fn say(&mut self, sentence: String) {
        self.sentences.push(harmless(&sentence));
    }

    /// Returns the builder that `detect` was called on, with the settings that were found. They are
    /// meant for this one file. See the [example on `detect`](ReaderBuilder::detect).
    pub fn builder(&self) -> ReaderBuilder {
        ReaderBuilder::with_settings(self.settings.clone())
    }

    /// The named columns that no field reads. A column counts as used if any variant of an enum
    /// could read it.
    pub fn unused_columns(&self) -> &[String] {
        &self.unused_columns
    }

    /// The optional fields that have no column, and so stay empty. This leaves out the fields of an
    /// enum, and of a struct that uses `#[serde(flatten)]`, because serde does not reveal them.
    pub fn missing_fields(&self) -> &[String] {
        &self.missing_fields
    }
}

impl fmt::Display for Detected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.sentences.is_empty() {
            true => f.write_str("No special spelling was found.")?,
            false => f.write_str(&self.sentences.join("\n"))?,
        }
        list(f, "These columns are not used", &self.unused_columns)?;
        list(f, "These fields have no column", &self.missing_fields)
    }
}

fn list(f: &mut fmt::Formatter<'_>, lead: &str, names: &[String]) -> fmt::Result {
    const MOST_SHOWN: usize = 50;
    let Some((first, rest)) = names.split_first() else { return Ok(()) };
    write!(f, "\n{lead}: {}", harmless(&quoted(first)))?;
    for name in rest.iter().take(MOST_SHOWN - 1) {
        write!(f, ", {}", harmless(&quoted(name)))?;
    }
    match names.len().saturating_sub(MOST_SHOWN) {
        0 => f.write_str("."),
        more => write!(f, ", and {more} more."),
    }
}
