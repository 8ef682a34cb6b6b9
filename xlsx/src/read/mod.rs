//! A workbook to records.
//!
//! `size` checks what the file would unpack to, and `workbook` has calamine open it. `cells` spells
//! a sheet's cells as text, and `table` lays them out as CSV. The library reads that, and `reader`
//! turns the places of its errors back into cells.

mod cells;
mod quirks;
mod reader;
mod size;
mod table;
mod workbook;

pub use cells::CellKind;
pub use reader::Reader;
pub use workbook::Workbook;
