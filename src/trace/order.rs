//! The order of a variant's fields.
//!
//! An internally tagged enum also takes its tag and its fields as a sequence, which halves what
//! serde has to buffer.

use super::Member;
use super::probe::Entry;
use super::sample::Sample;
use super::survey::{Role, Survey};
use crate::assumptions::messages;
use crate::error::refusal::Refusal;

impl Survey {
    /// The numbers of `members` in that order, if they are the tag and all the fields of a derived
    /// variant.
    pub(super) fn order(&self, members: &[Member]) -> Option<Vec<usize>> {
        let tag =
            self.supplied.first().filter(|tag| tag.role == Role::Tag && self.site.is_direct())?;
        let tag = tag.example.as_ref()?.value.clone();
        let count = members.len() - 1;
        let short = self.site.ask(&Sample::list(vec![tag.clone()]));
        if !messages::is_struct_of(count, short.refusals.first()?.expected()) {
            return None;
        }
        let examples = members[1..].iter().map(|member| Some(member.want.example()?.value));
        let values: Vec<_> = [Some(tag)].into_iter().chain(examples).collect::<Option<_>>()?;
        let entry = |(member, value): (&Member, &Sample<'static>)| {
            (Sample::Text(member.names[0].clone()), value.clone())
        };
        let entries: Vec<Entry<'static>> = members.iter().zip(&values).map(entry).collect();
        // A derived struct takes a number for the field at that position, and says which it is.
        let member_at = |position: usize| {
            let numbered = (Sample::Unsigned(position as u64), Sample::Null);
            let answer = self.site.ask(&Sample::map([&entries[..], &[numbered]].concat()));
            let Refusal::DuplicateField(name) = answer.refusals.last()?.refusal()? else {
                return None;
            };
            members.iter().position(|member| member.names.iter().any(|it| it == name))
        };
        let order: Vec<usize> =
            [Some(0)].into_iter().chain((0..count).map(member_at)).collect::<Option<_>>()?;
        let sequence = Sample::list(order.iter().map(|&at| values[at].clone()).collect());
        self.site.ask(&sequence).went_on.then_some(order)
    }
}
