//! The order of a variant's fields.
//!
//! An internally tagged enum also takes its tag and its fields as a sequence, which halves what
//! serde has to buffer.

use super::Member;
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
        let mut entries = vec![(Sample::name(&members[0].names[0]), tag.clone())];
        for Member { names, want } in &members[1..] {
            entries.push((Sample::name(&names[0]), want.example()?.value));
        }
        let (mut order, mut sequence) = (vec![0], vec![tag]);
        // A derived struct takes a number for the field at that position, and says which it is.
        for position in 0..count as u64 {
            entries.push((Sample::Unsigned(position), Sample::Null));
            let answer = self.site.ask(&Sample::map(entries.clone()));
            entries.pop();
            let Refusal::DuplicateField(name) = answer.refusals.last()?.refusal()? else {
                return None;
            };
            let at = members.iter().position(|member| member.is_called(name))?;
            order.push(at);
            sequence.push(entries[at].1.clone());
        }
        self.site.ask(&Sample::list(sequence)).went_on.then_some(order)
    }
}
