//! The flags that stand for the settings which the library's remedies name.

/// Whether the error is the reader's or the writer's. Both have a `separator`, for one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Reading,
    Writing,
}

use Side::{Reading, Writing};

/// Settings whose value, if the remedy gives one, follows the flag.
const OPTIONS: &[(Side, &str, &str)] = &[
    (Reading, "separator", "--separator"),
    (Reading, "quote", "--quote"),
    (Reading, "escape", "--escape"),
    (Reading, "rename", "--rename"),
    (Reading, "encoding", "--encoding"),
    (Reading, "header", "--header"),
    (Reading, "skip_lines", "--skip-lines"),
    (Reading, "skip_records", "--skip-records"),
    (Reading, "skip_footer", "--skip-footer"),
    (Reading, "comment", "--comment"),
    (Reading, "null_markers", "--null"),
    (Reading, "digit_grouping", "--digit-grouping"),
    (Reading, "currency", "--currency"),
    (Reading, "bool_words", "--bool-words"),
    (Reading, "record_size", "--max-record-size"),
    (Reading, "header_size", "--max-header-size"),
    (Reading, "columns", "--max-columns"),
    (Reading, "depth", "--max-depth"),
    (Reading, "components", "--max-components"),
    (Reading, "items", "--max-items"),
    (Writing, "separator", "--out-separator"),
    (Writing, "as_text", "--as-text"),
];

/// Settings that have a flag for one value only. A remedy that gives no value means `true`.
const SWITCHES: &[(Side, &str, &str, &str)] = &[
    (Reading, "spreadsheet", "true", "--spreadsheet"),
    (Reading, "strict", "true", "--strict"),
    (Reading, "quoting", "Leaf", "--quoting leaf"),
    (Reading, "quoting", "Cell", "--quoting cell"),
    (Reading, "quoting", "Off", "--quoting off"),
    (Reading, "date_order", "DayFirst", "--date-order day-first"),
    (Reading, "date_order", "MonthFirst", "--date-order month-first"),
    (Reading, "flat", "true", "--flat"),
    (Reading, "guards", "true", "--guards remove"),
    (Reading, "guards", "false", "--guards keep"),
    (Reading, "has_header", "false", "--no-header"),
    (Reading, "skip_empty_lines", "false", "--keep-empty-lines"),
    (Reading, "allow_extra_fields", "true", "--allow-extra-fields"),
    (Reading, "allow_missing_fields", "true", "--allow-missing-fields"),
    (Reading, "allow_text_after_quote", "true", "--allow-text-after-quote"),
    (Reading, "trim", "true", "--trim"),
    (Reading, "decimal_comma", "true", "--decimal-comma"),
    (Writing, "spread", "true", "--layout spread"),
    (Writing, "quoting", "Leaf", "--layout leaf"),
    (Writing, "quoting", "Cell", "--layout cell"),
];

/// The parts of the error's remedy that a user of the command can follow.
pub fn for_command(error: &serde_csvpp::Error, side: Side) -> Option<String> {
    error.remedy_with(|setting, value| flag(side, setting, value))
}

/// The same for the advice of the workbook crate, which is plain text.
pub fn without_rust(remedy: &str) -> Option<String> {
    let is_rust = |option: &&str| option.contains("::") || option.contains("serde");
    let options: Vec<&str> = remedy.split(", or ").filter(|option| !is_rust(option)).collect();
    (!options.is_empty()).then(|| options.join(", or "))
}

fn flag(side: Side, setting: &str, value: Option<&str>) -> Option<String> {
    if let Some((.., flag)) = OPTIONS.iter().find(|row| (row.0, row.1) == (side, setting)) {
        return Some(value.map_or(flag.to_string(), |it| format!("{flag} {}", for_shell(it))));
    }
    let wanted = (side, setting, value.unwrap_or("true"));
    SWITCHES.iter().find(|row| (row.0, row.1, row.2) == wanted).map(|row| row.3.to_owned())
}

/// A value as one word of a POSIX shell.
fn for_shell(value: &str) -> String {
    match value {
        "'" => "\"'\"".to_owned(),
        _ if !value.is_empty() && value.chars().all(char::is_alphanumeric) => value.to_owned(),
        _ => format!("'{}'", value.replace('\'', r"'\''")),
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_flag_in_the_tables_exists() {
        let command = crate::commands::Command::command();
        let convert = command.find_subcommand("convert").unwrap();
        for flag in OPTIONS.iter().map(|row| row.2).chain(SWITCHES.iter().map(|row| row.3)) {
            let long = flag.split(' ').next().unwrap().trim_start_matches('-');
            assert!(convert.get_arguments().any(|it| it.get_long() == Some(long)), "{flag}");
        }
    }

    #[test]
    fn settings_become_flags_with_their_values() {
        for (setting, value, expected) in [
            ("skip_lines", Some("2"), "--skip-lines 2"),
            ("spreadsheet", None, "--spreadsheet"),
            ("comment", None, "--comment"),
            ("quoting", Some("Cell"), "--quoting cell"),
            ("digit_grouping", Some("."), "--digit-grouping '.'"),
            ("digit_grouping", Some("'"), "--digit-grouping \"'\""),
            ("escape", Some("\\"), r"--escape '\'"),
            ("header", Some("it's[,]"), r"--header 'it'\''s[,]'"),
            ("guards", Some("false"), "--guards keep"),
        ] {
            assert_eq!(flag(Reading, setting, value).unwrap(), expected);
        }
        assert_eq!(flag(Writing, "quoting", Some("Cell")).unwrap(), "--layout cell");
    }

    #[test]
    fn a_setting_or_value_that_the_command_lacks_has_no_flag() {
        assert_eq!(flag(Reading, "not_known_yet", None), None);
        assert_eq!(flag(Reading, "trim", Some("false")), None);
        assert_eq!(flag(Writing, "trim", None), None);
    }
}
