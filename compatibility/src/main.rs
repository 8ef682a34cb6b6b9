//! Checks today's library on the matrix, with serde_json and the releases as oracles.
//!
//! - What a release reads back equal, so does today's library, from its own text and the release's.
//! - Anything else is equal or an error, unless serde_json changes it in the same way or the manual
//!   lists the change.
//!
//! The arguments are words that a cell's `kind/position` must contain. `--errors` also prints the
//! errors that are allowed.

mod documented;
mod library;
mod trial;

use std::process::ExitCode;

use documented::EXCEPTIONS;
use library::Library;
use matrix::{Cell, Record, kinds};
use trial::{Outcome, Trial};

struct Oracle {
    name: &'static str,
    cells: Vec<Cell>,
}

impl Oracle {
    fn counterpart(&self, cell: &Cell) -> &Cell {
        let is_same = |other: &&Cell| (other.kind, other.position) == (cell.kind, cell.position);
        self.cells.iter().find(is_same).expect("an oracle has every cell")
    }
}

fn todays_cells() -> Vec<Cell> {
    let groups: &[fn() -> Vec<Cell>] = &[
        #[cfg(feature = "adapters")]
        kinds::adapters::cells::<Library>,
        #[cfg(feature = "by_hand")]
        kinds::by_hand::cells::<Library>,
        #[cfg(feature = "dates")]
        kinds::dates::cells::<Library>,
        #[cfg(feature = "derived")]
        kinds::derived::cells::<Library>,
        #[cfg(feature = "numbers")]
        kinds::numbers::cells::<Library>,
        #[cfg(feature = "standard")]
        kinds::standard::cells::<Library>,
    ];
    groups.iter().flat_map(|cells| cells()).collect()
}

/// The records in either order, and each alone so that one that cannot be read hides no other.
fn files(samples: &[Box<dyn Record>]) -> Vec<Vec<&dyn Record>> {
    let records = || samples.iter().map(|record| &**record);
    let mut files = vec![records().collect(), records().rev().collect()];
    files.extend(records().map(|record| vec![record]));
    files
}

/// The worst that becomes of any file of the cell.
fn worst(cell: &Cell, files: &[Vec<&dyn Record>]) -> Trial {
    let trials = files.iter().rev().map(|records| Trial::run(cell, cell, records));
    trials.max_by(|a, b| a.outcome.cmp(&b.outcome)).expect("a cell has files")
}

/// Describes how today's library falls short of a release on these records, if it does.
fn regression(today: &Cell, release: &Oracle, records: &[&dyn Record]) -> Option<String> {
    let (name, old) = (release.name, release.counterpart(today));
    if Trial::run(old, old, records).outcome != Outcome::Equal {
        return None;
    }
    [(old, name), (today, "today's library")].into_iter().find_map(|(writer, author)| {
        let trial = Trial::run(writer, today, records);
        (trial.outcome != Outcome::Equal)
            .then(|| format!("{name} reads this back equal; as written by {author}:\n{trial}"))
    })
}

/// A panic, or a change of the records that is not the type's own doing.
fn silent_change(today: &Cell, json: &Cell, records: &[&dyn Record]) -> Option<Trial> {
    let trial = Trial::run(today, today, records);
    let is_wrong = matches!(trial.outcome, Outcome::Changed { .. } | Outcome::Panic(_));
    (is_wrong && trial.outcome != Trial::run(json, json, records).outcome).then_some(trial)
}

/// Describes the first rule that the cell breaks, if it breaks one.
fn failure(
    cell: &Cell,
    files: &[Vec<&dyn Record>],
    json: &Oracle,
    releases: &[Oracle],
) -> Option<String> {
    for release in releases {
        if let Some(regression) = files.iter().find_map(|file| regression(cell, release, file)) {
            return Some(regression);
        }
    }
    let change = files.iter().find_map(|file| silent_change(cell, json.counterpart(cell), file));
    let exception =
        EXCEPTIONS.iter().find(|it| it.kind == cell.kind && it.positions.contains(&cell.position));
    match (change, exception) {
        (None, None) => None,
        (Some(trial), None) => Some(format!("a change that the manual does not list:\n{trial}")),
        (None, Some(_)) => Some("its exception in documented.rs is no longer needed\n".to_owned()),
        (Some(_), Some(exception)) => (!is_in_manual(exception.manual))
            .then(|| format!("docs/types.md does not say \"{}\"\n", exception.manual)),
    }
}

fn is_in_manual(words: &str) -> bool {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/types.md"));
    page.expect("docs/types.md is there")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .contains(words)
}

/// How many cells came to each end.
#[derive(Default)]
struct Totals {
    equal: usize,
    error: usize,
    silent: usize,
    panic: usize,
}

impl Totals {
    fn count(&mut self, outcome: &Outcome) {
        *match outcome {
            Outcome::Equal => &mut self.equal,
            Outcome::Error(_) => &mut self.error,
            Outcome::Changed { .. } => &mut self.silent,
            Outcome::Panic(_) => &mut self.panic,
        } += 1;
    }
}

fn main() -> ExitCode {
    let (flags, words): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|it| it == "--errors");
    let name = |cell: &Cell| format!("{}/{}", cell.kind, cell.position);
    let mut cells = todays_cells();
    cells.retain(|cell| words.iter().all(|word| name(cell).contains(word)));
    let json = Oracle { name: "serde_json", cells: matrix::json_cells() };
    let releases = [
        Oracle { name: "0.1.0", cells: v0_1_0::cells() },
        Oracle { name: "0.1.1", cells: v0_1_1::cells() },
    ];
    let samples: Vec<_> = cells.iter().map(matrix::samples).collect();
    // A trial reports a panic as its outcome.
    std::panic::set_hook(Box::new(|_| {}));

    let mut totals = [json.name, releases[0].name, releases[1].name, "today"]
        .map(|name| (name, Totals::default()));
    let mut failures = 0;
    for (cell, samples) in cells.iter().zip(&samples) {
        let files = files(samples);
        let oracles = [&json].into_iter().chain(&releases).map(|oracle| oracle.counterpart(cell));
        for (cell, (_, totals)) in oracles.chain([cell]).zip(&mut totals) {
            totals.count(&worst(cell, &files).outcome);
        }
        if let Some(failure) = failure(cell, &files, &json, &releases) {
            println!("FAILED {}: {failure}", name(cell));
            failures += 1;
        } else if !flags.is_empty() {
            let trial = worst(cell, &files);
            if trial.outcome != Outcome::Equal {
                println!("allowed {}:\n{trial}", name(cell));
            }
        }
    }
    for (name, Totals { equal, error, silent, panic }) in totals {
        println!(
            "{name:>10}: {equal:3} equal, {error:3} error, {silent:3} silent, {panic:3} panic"
        );
    }
    println!("{failures} of {} cells fail", cells.len());
    if failures == 0 && !cells.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
