//! Finding the remedies in the library's source.
//!
//! A remedy is a string literal of prose that is in `src/advice`, comes right after
//! one of [`MARKS`], or has a clause that starts with one of [`OPENINGS`]. So that the
//! scan cannot go blind, every remedy that a row has produced must have been found by it.

use std::path::Path;

const MARKS: [&str; 5] = ["with_remedy(", "remedy =", "Remedy::new(", "in_code(", ".or("];

const OPENINGS: &str = "add append balance change check choose close complete declare decode \
    decompress double drop end fill flatten format give if keep leave let look make mend name only \
    pass put raise read remove rename save say spell take use widen write";

struct Literal {
    file: String,
    text: String,
}

impl Literal {
    /// Whether `remedy` holds this text, with anything in place of each `{…}`.
    fn is_in(&self, remedy: &str) -> bool {
        let pieces: Vec<&str> = self.text.split(['{', '}']).step_by(2).collect();
        let after = |rest, piece: &&str| str::split_once(rest, piece).map(|(_, after)| after);

        pieces.iter().try_fold(remedy, after).is_some()
    }
}

/// A fault for each remedy in the source that is not among those `produced`, and the reverse.
pub fn without_row(produced: &[String]) -> Vec<String> {
    let mut found = Vec::new();
    scan(&Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("src"), "src", &mut found);
    let unproduced = (found.iter().filter(|it| !produced.iter().any(|remedy| it.is_in(remedy))))
        .map(|it| format!("{}: no row has the remedy: {}", it.file, it.text));
    let unfound = (produced.iter())
        .filter(|remedy| !remedy.is_empty() && !found.iter().any(|it| it.is_in(remedy)))
        .map(|remedy| format!("the scan of the source misses the remedy: {remedy}"));
    unproduced.chain(unfound).collect()
}

fn scan(path: &Path, file: &str, found: &mut Vec<Literal>) {
    if path.is_dir() {
        for entry in path.read_dir().unwrap().map(Result::unwrap) {
            scan(&entry.path(), &format!("{file}/{}", entry.file_name().to_string_lossy()), found);
        }
    } else if file.ends_with(".rs") {
        let source = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        let code = source.split("#[cfg(test)]\nmod ").next().unwrap();
        let remedies =
            literals(code).into_iter().filter(|(before, text)| is_remedy(file, before, text));
        found.extend(remedies.map(|(_, text)| Literal { file: file.to_owned(), text }));
    }
}

fn is_remedy(file: &str, code_before: &str, text: &str) -> bool {
    let follows = |code: &str| code_before.trim_end().ends_with(code);
    let is_advice = |clause: &str| {
        let first = clause.split_once(' ').map(|(first, _)| first);
        OPENINGS.split(' ').any(|opening| first == Some(opening))
    };
    let has_advice = text.split("; ").flat_map(|it| it.split(", ")).any(is_advice);
    let is_marked = file.contains("advice") || MARKS.into_iter().any(follows);
    let is_prose = text.split(' ').count() > 2 || text.contains(" `") || text.ends_with(' ');
    // `elsewhere:` comes before words that `Error::remedy` never shows.
    let is_other = ["expect(", "_with(", "elsewhere:", "UNITS: &str ="].into_iter().any(follows);
    is_prose && (is_marked || has_advice) && !is_other
}

/// Each string literal outside comments, with the code before it.
fn literals(code: &str) -> Vec<(&str, String)> {
    let (mut found, mut rest) = (Vec::new(), code);
    while let Some(at) = rest.find(['"', '\'', '/']) {
        let before = &code[..code.len() - rest.len() + at];
        rest = &rest[at..];
        if let Some(inside) = rest.strip_prefix('"') {
            let text;
            (text, rest) = match (before.ends_with("r#"), before.ends_with('r')) {
                (false, false) => unescape(inside),
                (has_hash, _) => {
                    let parts = inside.split_once(if has_hash { "\"#" } else { "\"" }).unwrap();
                    (parts.0.to_owned(), parts.1)
                }
            };
            found.push((before, text));
        } else if rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
        } else {
            let quote = [r#"'"'"#, r#"'\"'"#].iter().find_map(|it| rest.strip_prefix(it));
            rest = quote.unwrap_or(&rest[1..]);
        }
    }
    found
}

/// The text up to the closing quote, and the code after that.
fn unescape(mut rest: &str) -> (String, &str) {
    let mut text = String::new();
    loop {
        let at = rest.find(['"', '\\']).unwrap();
        text += &rest[..at];
        rest = match &rest.as_bytes()[at..] {
            [b'"', ..] => return (text, &rest[at + 1..]),
            [_, b'\n', ..] => rest[at + 1..].trim_start(),
            _ => {
                text += &rest[at + 1..at + 2];
                &rest[at + 2..]
            }
        };
    }
}

#[test]
fn a_remedy_that_no_row_has_is_a_fault() {
    let faults = without_row(&["fill the cell".to_owned(), "pray".to_owned()]).join("\n");
    // One given directly, one from a tuple, one from a function and one from the adviser.
    for remedy in
        ["decode it first", "decompress it first", "quotes of their own", "use a wider type"]
    {
        assert!(faults.contains(remedy), "{remedy}");
    }
    assert!(faults.ends_with("misses the remedy: pray"));
    assert!(!faults.contains("remedy: fill the cell\n"));
}
