//! Finds the outside programs that some tests need, and takes the tutorial's program from its page.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn main() {
    find_programs();
    extract_tutorial();
}

/// Joins the tutorial's Rust blocks into one program, and its text blocks into that program's output.
fn extract_tutorial() {
    let path = "../../docs/tutorial.md";
    println!("cargo::rerun-if-changed={path}");
    let page = fs::read_to_string(path).expect("the tutorial is there").replace("\r\n", "\n");
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    for (language, file) in [("rust\n", "tutorial.rs"), ("text\n", "tutorial.txt")] {
        let blocks = page.split("```").skip(1).step_by(2);
        let joined: String = blocks.filter_map(|block| block.strip_prefix(language)).collect();
        fs::write(Path::new(&folder).join(file), joined).expect("OUT_DIR is writable");
    }
}

/// Tests that need a program from outside show as ignored where it is absent.
fn find_programs() {
    println!("cargo::rustc-check-cfg=cfg(has_libreoffice, has_gnumeric, has_openpyxl)");
    println!("cargo::rerun-if-env-changed=PATH");
    let path = env::var_os("PATH").unwrap_or_default();
    let all_named = |program| env::split_paths(&path).map(move |folder| folder.join(program));
    for (program, flag) in [("soffice", "has_libreoffice"), ("ssconvert", "has_gnumeric")] {
        if all_named(program).any(|file| file.is_file()) {
            println!("cargo::rustc-cfg={flag}");
        }
    }
    // The system's package is for the system's Python, which need not be the first on the path.
    let has_openpyxl = |python: &_| {
        let run = Command::new(python).args(["-c", "import openpyxl"]).output();
        run.is_ok_and(|run| run.status.success())
    };
    if let Some(python) = all_named("python3").find(has_openpyxl) {
        println!("cargo::rustc-cfg=has_openpyxl");
        println!("cargo::rustc-env=PYTHON_WITH_OPENPYXL={}", python.display());
    }
}
