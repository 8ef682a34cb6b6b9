//! The spreadsheet presets, and each of their parts alone.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_csvpp::{ErrorKind, LineEnding, Quoting, ReaderBuilder, WriterBuilder};

use super::support::*;

/// The cell that the preset writes for a value, which has to read back.
#[track_caller]
fn exported<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) -> String {
    let presets = (WriterBuilder::spreadsheet(), ReaderBuilder::spreadsheet());
    let text = write_and_read(&presets.0, &presets.1, &[row(value)]);
    text.split_once("\r\n1,").unwrap().1.strip_suffix("\r\n").unwrap().to_owned()
}

#[track_caller]
fn exported_text(text: &str) -> String {
    exported(text.to_owned())
}

#[test]
fn the_preset_has_a_bom_crlf_and_no_sep_line() {
    let writer = WriterBuilder::spreadsheet().separator(b';');
    let text = write_and_read(&writer, &ReaderBuilder::spreadsheet(), &[row(strings(&["a", "b"]))]);
    assert_eq!(text, "\u{feff}id;\"v[~]\"\r\n1;a~b\r\n");
}

#[test]
fn text_that_starts_like_a_formula_gets_an_apostrophe_and_quotes() {
    for text in ["=1+1", "+1", "+49 30 1234", "-x", "-", "-1-1", "@SUM(A1)", "\t=1", "\r=1"] {
        assert_eq!(exported_text(text), format!("\"'{text}\""));
    }
    assert_eq!(exported_text("=\"a\",b"), r#""'=""a"",b""#);
    assert_eq!(exported('='), "\"'=\"");
    assert_eq!(exported(f64::NEG_INFINITY), "\"'-inf\"");
}

#[test]
fn a_nested_cell_is_guarded_as_a_whole() {
    assert_eq!(exported((-1.5, 2)), "\"'-1.5^2\"");
    assert_eq!(exported(vec![-1, -2]), "\"'-1~-2\"");
    assert_eq!(exported(strings(&["a", "=1"])), "a~=1");
    assert_eq!(exported(strings(&["02101"])), "\"\t02101\"");
    assert_eq!(exported(strings(&["02101", "02102"])), "02101~02102");
    assert_eq!(exported(strings(&["=a~b", "c"])), r#""""=a~b""~c""#);
}

#[test]
fn a_plain_number_is_left_alone() {
    assert_eq!(exported(-10), "-10");
    assert_eq!(exported(-0.5), "-0.5");
    assert_eq!(exported(0.1 + 0.2), "0.30000000000000004");
    assert_eq!(exported(vec![-10]), "-10");
    assert_eq!(exported(rust_decimal::Decimal::new(-1025, 2)), "-10.25");
    for text in ["-10", "0", "0.5", "123456789012345"] {
        assert_eq!(exported_text(text), text);
    }
}

#[test]
fn digits_that_a_spreadsheet_would_alter_get_a_tab() {
    for text in ["02101", "00", "-007", "4111111111111111", "12E3", "0.1234567890123456"] {
        assert_eq!(exported_text(text), format!("\"\t{text}\""));
    }
    assert_eq!(exported(u64::MAX), "\"\t18446744073709551615\"");
    assert_eq!(exported(Some(i64::MIN)), "\"\t-9223372036854775808\"");
}

#[test]
fn text_that_already_looks_guarded_is_guarded_again() {
    assert_eq!(exported_text("'=1"), "\"''=1\"");
    assert_eq!(exported_text("''-x"), "\"'''-x\"");
    assert_eq!(exported_text("'-10"), "\"''-10\"");
    assert_eq!(exported_text("=\"02101\""), r#""'=""02101""""#);
    assert_eq!(exported_text("'tis"), "'tis");
}

#[test]
fn a_leaf_in_quotes_that_looks_guarded_keeps_its_text() {
    assert_eq!(exported(strings(&["'=a~b", "c"])), r#""""'=a~b""~c""#);
    assert_eq!(exported(strings(&["=\"02101\""])), r#""""=""""02101""""""""#);
}

#[test]
fn digits_guard_a_list_whose_delimiter_looks_like_a_decimal_mark() {
    for header in ["id,\"v[,]\"", "id,v[.]"] {
        let writer = WriterBuilder::spreadsheet().header(header.parse().unwrap());
        write_and_read(&writer, &ReaderBuilder::spreadsheet(), &[row(strings(&["01", "5"]))]);
    }
}

#[test]
fn cells_that_another_locale_would_split_get_quotes() {
    assert_eq!(exported_text("a;=1+1"), "\"a;=1+1\"");
    assert_eq!(exported_text("a\tb"), "\"a\tb\"");
    assert_eq!(exported(strings(&["a;b", "c"])), "\"a;b~c\"");
    assert_eq!(exported(vec![vec![1, 2]]), "\"1;2\"");
}

#[test]
fn a_comma_gets_quotes_when_the_separator_is_another() {
    // A spreadsheet that expects commas would otherwise start a cell at the formula.
    let writer = WriterBuilder::spreadsheet().separator(b';').bom(false);
    let text = write_and_read(&writer, &ReaderBuilder::spreadsheet(), &[pair("x,=1+1", "y")]);
    assert_eq!(text, "a;b\r\n\"x,=1+1\";y\r\n");
}

#[test]
fn a_first_cell_id_gets_quotes() {
    let writer = WriterBuilder::spreadsheet().bom(false);
    let records = [BTreeMap::from([("ID".to_owned(), 1), ("n".to_owned(), 2)])];
    let text = write_and_read(&writer, &ReaderBuilder::spreadsheet(), &records);
    assert_eq!(text, "\"ID\",n\r\n1,2\r\n");
    assert_eq!(write(&writer.has_header(false), &[pair("ID", "ID")]), "\"ID\",ID\r\n");
}

#[test]
fn header_names_are_guarded_too() {
    let records = [BTreeMap::from(["007", "=cmd", "@x"].map(|name| (name.to_owned(), 1)))];
    let writer = WriterBuilder::spreadsheet().bom(false);
    let text = write_and_read(&writer, &ReaderBuilder::spreadsheet(), &records);
    assert_eq!(text, "\"\t007\",\"'=cmd\",\"'@x\"\r\n1,1,1\r\n");

    let records = [BTreeMap::from([("-x".to_owned(), vec![1, 2])])];
    let text = write_and_read(&writer, &ReaderBuilder::spreadsheet(), &records);
    assert_eq!(text, "\"'-x[~]\"\r\n1~2\r\n");
}

#[test]
fn each_part_can_be_switched_on_alone() {
    let records = [row(strings(&["=a", "b,c"]))];
    let (writer, reader) = (WriterBuilder::new, ReaderBuilder::new);
    for (writer, reader, expected) in [
        (writer().bom(true), reader(), "\u{feff}id,v[~]\n1,=a~\"b,c\"\n"),
        (writer().line_ending(LineEnding::CrLf), reader(), "id,v[~]\r\n1,=a~\"b,c\"\r\n"),
        (writer().quoting(Quoting::Cell), reader(), "id,\"v[~]\"\n1,\"=a~b,c\"\n"),
        (writer().guards(true), reader().guards(true), "id,\"v[~]\"\n1,\"'=a~b,c\"\n"),
    ] {
        assert_eq!(write_and_read(&writer, &reader, &records), expected);
    }
}

#[test]
fn each_part_can_be_switched_off_alone() {
    let records = [row(strings(&["=a", "b,c"]))];
    let (writer, reader) = (WriterBuilder::spreadsheet, ReaderBuilder::spreadsheet);
    let lf = LineEnding::Lf;
    for (writer, reader, expected) in [
        (writer().bom(false), reader(), "id,\"v[~]\"\r\n1,\"'=a~b,c\"\r\n"),
        (writer().line_ending(lf), reader(), "\u{feff}id,\"v[~]\"\n1,\"'=a~b,c\"\n"),
        (writer().guards(false), reader().guards(false), "\u{feff}id,\"v[~]\"\r\n1,\"=a~b,c\"\r\n"),
    ] {
        assert_eq!(write_and_read(&writer, &reader, &records), expected);
    }
}

#[test]
fn a_decimal_comma_needs_no_guard() {
    let writer = WriterBuilder::spreadsheet().separator(b';').decimal_comma(true).bom(false);
    let reader = ReaderBuilder::spreadsheet().decimal_comma(true);
    let text = write_and_read(&writer, &reader, &[row(-12.5)]);
    assert_eq!(text, "id;v\r\n1;-12,5\r\n");
}

#[test]
fn a_decimal_comma_keeps_its_quotes_in_a_list_of_commas() {
    let writer = WriterBuilder::spreadsheet().decimal_comma(true);
    let writer = writer.header("id;v[,]".parse().unwrap());
    let reader = ReaderBuilder::spreadsheet().decimal_comma(true);
    write_and_read(&writer, &reader, &[row(vec![1.5, 2.5])]);
}

#[test]
fn a_float_has_no_bare_exponent() {
    assert_eq!(exported(-1.5e-7), "-0.00000015");
    assert_eq!(exported(1.5e21), "\"\t1.5e21\"");
}

#[test]
fn the_reader_takes_guards_as_a_spreadsheet_saves_them() {
    let file = "a,b\n'=1+1,02101\n";
    assert_eq!(read::<Pair>(&ReaderBuilder::spreadsheet(), file), [pair("=1+1", "02101")]);
}

#[test]
fn guards_need_the_double_quote() {
    let error = WriterBuilder::spreadsheet().quote(b'\'').to_vec(&[row(1)]).unwrap_err();
    assert_error(error, ErrorKind::Settings, None, &["guards", "quote"]);
    let error = refusal::<Pair>(&ReaderBuilder::spreadsheet().quote(b'\''), "a,b\n");
    assert_error(error, ErrorKind::Settings, None, &["guards", "quote"]);
}

#[test]
fn text_that_a_spreadsheet_would_convert_gets_a_tab() {
    let english = "3/4/2024|1/2|10:30|Dec 5|1,234|(5)|50%|$5|true| 12 |FALSE |1-2|MARCH1|Sept 5|5.|.5|-0\
                   |10 AM|9 p|1 1/2|2024-3-5|2024-03|2024-03-05T10:00|Mon Dec 5 2024|#n/a|0.00000000001|'5";
    for text in
        english.split('|').chain(["5 €", "5. März", "wahr", "１２", "2024年3月5日", "1\u{a0}234"])
    {
        assert_eq!(exported_text(text), format!("\"\t{text}\""));
    }
}

#[test]
fn other_text_stays_as_it_is() {
    let texts = "12 Main Street|SKU-1|May|Monday|Decade 5|A1|12A|Room 5|truth|#tag|12.50|2024-03-05\
                 |2024-03-05 10:00:00|2024-03-05T10:00:00.5Z|2024-03-05T10:00:00+01:00| padded |é";
    texts.split('|').for_each(|text| assert_eq!(exported_text(text), text));
    assert_eq!(exported(true), "true");
}

#[test]
fn a_hidden_formula_gets_a_tab() {
    for text in
        ["\0=1+4", " =1+2", "\n=1", "\nx", "\u{a0}@x", "\u{feff}=1", "＝1", "＋1", "－x", "＠x"]
    {
        assert_eq!(exported_text(text), format!("\"\t{text}\""));
    }
}

#[test]
fn named_columns_keep_numbers_as_text() {
    let writer = WriterBuilder::spreadsheet().bom(false).as_text(["1", "2", "3", "4", "5"]);
    let records = [(1.5, "1.10".to_owned(), -1, true, "2024-03-05".to_owned(), "x".to_owned())];
    let text = write_and_read(&writer, &ReaderBuilder::spreadsheet(), &records);
    assert!(
        text.ends_with("\n1.5,\"\t1.10\",\"\t-1\",\"\ttrue\",\"\t2024-03-05\",x\r\n"),
        "{text:?}"
    );
    for name in ["v", "v.a"] {
        let text = write(&writer.clone().spread(true).as_text([name]), &[row(pair("1.10", "x"))]);
        assert_eq!(text, "id,v.a,v.b\r\n1,\"\t1.10\",x\r\n");
    }
    for writer in [writer.clone().as_text(["w"]), writer.as_text(["v"]).guards(false)] {
        assert_error(
            writer.to_vec(&[row(1)]).unwrap_err(),
            ErrorKind::Settings,
            None,
            &["as_text"],
        );
    }
}

#[test]
fn a_point_is_no_decimal_mark_beside_a_decimal_comma() {
    let writer = WriterBuilder::spreadsheet().separator(b';').decimal_comma(true).bom(false);
    assert_eq!(write(&writer, &[pair("1.234", "1,5")]), "a;b\r\n\"\t1.234\";\"1,5\"\r\n");
}

#[test]
fn settings_under_which_guards_cannot_hold_are_refused() {
    let writer = WriterBuilder::spreadsheet;
    for writer in
        [writer().null_marker("=NA()"), writer().null_marker("a;=1"), writer().separator(b'=')]
    {
        let error = writer.to_vec(&[row(["a", "b,=1+9,c"].to_vec())]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Settings, "{error}");
    }
    assert!(writer().quoting(Quoting::Leaf).to_vec(&[row("b,=1+9,c")]).is_ok());
}

#[test]
fn the_first_release_guarded_less_and_its_exports_read_back() {
    let file = "\u{feff}a,b\r\n' =1,'10:30\r\n\"=\"\"02101\"\"\",\"'\t=1\"\r\n";
    assert_eq!(
        read::<Pair>(&ReaderBuilder::spreadsheet(), file),
        [pair("' =1", "'10:30"), pair("02101", "\t=1")]
    );
}

#[test]
fn the_default_reader_refuses_an_export_with_a_tab() {
    let file = write(&WriterBuilder::spreadsheet(), &[pair("x", "3/4")]);
    assert_error(
        refusal::<Pair>(&ReaderBuilder::new(), file),
        ErrorKind::Syntax,
        2,
        &["spreadsheet()"],
    );
}
