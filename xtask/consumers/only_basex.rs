fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = basex::BASE62.encode(b"hello")?;
    println!("{}", String::from_utf8(basex::BASE62.decode(text)?)?);
    Ok(())
}
