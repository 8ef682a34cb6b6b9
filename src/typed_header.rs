//! The methods of [`Header`] that take a type.

use std::sync::Arc;

use serde::Deserialize;

use crate::bind::{Plan, Rules};
use crate::error::Result;
use crate::header::{self, Header, unnamed_columns};
use crate::trace::{Traced, Tracer, outline};

impl Header {
    /// The header for records of type `T`, from its `Deserialize` implementation.
    ///
    /// ```
    /// # use serde::Deserialize;
    /// #[derive(Deserialize)]
    /// struct Geo { lat: f64, lon: f64 }
    /// #[derive(Deserialize)]
    /// struct Place { id: u32, tags: Vec<String>, geo: Option<Geo> }
    ///
    /// let header = serde_csvpp::Header::of::<Place>()?;
    /// assert_eq!(header.to_string(), "id,tags[~],geo^(lat^lon)");
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Header`](crate::ErrorKind::Header), with the path, if a name cannot be spelled or the type does not tell
    /// its whole shape: it is recursive, is a map, or holds `flatten`, a tagged enum or a type that
    /// takes any value. A [`Writer`](crate::Writer) learns those shapes from the values.
    pub fn of<'de, T: Deserialize<'de>>() -> Result<Self> {
        let Traced { outline, gap, .. } = outline(Tracer::of::<T>());
        gap.map_or(Ok(()), Err)?;
        let columns = outline.columns(b",")?;
        if columns.is_empty() {
            return Err(header::no_columns());
        }
        let header = Self { outline: Some(Arc::new(outline)), ..Self::new(columns, b',') };
        header::check_spelling(&header.columns, &header.to_string(), b',', b'"')?;
        Ok(header)
    }

    /// Checks that records of type `T` can be read under this header. A
    /// [`Reader`](crate::Reader) does the same before its first record.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Person { first_name: String, tags: Vec<String> }
    ///
    /// let header: serde_csvpp::Header = "tags[|],First Name,age".parse()?;
    /// header.check::<Person>()?;
    ///
    /// let header: serde_csvpp::Header = "frist_name,tags[|]".parse()?;
    /// assert!(header.check::<Person>().unwrap_err().to_string().contains("`frist_name`"));
    /// # Ok::<(), serde_csvpp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// One [`ErrorKind::Mismatch`](crate::ErrorKind::Mismatch) error lists each required field that
    /// is missing, each shape that contradicts the type and each name that the type uses and the
    /// header repeats. The fields of an enum's variants, and the shapes of flattened fields, are
    /// only checked when a record has them.
    pub fn check<'de, T: Deserialize<'de>>(&self) -> Result<()> {
        let rules = Rules { unnamed_columns: unnamed_columns(&self.columns), ..Rules::default() };
        let plan = Plan::new(&mut self.columns.clone(), "", Some(Tracer::of::<T>()), rules);
        plan.map(drop).map_err(|(error, _)| error)
    }
}
