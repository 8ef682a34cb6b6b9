//! Positions that a reader cannot go to.

use std::io::Cursor;

use serde_csvpp::encoding_rs::ISO_2022_JP;
use serde_csvpp::{Position, ReaderBuilder};

use super::table::{Outcome, Table, plain, shown};

fn read_from(builder: ReaderBuilder, position: Position) -> Outcome {
    let mut reader = builder.from_reader(Cursor::new("n\n10\n20\n"));
    shown(reader.seek(position).and_then(|()| reader.read::<u8>()))
}

pub fn rows(t: &mut Table) {
    let (stale, right) = (Position::new(4, 3, 1), Position::new(5, 3, 1));
    t.row("take the position from a reader", read_from(plain(), stale))
        .gives(read_from(plain(), right), &Some(20));
    t.row("save the file as UTF-8", read_from(plain().encoding(ISO_2022_JP), right))
        .gives(read_from(plain(), right), &Some(20));
}
