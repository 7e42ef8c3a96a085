use crate::backend;

/// Random bytes from the operating system.
pub fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    backend::fill_random(&mut bytes);
    bytes
}

/// Shuffles `items` uniformly at random.
///
/// # Panics
/// If there are 2³² items or more.
pub fn shuffle<T>(items: &mut [T]) {
    for last in 1..items.len() {
        let choices = u32::try_from(last + 1).expect("fewer than 2^32 items");
        items.swap(last, backend::random_below(choices) as usize);
    }
}
