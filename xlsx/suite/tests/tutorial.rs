//! Runs the program of `docs/tutorial.md`, and checks that it prints what the page shows.
//!
//! The program writes files to the current folder. Changing that folder affects the whole process,
//! so this test is a binary of its own.

use std::sync::Mutex;

static PRINTED: Mutex<String> = Mutex::new(String::new());

mod program {
    // These two take the place of the standard macros, so that the test can see the output.
    macro_rules! print {
        ($($arguments:tt)*) => { crate::PRINTED.lock().unwrap().push_str(&format!($($arguments)*)) };
    }
    macro_rules! println {
        ($($arguments:tt)*) => { print!("{}\n", format!($($arguments)*)) };
    }

    include!(concat!(env!("OUT_DIR"), "/tutorial.rs"));

    pub fn run_every_step() -> Result<()> {
        main()?;
        read_orders()?;
        show_error()?;
        import_upload()?;
        export_workbook()?;
        stream_orders()
    }
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    let folder = tempfile::tempdir().unwrap();
    std::env::set_current_dir(&folder).unwrap();
    program::run_every_step().unwrap();

    let printed = PRINTED.lock().unwrap();
    let shown = include_str!(concat!(env!("OUT_DIR"), "/tutorial.txt"));
    assert!(*printed == shown, "the tutorial's program prints:\n{printed}");
}
