//! BaseX as the specification words it, in big integers.

use num_bigint::BigUint;

/// An alphabet and a block size.
#[derive(Debug, Clone)]
pub struct Model {
    /// The symbols, from zero upwards.
    pub alphabet: Vec<char>,
    /// The bytes in a whole block.
    pub block_bytes: usize,
}

impl Model {
    /// A model of that encoding.
    pub fn new(alphabet: Vec<char>, block_bytes: usize) -> Self {
        Self { alphabet, block_bytes }
    }

    /// Saltpack's encoding.
    pub fn base62() -> Self {
        Self::new(('0'..='9').chain('A'..='Z').chain('a'..='z').collect(), 32)
    }

    /// The smallest `C` for which `256^bytes <= base^C`.
    pub fn chars_for(&self, bytes: usize) -> usize {
        let bound = BigUint::from(1u8) << (8 * bytes);
        let powers =
            std::iter::successors(Some(BigUint::from(1u8)), |p| Some(p * self.alphabet.len()));
        powers.take_while(|power| *power < bound).count()
    }

    /// The text of `bytes`.
    pub fn encode(&self, bytes: &[u8]) -> String {
        let mut text = String::new();
        for block in bytes.chunks(self.block_bytes) {
            let mut number = BigUint::from_bytes_be(block);
            let mut symbols = Vec::new();
            for _ in 0..self.chars_for(block.len()) {
                let digit = usize::try_from(&number % self.alphabet.len()).unwrap();
                symbols.push(self.alphabet[digit]);
                number /= self.alphabet.len();
            }
            text.extend(symbols.iter().rev());
        }
        text
    }

    /// The bytes of `text`, or `None` if it is illegal.
    pub fn decode(&self, text: &str) -> Option<Vec<u8>> {
        let symbols: Vec<char> = text.chars().collect();
        let mut bytes = Vec::new();
        for block in symbols.chunks(self.chars_for(self.block_bytes)) {
            let capacity = BigUint::from(self.alphabet.len()).pow(block.len() as u32);
            let len = ((capacity.bits() as usize - 1) / 8).min(self.block_bytes);
            let mut number = BigUint::ZERO;
            for symbol in block {
                number = number * self.alphabet.len()
                    + self.alphabet.iter().position(|s| s == symbol)?;
            }
            if self.chars_for(len) != block.len() || number.bits() as usize > 8 * len {
                return None;
            }
            let mut little_endian = number.to_bytes_le();
            little_endian.resize(len, 0);
            bytes.extend(little_endian.iter().rev());
        }
        Some(bytes)
    }
}
