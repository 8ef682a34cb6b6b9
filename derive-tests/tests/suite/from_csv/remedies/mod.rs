//! An error advises only what gives the right value, or nothing.
//!
//! Each row provokes an error and follows every way out that its remedy names. A remedy in the
//! library's source that no row has produced fails the test.

mod detecting;
mod headers;
mod records;
mod seeking;
mod settings;
mod source;
mod table;
mod types;
mod values;
mod writing;

#[test]
fn every_remedy_gives_the_right_value() {
    let mut table = table::Table::default();
    for rows in [
        records::rows,
        values::rows,
        detecting::rows,
        headers::rows,
        writing::rows,
        settings::rows,
        seeking::rows,
        types::rows,
    ] {
        rows(&mut table);
    }
    let mut faults = table.faults;
    faults.extend(source::without_row(&table.remedies));
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}
