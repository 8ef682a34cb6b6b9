//! The ways in which a field could spell a column's name.
//!
//! An optional field behind serde's buffer never says its name, so it can only be guessed and
//! confirmed. The guesses are the column's letters, cut into words and joined as `rename_all` does.

use super::survey::Name;
use crate::header::names::is_filler;

/// A longer name is cut only where it shows a cut.
const LONGEST_SEARCHED: usize = 32;
const LONGEST_NAME: usize = 256;

#[derive(Clone, Copy)]
enum Case {
    Lower,
    Upper,
    Title,
    Camel,
}

const COMMON_STYLES: [(&str, Case); 2] = [("_", Case::Lower), ("", Case::Camel)];
const STYLES: [(&str, Case); 10] = [
    ("_", Case::Lower),
    ("", Case::Camel),
    ("", Case::Title),
    ("-", Case::Lower),
    ("_", Case::Upper),
    ("-", Case::Upper),
    ("", Case::Lower),
    ("", Case::Upper),
    (" ", Case::Title),
    (" ", Case::Lower),
];

/// Whether a name shows no cut at all between its words.
fn is_one_run(name: &str) -> bool {
    let has_capital_inside =
        name.chars().zip(name.chars().skip(1)).any(|(a, b)| a.is_lowercase() && b.is_uppercase());
    !name.trim().contains(is_filler) && !has_capital_inside
}

/// About how many three-word spellings [`spellings`] gives. Only these outgrow the name's length.
pub(crate) fn costly_spellings(name: &str) -> usize {
    let letters = name.chars().filter(|c| c.is_alphabetic()).count();
    if letters <= LONGEST_SEARCHED && is_one_run(name) {
        letters.saturating_sub(4).pow(2)
    } else {
        0
    }
}

/// Adds them to `all`. `Question 1` gives `question_1`, `question1`, `QUESTION-1` and so on. `firstname` gives
/// `first_name` among others.
pub(super) fn spellings(name: &str, all: &mut Vec<Name>) {
    if name.len() > LONGEST_NAME {
        return;
    }
    // The cuts that a filler shows, a capital shows, and a change to or from digits shows.
    let (mut letters, mut cuts) = (Vec::new(), [const { Vec::new() }; 3]);
    let (mut previous, mut is_after_filler) = (None::<char>, false);
    for c in name.chars() {
        if is_filler(c) {
            is_after_filler = true;
            continue;
        }
        let sort = previous.and_then(|previous| match () {
            () if previous.is_numeric() != c.is_numeric() => Some(2),
            () if is_after_filler => Some(0),
            () => (previous.is_lowercase() && c.is_uppercase()).then_some(1),
        });
        sort.into_iter().for_each(|sort| cuts[sort].push(letters.len()));
        letters.extend(c.to_lowercase());
        (previous, is_after_filler) = (Some(c), false);
    }
    if !letters.iter().any(|c| c.is_alphabetic()) {
        return;
    }
    let [fillers, capitals, digits] = &cuts;
    all.push(name.trim().to_owned().into());
    let mut add = |cuts: &[&[usize]], styles: &[(&str, Case)]| {
        let mut is_cut = vec![false; letters.len()];
        cuts.iter().copied().flatten().for_each(|&at| is_cut[at] = true);
        for &style in styles {
            all.push(join(&letters, &is_cut, style).into());
        }
    };
    // `line2` and `line_2` are both usual, and so is `ipv4_address`.
    let after_digits: Vec<usize> =
        digits.iter().copied().filter(|&at| !letters[at].is_numeric()).collect();
    let mut numberings = vec![&digits[..], &after_digits, &[]];
    numberings.dedup();
    for digits in numberings {
        add(&[fillers, capitals, digits], &STYLES);
        if !capitals.is_empty() {
            add(&[fillers, digits], &COMMON_STYLES);
        }
        for spare in (0..capitals.len()).filter(|_| letters.len() <= LONGEST_SEARCHED) {
            add(&[fillers, &capitals[..spare], &capitals[spare + 1..], digits], &COMMON_STYLES);
        }
        // A cut that the name shows may be one too many, as in `E-Mail Address`.
        for spare in (0..fillers.len()).filter(|_| letters.len() <= LONGEST_SEARCHED) {
            add(&[&fillers[..spare], &fillers[spare + 1..], capitals, digits], &COMMON_STYLES);
        }
        let is_hidden = |at: &usize| {
            letters.len() <= LONGEST_SEARCHED
                && letters[at - 1].is_alphabetic()
                && letters[*at].is_alphabetic()
                && !fillers.contains(at)
                && !capitals.contains(at)
        };
        let hidden: Vec<usize> = (1..letters.len()).filter(is_hidden).collect();
        let is_one_run = digits.is_empty() && is_one_run(name);
        for (index, &first) in hidden.iter().enumerate() {
            add(
                &[fillers, digits, &[first]],
                if is_one_run { &STYLES[..5] } else { &COMMON_STYLES },
            );
            if !capitals.is_empty() {
                add(&[fillers, capitals, digits, &[first]], &COMMON_STYLES);
            }
            // Three words, as in `dateofbirth`, of two letters or more.
            let is_word =
                |&&second: &&usize| first > 1 && second > first + 1 && second + 1 < letters.len();
            for &second in hidden[index + 1..].iter().filter(is_word).filter(|_| is_one_run) {
                add(&[&[first, second]], &COMMON_STYLES);
            }
        }
    }
}

fn join(letters: &[char], is_cut: &[bool], (joint, case): (&str, Case)) -> String {
    let mut name = String::with_capacity(2 * letters.len());
    for (at, &c) in letters.iter().enumerate() {
        let is_cut = is_cut[at];
        if is_cut {
            name.push_str(joint);
        }
        let is_capital = match case {
            Case::Lower => false,
            Case::Upper => true,
            Case::Title => is_cut || at == 0,
            Case::Camel => is_cut,
        };
        match is_capital {
            true => name.extend(c.to_uppercase()),
            false => name.push(c),
        }
    }
    name
}
