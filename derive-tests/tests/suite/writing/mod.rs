//! The writer's own settings and calls.

mod copying;
mod delimiters;
mod dialects;
mod fast_paths;
mod grouped;
mod leaf_guards;
mod numbers;
mod renamed;
mod rows;
mod spread;
mod verify;

use serde_csvpp::{Result, Writer, WriterBuilder};

/// The text that `steps` write.
#[track_caller]
fn written(
    builder: &WriterBuilder,
    steps: impl FnOnce(&mut Writer<Vec<u8>>) -> Result<()>,
) -> String {
    let mut writer = builder.clone().from_writer(Vec::new());
    steps(&mut writer).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}
