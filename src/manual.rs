//! The pages of the `docs` folder. Their code runs as doctests.

macro_rules! pages {
    ($($name:ident $path:literal)*) => {$(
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
    format "../docs/format.md"
    types "../docs/types.md"
    importing "../docs/importing.md"
    spreadsheets "../docs/spreadsheets.md"
    settings "../docs/settings.md"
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
