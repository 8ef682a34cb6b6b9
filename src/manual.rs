//! The manual. If you are new to the crate, start with the [tutorial].
//!
//! After that, read about [the format](mod@format) and how Rust [types] are written, or go to your job:
//! [importing] an upload, exporting for [spreadsheets], or [moving from `csv`](from_csv).
//!
//! These are the pages of the `docs` folder, and their code runs as tests.

macro_rules! pages {
    ($($(#[$attribute:meta])* $name:ident $path:literal)*) => {$(
        $(#[$attribute])*
        #[doc = include_str!($path)]
        ///
        // The pages link to each other's files, which are modules here.
        #[doc = r#"<script>
            for (const link of document.querySelectorAll('.docblock a[href*=".md"]')) {
                const [page, anchor] = link.getAttribute("href").split(".md");
                link.href = `../${page.replaceAll("-", "_")}/index.html${anchor}`;
            }
        </script>"#]
        pub mod $name {}
    )*};
}

pages! {
    // The tutorial's blocks make one program, which needs the workbook crate.
    // `xlsx/suite/tests/tutorial.rs` runs it.
    #[cfg(not(doctest))]
    tutorial "../docs/tutorial.md"
    format "../docs/format.md"
    types "../docs/types.md"
    importing "../docs/importing.md"
    spreadsheets "../docs/spreadsheets.md"
    settings "../docs/settings.md"
    limits "../docs/limits.md"
    from_csv "../docs/from-csv.md"
    conformance "../docs/conformance.md"
    cli "../docs/cli.md"
    spark_and_duckdb "../docs/spark-and-duckdb.md"
    performance "../docs/performance.md"
    architecture "../docs/architecture.md"
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
