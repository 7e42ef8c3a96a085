/// A MessagePack value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    Nil,
    Bool(bool),
    Small(u8),
    Bin(Vec<u8>),
    Str(&'static str),
    List(Vec<Value>),
    /// Bytes that are written as they are.
    Raw(Vec<u8>),
}

impl Value {
    pub fn bin(bytes: impl AsRef<[u8]>) -> Self {
        Self::Bin(bytes.as_ref().to_vec())
    }

    /// The shortest encoding.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.encode(false)
    }

    /// The longest encoding of each length and number.
    pub fn to_wide_bytes(&self) -> Vec<u8> {
        self.encode(true)
    }

    fn encode(&self, is_wide: bool) -> Vec<u8> {
        let wide = |marker: u8, len: usize| [&[marker][..], &(len as u32).to_be_bytes()].concat();
        let medium = |marker: u8, len: usize| [&[marker][..], &(len as u16).to_be_bytes()].concat();
        let (start, rest) = match self {
            Self::Nil => (vec![0xc0], Vec::new()),
            Self::Bool(value) => (vec![0xc2 + u8::from(*value)], Vec::new()),
            Self::Small(number) if is_wide => {
                (vec![0xcf], u64::from(*number).to_be_bytes().to_vec())
            }
            Self::Small(number) => (vec![*number], Vec::new()),
            Self::Bin(bytes) if is_wide || bytes.len() > 0xffff => {
                (wide(0xc6, bytes.len()), bytes.clone())
            }
            Self::Bin(bytes) if bytes.len() > 0xff => (medium(0xc5, bytes.len()), bytes.clone()),
            Self::Bin(bytes) => (vec![0xc4, bytes.len() as u8], bytes.clone()),
            Self::Str(text) if is_wide => (wide(0xdb, text.len()), text.as_bytes().to_vec()),
            Self::Str(text) => (vec![0xa0 + text.len() as u8], text.as_bytes().to_vec()),
            Self::Raw(bytes) => (Vec::new(), bytes.clone()),
            Self::List(items) => {
                let start = match items.len() {
                    len if is_wide || len > 0xffff => wide(0xdd, len),
                    len @ 16.. => medium(0xdc, len),
                    len => vec![0x90 + len as u8],
                };
                (start, items.iter().map(|item| item.encode(is_wide)).collect::<Vec<_>>().concat())
            }
        };
        [start, rest].concat()
    }

    /// The same with every `bin` written as a `str`.
    pub fn with_str_for_bin(&self) -> Self {
        match self {
            Self::List(items) => Self::List(items.iter().map(Self::with_str_for_bin).collect()),
            Self::Bin(bytes) if bytes.len() < 32 => {
                Self::Raw([&[0xa0 + bytes.len() as u8], &bytes[..]].concat())
            }
            Self::Bin(_) => {
                let mut encoded = self.to_bytes();
                encoded[0] += 0xd9 - 0xc4;
                Self::Raw(encoded)
            }
            other => other.clone(),
        }
    }

    /// # Panics
    /// If it is no list.
    pub fn items(&mut self) -> &mut Vec<Self> {
        let Self::List(items) = self else { panic!("{self:?} is no list") };
        items
    }

    /// # Panics
    /// If it is no `bin`.
    pub fn bytes(&mut self) -> &mut Vec<u8> {
        let Self::Bin(bytes) = self else { panic!("{self:?} is no bin") };
        bytes
    }

    /// Lists inside each other, `depth` of them.
    pub fn nested(depth: usize) -> Self {
        Self::Raw([vec![0x91; depth - 1], vec![0x90]].concat())
    }
}
