//! What an input is, when it is not a message.

use std::fmt;

use memchr::memmem;

/// What an input without readable armor turned out to be. `Display` also says what to do about it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Diagnosis {
    /// Text without an armor header.
    PlainText,
    /// The source of a web page.
    Html,
    /// A rich text file (RTF).
    RichText,
    /// A PDF file.
    Pdf,
    /// A file of Microsoft Word, or of another office program.
    Word,
    /// A zip archive.
    Zip,
    /// A file that gzip has compressed.
    Gzip,
    /// Binary data of no known kind.
    BinaryData,
    /// A saltpack message without armor.
    BinaryMessage,
    /// A saltpack message without armor, which was converted as if it were text.
    ConvertedBinaryMessage,
    /// A PGP message or key in PGP's armor.
    Pgp,
    /// A binary PGP message or key.
    BinaryPgp,
    /// A message of age.
    Age,
    /// A signature from `ssh-keygen -Y sign`.
    SshSignature,
    /// A signature or key of minisign or signify.
    Minisign,
    /// A signed statement of keys.pub.
    KeysPubStatement,
    /// A key that keys.pub has exported.
    KeysPubExport,
    /// A secret key.
    SecretKey,
}

impl Diagnosis {
    /// Recognises a kind of file that may have a message inside it, from the start of the `file`.
    pub fn of_container(file: &[u8]) -> Option<Self> {
        const OLD_OFFICE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
        if file.starts_with(b"{\\rtf") {
            Some(Self::RichText)
        } else if file.starts_with(b"%PDF-") {
            Some(Self::Pdf)
        } else if file.starts_with(b"\x1f\x8b") {
            Some(Self::Gzip)
        } else if file.starts_with(OLD_OFFICE) {
            Some(Self::Word)
        } else if file.starts_with(b"PK\x03\x04") || file.starts_with(b"PK\x05\x06") {
            // A zip archive does not compress the names of its files.
            let is_word = ["word/document.xml", "vnd.oasis.opendocument.text"]
                .iter()
                .any(|name| memmem::find(file, name.as_bytes()).is_some());
            Some(if is_word { Self::Word } else { Self::Zip })
        } else {
            None
        }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::PlainText => {
                "there is no saltpack message here: armor starts with words such as \"BEGIN SALTPACK\""
            }
            Self::Html => "this is HTML: copy the text as a browser shows it, not its source",
            Self::RichText => "this is a rich text file (RTF): save it as plain text",
            Self::Pdf => "this is a PDF file: open it, and copy the message into a plain text file",
            Self::Word => {
                "this is a Word or other office document: open it, and copy the message into a plain text file"
            }
            Self::Zip => "this is a zip archive, which is binary data and not a message: unzip it first",
            Self::Gzip => "this is a gzip file, not a message: decompress it first, with gunzip",
            Self::BinaryData => "this is binary data, but not a saltpack message",
            Self::BinaryMessage => "this is a binary message, which has no armor",
            Self::ConvertedBinaryMessage => {
                "this is a binary message that was converted as if it were text, as PowerShell's `>` does; \
                it cannot be mended, so write it again straight to a file, or as armor"
            }
            Self::Pgp => "this is a PGP message or key, not saltpack: open it with gpg",
            Self::BinaryPgp => "this is a binary PGP message or key, not saltpack: open it with gpg",
            Self::Age => "this is an age message, not saltpack: open it with age",
            Self::SshSignature => {
                "this is an SSH signature, not saltpack: check it with `ssh-keygen -Y verify`"
            }
            Self::Minisign => {
                "this is a signature or key of minisign or signify, not saltpack: check it with that program"
            }
            Self::KeysPubStatement => {
                "this is a keys.pub statement, not saltpack: check it with keys.pub"
            }
            Self::KeysPubExport => "this is a key that keys.pub has exported, not a message",
            Self::SecretKey => "this is a secret key, not a message",
        })
    }
}
