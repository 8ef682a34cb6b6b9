//! The header from the type alone.

use std::sync::Arc;

use super::site::{Site, TraceReason};
use super::{Example, Kind, Tracer, Want};
use crate::error::{Error, ErrorKind, quoted};
use crate::header::outline::{Outline, too_deep};

/// As much of a type's outline as the type can tell.
#[derive(Clone, Debug)]
pub(crate) struct Traced {
    pub outline: Outline,
    /// Why the outline is not whole, if it is not.
    pub gap: Option<Error>,
    /// Whether a part was taken for a scalar only because it accepts one.
    pub has_presumed_scalar: bool,
    /// Whether the type would tell the same another time.
    pub is_fixed: bool,
}

pub(crate) fn outline(tracer: Tracer<'static>) -> Traced {
    let mut walk =
        Walk { enclosing: Vec::new(), depth: 0, has_presumed_scalar: false, is_fixed: true };
    let (outline, gap) = walk.place(&Want::at(Site::root(tracer, TraceReason::Header)));
    Traced { outline, gap, has_presumed_scalar: walk.has_presumed_scalar, is_fixed: walk.is_fixed }
}

struct Walk {
    enclosing: Vec<&'static str>,
    depth: usize,
    has_presumed_scalar: bool,
    is_fixed: bool,
}

fn gap(cause: &str) -> Option<Error> {
    let cause = format!("the header cannot be known from the type alone: {cause}");
    let remedy = "let a `Writer` work it out from the values, or parse a `Header` from text";
    Some(Error::new(ErrorKind::Header, cause).with_remedy(remedy))
}

fn takes_only_scalars(want: &Want) -> bool {
    match want.kind() {
        Kind::Choice => want.alternatives().iter().all(|it| takes_only_scalars(&it.want)),
        kind => kind.is_scalar(),
    }
}

impl Walk {
    fn place(&mut self, want: &Want) -> (Outline, Option<Error>) {
        let mut outline = Outline::default();
        // The visitor of a variant's fields makes the enum around it, which is no recursion.
        let product = Some(want.request.product)
            .filter(|_| !want.is_inferred() && !want.request.asker.is_empty());
        if let Some(name) = product.filter(|name| self.enclosing.contains(name)) {
            outline.list = (want.kind() == Kind::List).then(Box::default);
            return (outline, gap(&format!("{} is recursive", quoted(name))));
        }
        if self.depth > 64 {
            return (outline, Some(too_deep()));
        }
        // Only the shape is kept, and no parser or derived struct changes that.
        let is_shape_fixed = !want.is_inferred() && (want.kind().is_scalar() || want.is_derived());
        self.is_fixed &= want.is_fixed() || (is_shape_fixed && want.kind() != Kind::Hidden);
        let outer = self.enclosing.len();
        self.enclosing.extend(product);
        self.depth += 1;
        let gap = self.fill(want, &mut outline);
        self.depth -= 1;
        self.enclosing.truncate(outer);
        (outline, gap)
    }

    fn fill(&mut self, want: &Want, outline: &mut Outline) -> Option<Error> {
        let mut first_gap = None;
        let mut keep = |name: &str, (part, gap): (Outline, Option<Error>)| {
            first_gap = first_gap.take().or(gap.map(|gap| gap.within_field(name)));
            part
        };
        let unknown = Want::untraced(Kind::Unknown);
        match want.kind() {
            _ if want.is_inferred() && takes_only_scalars(want) => self.has_presumed_scalar = true,
            _ if want.has_fallback => return gap("a wrapper that takes any value hides its shape"),
            _ if want.is_inferred() || want.kind() == Kind::Verbatim => {
                return gap(
                    "a tagged or untagged enum, or a type that takes any value, hides its shape",
                );
            }
            Kind::Unit | Kind::UnitVariant | Kind::Ignored => {}
            Kind::Unknown => {
                return gap("no value could be made up for the key or item before this one");
            }
            Kind::List => outline.list = Some(Box::new(keep("[]", self.place(&want.item())))),
            Kind::Hidden => {
                let Some([tag, content]) = want.adjacent else {
                    return gap("`#[serde(flatten)]` hides the fields");
                };
                let fields = outline.fields.get_or_insert_default();
                fields.entry(tag).scalar = true;
                *fields.entry(content) =
                    keep(content, (Outline::default(), gap("a tagged enum hides its shape")));
            }
            Kind::Map if self.depth == 1 => return gap("a map's keys are its columns"),
            Kind::Map => {
                let key = want.key();
                let value = key.example().map_or(unknown, |key| want.value(&key));
                let entry = [("key", key), ("value", value)];
                outline.map =
                    Some(Box::new(entry.map(|(name, part)| keep(name, self.place(&part)))));
            }
            Kind::Tuple(length) => {
                let mut before = Vec::<Example<'static>>::new();
                let item = |at: usize| {
                    let item = if before.len() == at {
                        want.item_after(&before, length)
                    } else {
                        Arc::clone(&unknown)
                    };
                    before.extend((at + 1 < length).then(|| item.example()).flatten());
                    keep(&at.to_string(), self.place(&item))
                };
                outline.tuple = Some((0..length).map(item).collect());
            }
            Kind::Struct(mut names) => {
                let members = want.members(names);
                for (index, member) in members.iter().enumerate() {
                    let own;
                    (own, names) = names.split_at(member.names.len());
                    if want.is_given(member) {
                        continue;
                    }
                    let Some(name) = want.real_name(&members, index) else {
                        let hidden = gap("serde does not tell this field's name from its aliases");
                        keep(&member.names[0], (Outline::default(), hidden));
                        continue;
                    };
                    *outline.fields.get_or_insert_default().aliased(&name, own) =
                        keep(&name, self.place(&member.want));
                }
            }
            Kind::Enum(names) => {
                outline.variants = Some(Vec::new());
                let mut names = names.iter();
                for (index, member) in (0..).zip(want.members(names.as_slice())) {
                    let Some(&name) = names.nth(member.names.len() - 1) else { break };
                    if member.want.kind() == Kind::UnitVariant {
                        continue;
                    } else if member.names.len() > 1 {
                        let hidden =
                            gap("serde does not tell this variant's name from its aliases");
                        keep(&member.names[0], (Outline::default(), hidden));
                        continue;
                    }
                    *outline.variant(index, name) = keep(name, self.place(&member.want));
                }
            }
            _ => outline.scalar = true,
        }
        first_gap
    }
}
