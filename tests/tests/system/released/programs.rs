//! The release's SDK programs and scenarios are run as they were written, so that a change to the product
//! cannot be hidden by a change to them. `clients/run` and the simulator's tests run them.

use std::{fs, path::Path};

use reparo_primitives::Hash32;

use super::fixture;

#[test]
fn they_are_unchanged() {
    let sums = fs::read_to_string(fixture("programs.b2sum")).unwrap();
    for (sum, file) in sums.lines().map(|line| line.split_once("  ").unwrap()) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file);
        let found = Hash32::of(&fs::read(path).unwrap()).to_string();
        assert_eq!(found, sum, "{file} stands for users' programs; leave it, and add a new file beside it");
    }
}
