use std::fmt;

use super::text_record::TextRecord;

/// A record's fields as text that the caller owns. See [`Reader::records`](crate::Reader::records).
///
/// A list or structure is one field, as in a [`TextRecord`].
///
/// ```
/// let record: serde_csvpp::OwnedRecord = ["Oslo", "7"].into_iter().collect();
/// assert_eq!(&record[0], "Oslo");
/// assert_eq!(record, ["Oslo", "7"]);
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct OwnedRecord {
    /// The fields one after another, with nothing between them.
    text: String,
    /// Where each field ends in `text`.
    ends: Vec<usize>,
}

impl OwnedRecord {
    /// The number of fields.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no fields, as in the names of a file that has no header.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The field at `index`, from 0.
    pub fn get(&self, index: usize) -> Option<&str> {
        (index < self.len()).then(|| &self[index])
    }

    /// The fields in order.
    pub fn iter(&self) -> OwnedFields<'_> {
        OwnedFields { record: self, indices: 0..self.len() }
    }
}

impl std::ops::Index<usize> for OwnedRecord {
    type Output = str;

    /// # Panics
    ///
    /// If there is no such field.
    #[inline]
    fn index(&self, index: usize) -> &str {
        let end = self.ends[index];
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }
}

impl<S: AsRef<str>> Extend<S> for OwnedRecord {
    fn extend<I: IntoIterator<Item = S>>(&mut self, fields: I) {
        self.ends.extend(fields.into_iter().map(|field| {
            self.text.push_str(field.as_ref());
            self.text.len()
        }));
    }
}

impl<S: AsRef<str>> FromIterator<S> for OwnedRecord {
    fn from_iter<I: IntoIterator<Item = S>>(fields: I) -> Self {
        let mut record = Self::default();
        record.extend(fields);
        record
    }
}

impl From<TextRecord<'_>> for OwnedRecord {
    fn from(fields: TextRecord<'_>) -> Self {
        let mut record = Self { text: String::with_capacity(fields.size()), ends: Vec::new() };
        record.extend(fields);
        record
    }
}

impl<S: AsRef<str>> PartialEq<[S]> for OwnedRecord {
    fn eq(&self, fields: &[S]) -> bool {
        self.iter().eq(fields.iter().map(S::as_ref))
    }
}

impl<S: AsRef<str>, const N: usize> PartialEq<[S; N]> for OwnedRecord {
    fn eq(&self, fields: &[S; N]) -> bool {
        *self == fields[..]
    }
}

impl<S: AsRef<str>> PartialEq<Vec<S>> for OwnedRecord {
    fn eq(&self, fields: &Vec<S>) -> bool {
        *self == fields[..]
    }
}

impl<S: AsRef<str>> PartialEq<Vec<S>> for &OwnedRecord {
    fn eq(&self, fields: &Vec<S>) -> bool {
        **self == fields[..]
    }
}

impl fmt::Debug for OwnedRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

impl<'r> IntoIterator for &'r OwnedRecord {
    type Item = &'r str;
    type IntoIter = OwnedFields<'r>;

    fn into_iter(self) -> OwnedFields<'r> {
        self.iter()
    }
}

/// The iterator of [`OwnedRecord::iter`].
#[derive(Clone, Debug)]
pub struct OwnedFields<'r> {
    record: &'r OwnedRecord,
    indices: std::ops::Range<usize>,
}

impl<'r> Iterator for OwnedFields<'r> {
    type Item = &'r str;

    #[inline]
    fn next(&mut self) -> Option<&'r str> {
        self.indices.next().map(|index| &self.record[index])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl DoubleEndedIterator for OwnedFields<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.indices.next_back().map(|index| &self.record[index])
    }
}

impl ExactSizeIterator for OwnedFields<'_> {}
