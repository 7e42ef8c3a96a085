//! Encrypts a file to a public key that is kept as text, and decrypts it with a key file.

use std::fs::{self, File};

use saltpack::keys::KeyFile;
use saltpack::{Decryptor, Encryptor, Error, PublicKey, SigningSecretKey};

fn main() -> Result<(), Error> {
    let folder = tempfile::tempdir()?;
    let path = |name| folder.path().join(name);
    fs::write(path("report.txt"), "All is well.")?;

    // Bob makes a key once, and gives out its `kex1…` form.
    let key = SigningSecretKey::generate();
    KeyFile::of(&key).save(path("bob.key"))?;
    fs::write(path("bob.pub"), key.public().to_bech32())?;

    // Anyone can encrypt to that.
    let bob: PublicKey = fs::read_to_string(path("bob.pub"))?.parse()?;
    let report = File::open(path("report.txt"))?;
    let encrypted = File::create(path("report.saltpack"))?;
    Encryptor::new([bob]).copy(report, encrypted)?;

    // Bob decrypts it.
    let decryptor = Decryptor::new(KeyFile::open(path("bob.key"))?.secret_keys(None)?);
    let (text, info) = decryptor.to_vec(fs::read(path("report.saltpack"))?)?;
    assert_eq!(text, b"All is well.");
    println!("opened a message whose sender is {}", info.sender());
    Ok(())
}
