//! `age-crate-peer COUNT LEN` prints the seconds that it takes to encrypt so many messages to one key.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [count, len] = &arguments[..] else { return Err("usage: COUNT LEN".into()) };
    let count: usize = count.parse()?;
    let text = vec![7; len.parse()?];
    #[expect(deprecated, reason = "ours encrypts to an X25519 key too")]
    let recipient = age::x25519::Identity::generate().to_public();

    let start = Instant::now();
    for _ in 0..count {
        black_box(age::encrypt(&recipient, &text)?);
    }
    println!("{}", start.elapsed().as_secs_f64());
    Ok(())
}
