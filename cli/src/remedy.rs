//! The library's advice, which names Rust calls, as advice that names flags.

/// Whether the error is the reader's or the writer's. Both have a `separator`, for one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Reading,
    Writing,
}

use Side::{Reading, Writing};

/// Each call without its receiver, and its flag. A call's argument takes the place of `{}`.
const FLAGS: &[(Side, &str, &str)] = &[
    (Reading, "spreadsheet", "--spreadsheet"),
    (Reading, "strict", "--strict"),
    (Reading, "separator", "--separator {}"),
    (Reading, "quote", "--quote {}"),
    (Reading, "Leaf", "--quoting leaf"),
    (Reading, "Cell", "--quoting cell"),
    (Reading, "Off", "--quoting off"),
    (Reading, "escape", "--escape {}"),
    (Reading, "flat", "--flat"),
    (Reading, "rename", "--rename"),
    (Reading, "skip_records", "--skip-records {}"),
    (Reading, "skip_footer", "--skip-footer {}"),
    (Reading, "encoding", "--encoding {}"),
    (Reading, "guards(true)", "--guards remove"),
    (Reading, "guards(false)", "--guards keep"),
    (Reading, "header", "--header {}"),
    (Reading, "has_header(false)", "--no-header"),
    (Reading, "skip_lines", "--skip-lines {}"),
    (Reading, "skip_empty_lines(false)", "--keep-empty-lines"),
    (Reading, "comment", "--comment {}"),
    (Reading, "allow_extra_fields", "--allow-extra-fields"),
    (Reading, "allow_missing_fields", "--allow-missing-fields"),
    (Reading, "allow_text_after_quote", "--allow-text-after-quote"),
    (Reading, "trim", "--trim"),
    (Reading, "null_markers", "--null"),
    (Reading, "decimal_comma", "--decimal-comma"),
    (Reading, "digit_grouping", "--digit-grouping {}"),
    (Reading, "bool_words", "--bool-words"),
    (Reading, "record_size", "--max-record-size"),
    (Reading, "header_size", "--max-header-size"),
    (Reading, "columns", "--max-columns"),
    (Reading, "depth", "--max-depth"),
    (Reading, "components", "--max-components"),
    (Reading, "items", "--max-items"),
    (Writing, "separator", "--out-separator {}"),
    (Writing, "as_text", "--as-text"),
    (Writing, "spread", "--layout spread"),
    (Writing, "Leaf", "--layout leaf"),
    (Writing, "Cell", "--layout cell"),
];

/// Names that mark advice for a programmer, though they do not look like calls.
const RUST_NAMES: &[&str] =
    &["Option", "None", "Vec", "String", "Value", "Header", "Reader", "Writer", "QuoteStyle"];

/// The library's turns of phrase that have no sense here, whatever call they name.
const PHRASES: &[(&str, &str)] = &[
    (" (feature `encoding`)", ""),
    ("use a preset other than `strict()`", "leave out `--strict`"),
    (", or pass over this error", ""),
    (", as `Some(\"\")` and `[\"\"]` are,", ""),
];

/// The parts of `remedy` that a user of the command can follow.
pub fn translate(remedy: &str, side: Side) -> Option<String> {
    let options: Vec<String> = (reworded(remedy).split(", or "))
        .map(|option| with_flags(option.trim_end_matches(','), side))
        .filter(|option| !option.split('`').skip(1).step_by(2).any(is_rust))
        .collect();
    (!options.is_empty()).then(|| options.join(", or "))
}

pub fn reworded(text: &str) -> String {
    PHRASES.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}

/// Replaces each call in backticks that has a flag.
pub fn with_flags(text: &str, side: Side) -> String {
    let piece = |(index, piece): (usize, &str)| {
        let flags = if index % 2 == 1 { flags(piece, side) } else { None };
        flags.unwrap_or_else(|| piece.to_owned())
    };
    text.split('`').enumerate().map(piece).collect::<Vec<_>>().join("`")
}

/// `.decimal_comma(true).digit_grouping('.')` is `--decimal-comma --digit-grouping '.'`.
fn flags(code: &str, side: Side) -> Option<String> {
    let calls = code.strip_suffix(')').unwrap_or(code).split(").");
    let flags = calls.map(|call| {
        let (path, argument) = call.split_once('(').unwrap_or((call, ""));
        // In `.quoting(Quoting::Cell)` it is the argument that has a flag.
        let (path, argument) =
            if argument.contains("::") { (argument, "") } else { (path, argument) };
        let name = path.rsplit([':', '.']).next()?;
        let whole = format!("{name}({argument})");
        // A switch that is turned off has no flag, unless the table says so.
        let is_meant = |call: &str| call == whole || (call == name && argument != "false");
        let (.., flag) = FLAGS.iter().find(|row| row.0 == side && is_meant(row.1))?;
        Some(flag.replace("{}", &for_shell(argument)).trim_end().to_owned())
    });
    Some(flags.collect::<Option<Vec<_>>>()?.join(" "))
}

/// A Rust literal as a shell takes it: `b'\\'` is `'\'`.
fn for_shell(literal: &str) -> String {
    match literal.strip_prefix("b'").or_else(|| literal.strip_prefix('\'')) {
        Some(r"\''") => "\"'\"".to_owned(),
        Some(rest) => format!("'{}", rest.replace(r"\\", r"\")),
        None => literal.to_owned(),
    }
}

fn is_rust(code: &str) -> bool {
    let is_method = code.starts_with('.') && code.contains('(');
    let first_word = code.split(['<', '(']).next().unwrap_or_default();
    is_method
        || code.ends_with("()")
        || code.contains("::")
        || code.starts_with("#[")
        || RUST_NAMES.contains(&first_word)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_flag_in_the_table_exists() {
        let command = crate::commands::Command::command();
        let convert = command.find_subcommand("convert").unwrap();
        for (.., flag) in FLAGS {
            let long = flag.split(' ').next().unwrap().trim_start_matches('-');
            assert!(convert.get_arguments().any(|it| it.get_long() == Some(long)), "{flag}");
        }
    }

    #[test]
    fn calls_become_flags_with_their_arguments() {
        for (call, flag) in [
            ("ReaderBuilder::skip_lines(2)", "--skip-lines 2"),
            ("ReaderBuilder::spreadsheet()", "--spreadsheet"),
            ("ReaderBuilder::comment", "--comment"),
            (".quoting(Quoting::Cell)", "--quoting cell"),
            (".decimal_comma(true).digit_grouping('.')", "--decimal-comma --digit-grouping '.'"),
            (r".digit_grouping('\'')", "--digit-grouping \"'\""),
            (r".quote(b'\\')", r"--quote '\'"),
            (".guards(false)", "--guards keep"),
            ("Limits::items", "--max-items"),
        ] {
            assert_eq!(translate(&format!("use `{call}`"), Reading), Some(format!("use `{flag}`")));
        }
        assert_eq!(translate("use `Quoting::Cell`", Writing).unwrap(), "use `--layout cell`");
    }

    #[test]
    fn advice_for_programmers_is_dropped() {
        for advice in [
            "make it an `Option`",
            "use `#[serde(default)]`",
            "use `ReaderBuilder::not_known_yet`",
            "use `.trim(false)`",
        ] {
            assert_eq!(translate(advice, Reading), None);
            let both = format!("quote the `,`, or {advice}");
            assert_eq!(translate(&both, Reading).unwrap(), "quote the `,`");
        }
    }
}
