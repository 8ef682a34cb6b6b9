//! Tests that need a program from outside show as ignored where it is absent.

use std::env;
use std::process::Command;

fn main() {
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
