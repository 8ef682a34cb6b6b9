//! Tests that need something from outside show as ignored where it is absent.

use std::env;

fn main() {
    println!("cargo::rustc-check-cfg=cfg(has_corpus, has_libreoffice, has_python)");
    println!("cargo::rerun-if-env-changed=CSVPP_CORPUS");
    println!("cargo::rerun-if-env-changed=PATH");
    if env::var_os("CSVPP_CORPUS").is_some() {
        println!("cargo::rustc-cfg=has_corpus");
    }
    let path = env::var_os("PATH").unwrap_or_default();
    for (program, flag) in [("soffice", "has_libreoffice"), ("python3", "has_python")] {
        if env::split_paths(&path).any(|folder| folder.join(program).is_file()) {
            println!("cargo::rustc-cfg={flag}");
        }
    }
}
