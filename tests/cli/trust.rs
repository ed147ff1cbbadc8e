//! The trusted crates stand on nothing that searches.

use std::collections::BTreeSet;
use std::process::Command;

use crate::{REPOSITORY, Ran};

const TRUSTED: [&str; 5] = ["logic", "model", "certificate", "report", "validator"];

/// The packages that building one of ours builds, itself included.
fn dependencies(name: &str) -> BTreeSet<String> {
    let mut tree = Command::new(env!("CARGO"));
    tree.args("tree --offline --locked --edges normal,build --prefix none --package".split(' '));
    let ran =
        Ran::from(tree.arg(format!("certl-{name}")).current_dir(REPOSITORY).output().unwrap());
    ran.expect(0, "").out.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

fn is_untrusted(package: &str) -> bool {
    match package.strip_prefix("certl") {
        Some(rest) => !TRUSTED.contains(&rest.trim_start_matches('-')),
        None => {
            package == "egg" || ["oxidd", "bdd", "cudd"].iter().any(|part| package.contains(part))
        }
    }
}

#[test]
fn no_trusted_crate_depends_on_an_engine_egg_or_a_bdd_library() {
    for name in TRUSTED {
        let untrusted: Vec<String> =
            dependencies(name).into_iter().filter(|p| is_untrusted(p)).collect();
        assert!(untrusted.is_empty(), "{name} depends on {untrusted:?}");
    }
}

#[test]
fn the_same_search_finds_all_three_below_the_rewriter() {
    let found = dependencies("rewriter");
    for package in ["certl-checker", "egg", "oxidd-core"] {
        assert!(found.contains(package) && is_untrusted(package), "{package}");
    }
}

#[test]
fn each_trusted_crate_forbids_unsafe_code() {
    for name in TRUSTED {
        let root = std::fs::read_to_string(format!("{REPOSITORY}/{name}/src/lib.rs")).unwrap();
        assert!(root.lines().any(|line| line == "#![forbid(unsafe_code)]"), "{name}");
    }
}
