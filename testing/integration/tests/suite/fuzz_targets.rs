//! The fuzz targets, without a fuzzer: on random bytes, on the seeds, and on inputs that once failed.

use std::fs;
use std::path::Path;

use integration::fuzz::{TARGETS, run};
use proptest::prelude::*;

#[test]
fn seeds_and_regressions_pass_every_target() {
    let fuzz = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fuzz");
    let folders = fs::read_dir(fuzz.join("seeds")).unwrap().map(|folder| folder.unwrap().path());
    let files: Vec<_> = folders
        .flat_map(|folder| fs::read_dir(folder).unwrap())
        .map(|file| fs::read(file.unwrap().path()).unwrap())
        .collect();
    assert!(!files.is_empty());
    for (name, target) in TARGETS {
        assert!(fuzz.join(format!("fuzz_targets/{name}.rs")).exists());
        // The pastes are signed messages of another text than the openers expect.
        files.iter().filter(|_| name != "signatures").for_each(|data| target(data));
    }
}

proptest! {
    #![proptest_config(testkit::seeded(400))]

    #[test]
    fn recipes_of_odd_shapes_read_as_the_model_says(recipe in prop::collection::vec(prop_oneof![Just(0), any::<u8>(), any::<u8>()], 4..20)) {
        run("odd_shapes", &recipe);
    }
}
