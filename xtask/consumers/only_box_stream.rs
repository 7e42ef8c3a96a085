use std::io::{self, Write};

use saltpack_box_stream::{StreamKey, random_bytes};

fn main() -> io::Result<()> {
    let secret = random_bytes();
    let mut writer = StreamKey::from_bytes(&secret).writer(Vec::new());
    writer.write_all(b"hello")?;
    let stream = writer.finish()?;
    println!("{}", io::read_to_string(StreamKey::from_bytes(&secret).reader(&stream[..]))?);
    Ok(())
}
