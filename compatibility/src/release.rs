//! The matrix for one release. As a crate of its own, it is built once and for all.

mod library;

pub fn cells() -> Vec<matrix::Cell> {
    matrix::all_cells::<library::Library>()
}
