//! Binding an externally tagged enum that has a component for each variant's data.

use std::borrow::Cow;
use std::sync::Arc;

use super::binder::{Binder, Check};
use super::fields::{naming, repeats};
use super::groups;
use super::node::Node;
use super::place::{Inside, NamedPlace, Place, Variants};
use crate::header::layout::Shape;
use crate::header::names::{VARIANT, loose};
use crate::trace::{Kind, Member, Sample, Want};

impl Binder<'_> {
    /// An externally tagged enum, if the node has a component for the variant's name.
    pub fn variants(
        &mut self,
        node: &Arc<Node>,
        want: &Arc<Want>,
        names: &'static [&'static str],
        as_struct: Option<Place>,
    ) -> Option<Inside> {
        let leaves =
            || (0..node.children.len()).filter(|&at| node.children[at].shape == Shape::Leaf);
        let is_named = |at: &usize| *node.children[*at].name == *VARIANT;
        let is_alike =
            |at: &usize| !self.rules.strict && loose(&node.children[*at].name) == VARIANT;
        let tag = leaves()
            .find(is_named)
            .or_else(|| leaves().find(is_alike))
            .filter(|_| node.shape == Shape::Structure)?;
        let mut children = node.named_children().to_vec();
        let tag = children.remove(tag);
        let member = |name: Cow<'static, str>| {
            let data = want.is_traced().then(|| want.named(Sample::name(&name)));
            Member { names: vec![name], want: data.unwrap_or_else(|| Arc::clone(want)) }
        };
        let members: Vec<Member> = match names {
            // Behind a buffer, an enum with `#[serde(other)]` does not list its variants.
            [] => groups::by_first_name(&children)
                .iter()
                .map(|it| member(it.name.to_string().into()))
                .collect(),
            _ if want.is_inferred() => names.iter().map(|&name| member(name.into())).collect(),
            _ => want.members(names),
        };
        let assignment = self.assign(&members, node, &children);
        let mut data = Vec::new();
        for (member, (child, name)) in
            members.iter().zip(assignment.nodes).filter_map(|(it, node)| Some((it, node?)))
        {
            let bind = |this: &mut Self| this.child(&child, &member.want, naming(&name, &child));
            for alias in &member.names {
                data.push(NamedPlace {
                    name: alias.clone(),
                    place: self.checked(Check::Declarations, bind),
                });
            }
        }
        let tag = self.bound(&tag, &Want::untraced(Kind::Text), Inside::Leaf);
        Some(repeats(&assignment.repeats).unwrap_or(Inside::Variants(Arc::new(Variants {
            tag,
            data,
            as_struct,
        }))))
    }

    /// For a buffer, which takes an enum only as a name or a map of one entry.
    pub fn enum_or_struct(&mut self, node: &Arc<Node>, want: &Arc<Want>) -> Inside {
        let as_struct = self.entries(node, &node.children, want, Kind::Text, false);
        let place = self.bound(node, want, as_struct.clone());
        self.variants(node, want, &[], Some(place))
            .filter(|variants| matches!(variants, Inside::Variants(_)))
            .unwrap_or(as_struct)
    }
}
