//! One sort for all types, since each copy of the standard one is slow to compile.

/// Sorts by `key`, and keeps the order of items with equal keys.
pub(crate) fn sort_by<T>(items: &mut [T], key: impl Fn(&T) -> usize) {
    sort(items.iter().map(key).zip(0..).collect(), &mut |a, b| items.swap(a, b));
}

/// `order` has each item's key and position.
#[inline(never)]
fn sort(mut order: Vec<(usize, usize)>, swap: &mut dyn FnMut(usize, usize)) {
    order.sort_unstable();
    for start in 0..order.len() {
        // Each swap puts one item in its place, until the cycle closes.
        let mut at = start;
        while order[at].1 != start {
            let from = std::mem::replace(&mut order[at].1, at);
            swap(at, from);
            at = from;
        }
        order[at].1 = at;
    }
}
