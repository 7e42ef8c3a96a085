//! Checks all that an entry states, through each driver.

use anyhow::{Context, Result, ensure};
use integration::data::Vector;
use integration::{Driver, Reading, Sample, Wire, Writing, class_of};

pub fn check(vector: &Vector) -> Result<()> {
    let is_binary = saltpack::format::is_binary(&vector.bytes) == Some(true);
    let has_header = vector.bytes.windows(8).any(|word| word == b"SALTPACK");
    ensure!(
        !vector.entry.is_ok() || vector.entry.is_armored() == (has_header && !is_binary),
        "the file is not what its ending says"
    );
    for driver in Driver::ALL {
        for piece in [usize::MAX, 1] {
            let place =
                || format!("{driver:?}, {}", if piece == 1 { "byte by byte" } else { "at once" });
            check_reading(vector, driver, piece).with_context(place)?;
            check_writing(vector, driver, piece).with_context(place)?;
        }
    }
    Ok(())
}

fn check_reading(Vector { entry, bytes }: &Vector, driver: Driver, piece: usize) -> Result<()> {
    let signed_data = entry.signed_data();
    let how = Reading { piece, ..Reading::new(entry.format, &entry.keys, driver, &signed_data) };
    match integration::read(&how, &mut Wire::new(&bytes[..]).in_pieces(piece)) {
        (text, Ok(sender)) => entry.check_success(&text, Some(&sender)),
        (released, Err(error)) => {
            let class = class_of(&error);
            ensure!(
                entry.expect.iter().any(|expected| expected == class),
                "it is {class} ({error}), but should be {}",
                entry.expect.join(" or ")
            );
            entry.check_release(&released)
        }
    }
}

fn check_writing(Vector { entry, bytes }: &Vector, driver: Driver, piece: usize) -> Result<()> {
    let Some(inputs) = entry.writer.clone() else { return Ok(()) };
    let sample = Sample { format: entry.format, inputs, keys: entry.keys.clone() };
    let how = Writing { piece, is_armored: entry.is_armored(), ..Writing::new(driver) };
    let mut sink = Wire::empty();
    integration::write(
        &sample,
        &how,
        &testkit::pattern(entry.plaintext_len().unwrap_or(0)),
        &mut sink,
    )?;
    ensure!(sink.bytes == *bytes, "the writer's bytes differ from the known answer");
    Ok(())
}
