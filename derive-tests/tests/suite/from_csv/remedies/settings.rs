//! Settings that cannot work together.

use serde_csvpp::encoding_rs::UTF_16LE;
use serde_csvpp::{QuoteStyle, Quoting, WriterBuilder};

use super::table::{Outcome, Table, plain, read, text, write};
use super::values::{Field, field};
use super::writing::new;
use crate::common::records;

pub fn rows(t: &mut Table) {
    reader(t);
    writer(t);
    comments(t);
}

fn reader(t: &mut Table) {
    for (phrase, broken, mended, cell) in [
        ("choose an ASCII character", plain().separator(b'x'), plain().separator(b';'), "1234"),
        (
            "change one of them",
            plain().separator(b';').comment(b';'),
            plain().comment(b'#'),
            "1234",
        ),
        (
            "drop `escape`",
            plain().escape(b'\\').quoting(Quoting::Off),
            plain().escape(b'\\'),
            "1234",
        ),
        ("choose ASCII punctuation", plain().escape(b'['), plain().escape(b'\\'), "1234"),
        (
            "change `decimal_comma`",
            plain().digit_grouping('.'),
            plain().digit_grouping('.').decimal_comma(true),
            "1.234",
        ),
        ("the symbol alone", plain().currency("$1"), plain().currency("$"), "$1234"),
        ("other `bool_words`", plain().bool_words("j", "J"), plain().bool_words("j", "n"), "1234"),
        ("change `quote`", plain().guards(true).quote(b'\''), plain().guards(true), "1234"),
    ] {
        let file = format!("k;v\n1;{cell}\n");
        t.reading::<Field<i32>>(phrase, broken, &file)
            .gives(read::<Field<i32>>(mended, file.as_bytes()), &field(1234));
    }
}

fn writer(t: &mut Table) {
    records! { struct Sparse { a: String, b: Option<u8> } }
    let (always, guarded) = (|| new().quote_style(QuoteStyle::Always), || new().guards(true));
    let (strict, preset) = (WriterBuilder::strict, "a preset other than `strict()`");
    let (bare, quoted) = ("a,b\nx,\n", "\"a\",\"b\"\n\"x\",\"\"\n");
    for (phrase, broken, mended, right) in [
        (
            "use `Quoting::Cell`",
            always().quoting(Quoting::Leaf),
            always().quoting(Quoting::Cell),
            quoted,
        ),
        ("drop one of the two", always().quoting(Quoting::Off), always(), quoted),
        (preset, strict().has_header(false), new().has_header(false), "x,\n"),
        (preset, strict().encoding(UTF_16LE), new(), bare),
        ("a plain word", new().null_marker("a,b"), new().null_marker("NULL"), "a,b\nx,NULL\n"),
        (
            "a plain word",
            guarded().null_marker("=0"),
            guarded().null_marker("NULL"),
            "a,b\nx,NULL\n",
        ),
        ("add `.guards(true)`", new().as_text(["a"]), guarded().as_text(["a"]), bare),
        ("as the header has them", guarded().as_text(["A"]), guarded().as_text(["a"]), bare),
        ("drop that setting", guarded().escape(b'\\'), guarded(), bare),
        ("`.guards(false)`", guarded().quoting(Quoting::Off), new().quoting(Quoting::Off), bare),
        ("another separator", guarded().separator(b'='), guarded().separator(b';'), "a;b\nx;\n"),
    ] {
        let records = [Sparse { a: "x".to_owned(), b: None }];
        t.row(phrase, write(broken, &records)).gives(write(mended, &records), &right);
    }
    let list = field(vec!["x", "y,=z"]);
    t.row("write a file with `Quoting::Cell`", write(guarded().quoting(Quoting::Leaf), &list))
        .gives(write(guarded().quoting(Quoting::Cell), &list), &"\"v[~]\"\n\"x~y,=z\"\n");
}

fn commented(writer: WriterBuilder) -> Outcome {
    let mut writer = writer.from_writer(Vec::new());
    writer.write_comment("note")?;
    writer.serialize(&Field { v: 1 })?;
    text(writer.finish())
}

fn comments(t: &mut Table) {
    let off = || new().quoting(Quoting::Off);
    for (phrase, broken, mended) in [
        ("a preset other than `strict()`", WriterBuilder::strict(), new()),
        ("`.guards(false)`", new().guards(true), new().guards(false)),
        ("another `null_marker`", new().null_marker("#N/A"), new().null_marker("NA")),
        ("`WriterBuilder::comment`", off(), off().comment(b'#')),
    ] {
        t.row(phrase, commented(broken)).gives(commented(mended), &"#note\nv\n1\n");
    }
}
