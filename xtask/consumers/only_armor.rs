use saltpack_armor::{Armor, Dearmor, MessageType};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mail = format!("> {}", Armor::new(MessageType::Signed).encode(b"hello"));
    println!("{}", String::from_utf8(Dearmor::forgiving().decode(mail)?.1)?);
    Ok(())
}
