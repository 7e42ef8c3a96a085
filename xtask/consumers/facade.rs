use saltpack::keys::{Spelling, parse_recipient};
use saltpack::{Decryptor, Encryptor, SigningSecretKey};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let key = SigningSecretKey::generate();
    let recipient = parse_recipient(&Spelling::usual(key.public()))?;
    let message = Encryptor::new([recipient]).armor(true).to_vec("hello")?;
    println!("{}", String::from_utf8(Decryptor::new([&key]).to_vec(message)?.0)?);
    Ok(())
}
