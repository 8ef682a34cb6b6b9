//! `flat(true)` beside the `csv` crate.

use fastrand::Rng;
use serde_csvpp::ReaderBuilder;

use crate::common::records;

const PIECES: [&str; 24] = [
    "a", "b", "1", " ", "\t", ",", ";", "|", "\"", "\n", "\r\n", "[", "]", "(", ")", "[~]", "^(",
    "~", "^", "#", "'=", "é", "```", ".",
];

fn text(rng: &mut Rng) -> String {
    (0..rng.usize(..5)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect()
}

#[test]
fn random_files_read_as_csv_reads_them() {
    for seed in 0..3000 {
        let mut rng = Rng::with_seed(seed);
        let (width, has_header) = (rng.usize(1..5), rng.u8(..4) > 0);
        let style =
            [csv::QuoteStyle::Necessary, csv::QuoteStyle::Always, csv::QuoteStyle::NonNumeric]
                [rng.usize(..3)];
        let ending = [csv::Terminator::CRLF, csv::Terminator::Any(b'\n')][rng.usize(..2)];
        let mut file = if rng.bool() { "\u{feff}".as_bytes().to_vec() } else { Vec::new() };
        for _ in 0..rng.usize(1..6) {
            file.extend(if rng.u8(..8) == 0 { &b"\n"[..] } else { b"" });
            let mut writer = csv::WriterBuilder::new()
                .quote_style(style)
                .terminator(ending)
                .from_writer(&mut file);
            writer.write_record((0..width).map(|_| text(&mut rng))).unwrap();
        }
        let mut theirs = csv::ReaderBuilder::new().has_headers(has_header).from_reader(&file[..]);
        // With one column, no comma shows that it is the separator.
        let builder = ReaderBuilder::new().flat(true).has_header(has_header);
        let builder = if width == 1 { builder.separator(b',') } else { builder };
        let (mut ours, shown) = (builder.clone().from_reader(&file[..]), file.escape_ascii());
        if has_header {
            assert_eq!(
                ours.headers().unwrap(),
                Vec::from_iter(theirs.headers().unwrap()),
                "{shown}"
            );
        }
        let expected: Vec<Vec<String>> = theirs.deserialize().map(Result::unwrap).collect();
        let found: Result<Vec<_>, _> = ours.records().collect();
        assert_eq!(found.unwrap_or_else(|error| panic!("{error} in {shown}")), expected, "{shown}");
        assert_eq!(builder.from_slice::<Vec<Vec<String>>>(&file).unwrap(), expected, "{shown}");
    }
}

#[test]
fn with_no_header_a_last_list_takes_the_remaining_fields() {
    records! {
        struct Point { x: i8, y: i8 }
        struct Row { label: String, at: Point, values: Vec<f64> }
    }
    let file = b"a,1,2,0.5,1.5\nb,3,4,0\nc,5,6,7\n";
    let ours: Vec<Row> =
        ReaderBuilder::new().flat(true).has_header(false).from_slice(file).unwrap();
    let theirs = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(&file[..]);
    assert_eq!(ours, theirs.into_deserialize().collect::<Result<Vec<Row>, _>>().unwrap());
    assert_eq!(ours[0].values, [0.5, 1.5]);
    let short: Vec<Row> =
        ReaderBuilder::new().flat(true).has_header(false).from_slice(b"a,1,2").unwrap();
    assert!(short[0].values.is_empty());
}
