//! The result of `detect`.

use std::fmt;

use super::Findings;
use super::survey::Column;
use crate::bind::Role;
use crate::error::{harmless, quoted};
use crate::reader::ReaderBuilder;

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
    findings: Findings,
    unused_columns: Vec<String>,
    missing_fields: Vec<String>,
}

impl Detected {
    pub(super) fn new(findings: Findings, columns: &[Column], missing_fields: Vec<String>) -> Self {
        let mut unused_columns = Vec::new();
        for column in columns {
            if column.role == Role::Unused && !column.name.trim().is_empty() {
                unused_columns.push(column.name.clone());
            }
        }
        Self { findings, unused_columns, missing_fields }
    }

    /// The builder that `detect` was called on, with what was found. It is meant for this one file.
    pub fn builder(&self) -> ReaderBuilder {
        ReaderBuilder::with_settings(self.findings.settings.clone())
    }

    /// The named columns that no field takes. An enum with data counts as taking all that it could.
    pub fn unused_columns(&self) -> &[String] {
        &self.unused_columns
    }

    /// The optional fields that have no column, and so stay empty. Serde does not show those of a
    /// struct that uses `#[serde(flatten)]`, or of an enum.
    pub fn missing_fields(&self) -> &[String] {
        &self.missing_fields
    }
}

impl fmt::Display for Detected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.findings.sentences.clone();
        if lines.is_empty() {
            lines.push("No special spelling was found.".to_owned());
        }
        lines.extend(listing("These columns are not used", &self.unused_columns));
        lines.extend(listing("These fields have no column", &self.missing_fields));
        for (at, line) in lines.iter().enumerate() {
            write!(f, "{}{}", if at > 0 { "\n" } else { "" }, harmless(line))?;
        }
        Ok(())
    }
}

fn listing(lead: &str, names: &[String]) -> Option<String> {
    const MOST_SHOWN: usize = 50;
    let mut shown = Vec::new();
    for name in names.iter().take(MOST_SHOWN) {
        shown.push(quoted(name));
    }
    if names.len() > MOST_SHOWN {
        shown.push(format!("and {} more", names.len() - MOST_SHOWN));
    }
    (!names.is_empty()).then(|| format!("{lead}: {}.", shown.join(", ")))
}
