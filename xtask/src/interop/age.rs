//! Post-quantum keys pass between the real age and our library.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use saltpack::keys::{KeyFile, parse_recipient};
use saltpack::{Decryptor, Signcryptor, XWingSecretKey};

use super::install::install_age;
use crate::shell::run;

pub fn check() -> Result<()> {
    let programs = install_age()?;
    let folder = tempfile::tempdir()?;
    let age = |program: &str, arguments: &str| {
        run(Command::new(programs.join(program)).args(arguments.split(' ')).current_dir(&folder))
    };

    age("age-keygen", "-pq -o theirs")?;
    let recipient = parse_recipient(&age("age-keygen", "-y theirs")?)?;
    let message = Signcryptor::new([recipient]).to_vec("hello")?;
    let keys = KeyFile::open(folder.path().join("theirs"))?.secret_keys(None)?;
    ensure!(Decryptor::new(keys).to_vec(message)?.0 == b"hello", "age's key gives another text");

    let key = XWingSecretKey::generate();
    let file = KeyFile::of(&key);
    fs::write(folder.path().join("ours"), file.expose_secret())?;
    fs::write(folder.path().join("text"), "hello")?;
    age("age", &format!("-r {} -o message text", key.public().to_bech32()))?;
    ensure!(age("age", "-d -i ours message")? == "hello", "our key gives another text in age");
    println!("post-quantum keys from age work here, and ours work in age");
    Ok(())
}
