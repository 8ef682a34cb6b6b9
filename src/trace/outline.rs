//! The header from the type alone.

use std::sync::Arc;

use serde::Deserialize;

use super::{Found, Kind, Step, Tracer};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::header::outline::{Outline, too_deep};
use crate::header::{self, Header};

/// As much of a type's outline as the type can tell.
#[derive(Clone, Debug)]
pub(crate) struct Traced {
    pub outline: Outline,
    /// Why the outline is not whole, if it is not.
    pub gap: Option<Error>,
    /// Whether a part was taken for a scalar only because it accepts one.
    pub has_presumed_scalar: bool,
}

pub(crate) fn outline(tracer: &mut Tracer) -> Traced {
    let mut walk = Walk { enclosing: Vec::new(), depth: 0, has_presumed_scalar: false };
    let found = tracer.look();
    let (outline, gap) = walk.place(tracer, found);
    Traced { outline, gap, has_presumed_scalar: walk.has_presumed_scalar }
}

struct Walk {
    enclosing: Vec<&'static str>,
    depth: usize,
    has_presumed_scalar: bool,
}

fn gap(cause: &str) -> Option<Error> {
    let cause = format!("the header cannot be known from the type alone: {cause}");
    let remedy = "let a `Writer` work it out from the values, or parse a `Header` from text";
    Some(Error::new(ErrorKind::Header, cause).with_remedy(remedy))
}

impl Walk {
    fn step(&mut self, tracer: &mut Tracer, step: Step) -> (Outline, Option<Error>) {
        tracer.at(step, |tracer| {
            let found = tracer.look();
            self.place(tracer, found)
        })
    }

    fn place(&mut self, tracer: &mut Tracer, found: Found) -> (Outline, Option<Error>) {
        let mut outline = Outline::default();
        if let Some(rust_type) = found.rust_type.filter(|name| self.enclosing.contains(name)) {
            outline.list = (found.kind == Kind::List).then(Box::default);
            return (outline, gap(&format!("{} is recursive", quoted(rust_type))));
        }
        if self.depth > 64 {
            return (outline, Some(too_deep()));
        }
        let outer = self.enclosing.len();
        self.enclosing.extend(found.rust_type);
        self.depth += 1;
        let gap = self.fill(tracer, found.kind, &mut outline);
        self.depth -= 1;
        self.enclosing.truncate(outer);
        (outline, gap)
    }

    fn fill(&mut self, tracer: &mut Tracer, kind: Kind, outline: &mut Outline) -> Option<Error> {
        let mut first_gap = None;
        let mut keep = |name: &str, (part, gap): (Outline, Option<Error>)| {
            first_gap = first_gap.take().or(gap.map(|gap| gap.within_field(name)));
            part
        };
        match kind {
            Kind::Scalar | Kind::Identifier => outline.scalar = true,
            Kind::Unit | Kind::UnitVariant => {}
            Kind::Any if tracer.takes_only_scalars() => self.has_presumed_scalar = true,
            Kind::Any | Kind::Verbatim => {
                return gap(
                    "a tagged or untagged enum, or a type that takes any value, hides its shape",
                );
            }
            Kind::Unknown => {
                return gap("no value could be made up for the key or item before this one");
            }
            Kind::List => outline.list = Some(Box::new(keep("[]", self.step(tracer, Step::Item)))),
            Kind::Map if tracer.at(Step::Key, Tracer::look).kind == Kind::Identifier => {
                return gap("`#[serde(flatten)]` hides the fields");
            }
            Kind::Map if self.depth == 1 => return gap("a map's keys are its columns"),
            Kind::Map => {
                let entry = [("key", Step::Key), ("value", Step::Value)];
                outline.map =
                    Some(Box::new(entry.map(|(name, step)| keep(name, self.step(tracer, step)))));
            }
            Kind::Tuple(length) => {
                let item = |at: usize| keep(&at.to_string(), self.step(tracer, Step::At(at)));
                outline.tuple = Some((0..length).map(item).collect());
            }
            Kind::Struct(names) => {
                let (members, _) = tracer.members(names, Step::Field);
                for (index, member) in members.iter().enumerate() {
                    let Some(name) = tracer.real_name(&members, index) else {
                        let hidden = gap("serde does not tell this field's name from its aliases");
                        keep(member.names[0], (Outline::default(), hidden));
                        continue;
                    };
                    let part =
                        tracer.at(Step::Field(name), |tracer| self.place(tracer, member.found));
                    *outline.fields.get_or_insert_default().aliased(name, member.names) =
                        keep(name, part);
                }
            }
            Kind::Enum(names) => {
                outline.variants = Some(Vec::new());
                for (index, member) in (0..).zip(tracer.members(names, Step::Variant).0) {
                    let name = member.names[0];
                    if member.found.kind == Kind::UnitVariant {
                        continue;
                    } else if member.names.len() > 1 {
                        let hidden =
                            gap("serde does not tell this variant's name from its aliases");
                        keep(name, (Outline::default(), hidden));
                        continue;
                    }
                    let part =
                        tracer.at(Step::Variant(name), |tracer| self.place(tracer, member.found));
                    *outline.variant(index, name) = keep(name, part);
                }
            }
        }
        first_gap
    }
}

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
    /// [`ErrorKind::Header`], with the path, if a name cannot be spelled or the type does not tell
    /// its whole shape: it is recursive, is a map, or holds `flatten`, a tagged enum or a type that
    /// takes any value. A [`Writer`](crate::Writer) learns those shapes from the values.
    pub fn of<'de, T: Deserialize<'de>>() -> Result<Self> {
        let Traced { outline, gap, .. } = outline(&mut Tracer::of::<T>());
        gap.map_or(Ok(()), Err)?;
        let columns = outline.columns(b",")?;
        if columns.is_empty() {
            return Err(header::no_columns());
        }
        let header = Self { outline: Some(Arc::new(outline)), ..Self::new(columns, b',') };
        header::check_spelling(&header.columns, &header.to_string(), b',', b'"')?;
        Ok(header)
    }
}
