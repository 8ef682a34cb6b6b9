//! Types that have to be written otherwise.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::table::{Table, plain};
use super::values::{Flat, Point};

/// The distance from `x` up to `y`. It may build its error before it knows whether it needs it.
#[derive(Debug)]
struct Span<const IS_EARLY: bool>(#[allow(dead_code)] u8);

impl<'de, const IS_EARLY: bool> Deserialize<'de> for Span<IS_EARLY> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Point { x, y } = Point::deserialize(deserializer)?;
        let (span, error) = (y.checked_sub(x).map(Self), || D::Error::custom("backwards"));
        if IS_EARLY { span.ok_or(error()) } else { span.ok_or_else(error) }
    }
}

pub fn rows(t: &mut Table) {
    // Serde makes the `Option` `None` if its struct returns the error, and hides whether it has.
    let right = &[Flat { inner: Some(Span::<false>(2)) }];
    t.reading::<Flat<Option<Span<true>>>>("`ok_or_else`", plain(), "x,y\n1,3\n")
        .retype::<Flat<Option<Span<false>>>>(right);
    t.reading::<Flat<Option<Span<false>>>>("", plain(), "x,y\n3,1\n");
}
