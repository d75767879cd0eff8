//! Writes the C header into `OUT_DIR`. A test compares it with the committed `include/tourcut.h`.

use std::path::Path;
use std::{env, fs};

use cbindgen::{Builder, Config, DocumentationStyle, Language, Style};

fn main() {
    println!("cargo::rerun-if-changed=src/ffi");
    let variable = |name: &str| env::var(name).expect("cargo sets this variable");
    let [major, minor, patch] = ["MAJOR", "MINOR", "PATCH"]
        .map(|part| variable(&format!("CARGO_PKG_VERSION_{part}")).parse::<u32>().expect("a version is numbers"));
    let number = major * 1_000_000 + minor * 1000 + patch;
    println!("cargo::rustc-env=TOURCUT_VERSION_NUMBER={number}");

    let mut config = Config {
        language: Language::C,
        style: Style::Both,
        cpp_compat: true,
        line_length: 120,
        documentation_style: DocumentationStyle::Doxy,
        no_includes: true,
        sys_includes: vec!["stdint.h".into()],
        include_guard: Some("TOURCUT_H".into()),
        header: Some(fs::read_to_string("src/ffi/preface.txt").expect("the preface is there").trim_end().into()),
        after_includes: Some(format!(
            "\n/**\n * This header's version, as major * 1000000 + minor * 1000 + patch.\n */\n\
             #define TOURCUT_VERSION_NUMBER {number}"
        )),
        ..Config::default()
    };
    let names = [("SolverHandle", "solver"), ("TokenHandle", "token"), ("ProgressView", "progress")];
    for (rust, c) in names.into_iter().chain([("ProgressCallback", "progress_callback")]) {
        config.export.rename.insert(rust.into(), format!("tourcut_{c}"));
    }
    let header = Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate().expect("src/ffi parses");
    header.write_to_file(Path::new(&variable("OUT_DIR")).join("tourcut.h"));
}
