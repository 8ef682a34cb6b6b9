//! Going on with a survey, once for each variant of a tagged enum.

use std::borrow::Cow;

use super::probe::Entry;
use super::sample::{JUNK, Sample};
use super::survey::{Role, Supplied, Survey};

/// A field whose text chooses the other fields.
#[derive(Debug)]
pub(crate) struct Tag {
    pub(super) survey: Survey,
    pub name: &'static str,
    /// `None` if the enum takes any name, with `#[serde(other)]`.
    pub variants: Option<&'static [&'static str]>,
}

impl Tag {
    /// Goes on with the fields of the variant of this name.
    pub fn variant(&self, name: &str) -> Survey {
        let known = self.variants.iter().copied().flatten().find(|&&known| known == name);
        let text = known.map_or_else(|| name.to_owned().into(), |&name| Cow::Borrowed(name));
        let mut survey = self.survey.clone();
        let (example, option) = (Some(Sample::Text(text).into()), survey.option());
        survey.supplied.push(Supplied { name: self.name.into(), example, role: Role::Tag, option });
        survey
    }

    /// Goes on without the enum, if it is in a flattened `Option`.
    pub fn absent(&self) -> Option<Survey> {
        let mut survey = self.survey.branch(1, 0).survey;
        survey.open_option.take().filter(|_| !survey.site.has_later_variants())?;
        Some(survey)
    }

    /// Whether the enum is in a variant of an untagged one, which has others to try.
    pub fn has_later_variants(&self) -> bool {
        self.survey.site.has_later_variants()
    }

    /// The variant that takes any unknown name.
    pub fn other(&self) -> Survey {
        self.variant(JUNK)
    }

    /// Whether the variant of this name looks at nothing more than [`Self::other`] does.
    pub fn is_like_other(&self, name: &str, names: &[&str]) -> bool {
        let (survey, other) = (self.variant(name), self.other());
        // A struct refuses a key that is no name, where a unit variant passes over it.
        let odd_key = || vec![(Sample::Float(0.5), Sample::Null)];
        let columns = || {
            let unknown = names.iter().filter(|name| other.position(name).is_none());
            unknown.map(|&name| (Sample::Text(name.to_owned().into()), Sample::Poison)).collect()
        };
        let is_alike = |more: &dyn Fn() -> Vec<Entry<'static>>| {
            other.difference(&survey.ask(more()), &other.ask(more())).is_none()
        };
        is_alike(&odd_key) && is_alike(&Vec::new) && is_alike(&columns)
    }
}
