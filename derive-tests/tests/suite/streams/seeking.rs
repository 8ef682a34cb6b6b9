//! After a seek, a reader gives just what it gave when it came there by reading.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use serde_csvpp::encoding_rs::{ISO_2022_JP, SHIFT_JIS};
use serde_csvpp::{ErrorKind, Limits, Position, Reader, ReaderBuilder};

use super::doubles::utf16;
use super::orders::Pair;

/// All that a caller can see of one read.
fn step(reader: &mut Reader<impl Read>) -> Option<String> {
    let read = reader.read::<Pair>().transpose()?;
    let read = read.map_err(|it| (it.to_string(), it.byte_offset(), it.record_number()));
    Some(format!("{read:?} {:?} {:?}", reader.position(), reader.comments()))
}

/// Seeks to some positions of the file: with a new reader, and with one that has been elsewhere.
#[track_caller]
fn check(builder: &ReaderBuilder, file: &[u8], records: usize) {
    let open = || builder.clone().from_reader(Cursor::new(file));
    let mut used = open();
    let (mut positions, mut steps) = (vec![used.position()], Vec::new());
    while let Some(step) = step(&mut used) {
        steps.push(step);
        positions.push(used.position());
    }
    assert_eq!(steps.len(), records, "{steps:?}");

    let mut moved_twice = open();
    for (index, &position) in positions.iter().enumerate().rev().step_by(records / 10 + 1) {
        moved_twice.seek(positions[records - index]).unwrap();
        for reader in [&mut open(), &mut used, &mut moved_twice] {
            reader.seek(position).unwrap();
            assert_eq!(reader.position(), position);
            let rest: Vec<String> = std::iter::from_fn(|| step(reader)).collect();
            assert_eq!(rest, steps[index..], "from {position:?}");
        }
        moved_twice = open();
    }
}

const FILE: &str = "id,name\r\n1,あ\r\n\r\nx,\"a\r\nb\"\r\n3,\u{feff}\r4,too,many\n5,last";

#[test]
fn records_errors_and_lines_are_the_same() {
    for file in [FILE.as_bytes(), format!("\u{feff}{FILE}\n").as_bytes(), &utf16(FILE)] {
        check(&ReaderBuilder::new(), file, 5);
    }
    check(&ReaderBuilder::new(), b"id,name\n1,\xff\n2,b\n3,\xe3\n", 3);
    let legacy = SHIFT_JIS.encode("id,name\n1,表\n2,ソ\n3,c\n").0;
    check(&ReaderBuilder::new().encoding(SHIFT_JIS), &legacy, 3);
}

#[test]
fn the_lines_around_the_records_stay_out() {
    let new = ReaderBuilder::new;
    check(&new(), b"Report of May\n\nname;id\na;1\nb;2\n", 2);
    check(&new(), b"sep=|\nid|name\n1|a\n2|b\n", 2);
    check(&new().has_header(false), b"1,a\n2,b\n3,c\n", 3);
    let trimmed = new().skip_lines(1).skip_records(2).skip_footer(2);
    check(&trimmed, b"id\nid,name\nunit,unit\n-,-\n1,a\n2,b\n3,c\nsum,6\n\nend\n", 3);
    let commented = new().comment(b'#').keep_comments(true);
    check(&commented, b"#top\nid,name\n#one\n1,a\n2,b\n#three\n#3\n3,c\n#end", 3);
}

#[test]
fn long_files_and_long_first_records() {
    let rows: String = (0..3000).map(|id| format!("{id},{}\n", "n".repeat(id % 200))).collect();
    check(&ReaderBuilder::new(), format!("A title\n\nid,name\n{rows}").as_bytes(), 3000);
    let long = format!("id,name\n1,\"{}\"\n2,b\n3,c\nsum\n", "line\n".repeat(60_000));
    check(&ReaderBuilder::new().skip_footer(1), long.as_bytes(), 3);
}

#[test]
fn positions_count_from_where_the_source_was() {
    let mut source = Cursor::new("before\nid,name\n1,a\n2,b\n");
    source.set_position(7);
    let mut reader = Reader::new(source);
    reader.seek(Position::new(12, 3, 1)).unwrap();
    assert_eq!(*reader.headers().unwrap(), ["id", "name"]);
    assert_eq!(reader.read_record().unwrap().unwrap().get(1), Some("b"));
    reader.seek(Position::new(0, 1, 0)).unwrap();
    assert_eq!(reader.read_record().unwrap().unwrap().get(1), Some("a"));
}

#[test]
fn a_position_of_another_file_is_refused_and_reading_goes_on() {
    let mut reader = Reader::new(Cursor::new("n\n10\n20\n30\n"));
    for (offset, next) in [(4, 10), (12, 20), (u64::MAX, 30)] {
        let error = reader.seek(Position::new(offset, 3, 1)).unwrap_err();
        assert!(error.to_string().contains(&format!("ends at byte {offset}")), "{error}");
        assert_eq!(reader.read::<u8>().unwrap(), Some(next));
    }
    assert!(reader.seek(Position::new(5, u64::MAX, 1)).is_err());
    assert!(reader.seek(Position::new(5, 3, u64::MAX)).is_err());
    assert!(Reader::new(Cursor::new("")).seek(Position::new(4, 3, 1)).is_err());
}

#[test]
fn a_stateful_encoding_can_only_start_anew() {
    let file = ISO_2022_JP.encode("n\n表\n裏\n").0;
    let mut reader = ReaderBuilder::new().encoding(ISO_2022_JP).from_reader(Cursor::new(file));
    let start = reader.position();
    reader.read::<char>().unwrap();
    assert_eq!(reader.seek(reader.position()).unwrap_err().kind(), ErrorKind::Encoding);
    assert_eq!(reader.read().unwrap(), Some('裏'));
    reader.seek(start).unwrap();
    assert_eq!(reader.read().unwrap(), Some('表'));
}

#[test]
fn a_seek_starts_a_reader_that_has_ended() {
    let builder = ReaderBuilder::new().limits(Limits::new().record_size(4));
    let mut reader = builder.from_reader(Cursor::new("n\n1\n2\n333333\n"));
    reader.read::<u32>().unwrap();
    let after_first = reader.position();
    reader.read::<u32>().unwrap();
    assert!(reader.read::<u32>().unwrap_err().is_fatal());
    reader.seek(after_first).unwrap();
    assert_eq!(reader.read().unwrap(), Some(2));
}

#[test]
fn a_header_that_does_not_fit_is_still_reported() {
    let mut reader = Reader::new(Cursor::new("a,b\n1,2\n3,4\n"));
    reader.seek(Position::new(8, 3, 1)).unwrap();
    let error = reader.read::<Pair>().unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::Mismatch, Some(1)));
}

/// A file that is a pipe implements `Seek`, and fails.
struct Pipe(&'static [u8]);

impl Read for Pipe {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        self.0.read(space)
    }
}

impl Seek for Pipe {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::NotSeekable.into())
    }
}

#[test]
fn a_source_that_cannot_seek_ends_the_reading() {
    let mut reader = Reader::new(Pipe(b"n\n1\n2\n"));
    let error = reader.seek(Position::new(4, 3, 1)).unwrap_err();
    assert_eq!((error.io_error_kind(), error.is_fatal()), (Some(io::ErrorKind::NotSeekable), true));
    assert_eq!(reader.read::<u8>().unwrap(), None);
}
