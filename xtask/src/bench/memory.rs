//! The command's peak memory, by the number of threads.

use anyhow::Result;

use super::setup::{DECRYPT, ENCRYPT, Setup};

pub fn print(setup: &Setup) -> Result<()> {
    println!("| Peak MiB | A short message | One thread | Two | Eight |\n|---|--:|--:|--:|--:|");
    for (writing, reading, flag) in
        [("encrypt", "decrypt", ""), ("encrypt -a", "decrypt armor", " -a")]
    {
        let mut writer_row = format!("| {writing} |");
        let mut reader_row = format!("| {reading} |");
        for (input, threads) in [("short", 8), ("text", 1), ("text", 2), ("text", 8)] {
            let write =
                format!("{ENCRYPT}{flag} --threads {threads} {input} -o message --overwrite");
            writer_row += &format!(" {:.0} |", setup.peak_memory(&write)?);
            let read = format!("{DECRYPT} --threads {threads} message");
            reader_row += &format!(" {:.0} |", setup.peak_memory(&read)?);
            std::fs::remove_file(setup.path("message"))?;
        }
        println!("{writer_row}\n{reader_row}");
    }
    println!();
    Ok(())
}
