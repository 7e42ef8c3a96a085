//! The recipients, sender and mode of what `reencrypt` writes.

use saltpack::keys::{Keychain, Passphrase, SecretKey};
use saltpack::stream::SealMode;
use saltpack::{
    Decryptor, Encryptor, MessageInfo, PublicKey, Sealing, Sender, Signcryptor, Writer,
};

use super::seal;
use crate::args::Reencrypt;
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::key_loader::{Author, SecretKeyFile};
use crate::output::Output;
use crate::passphrases::{self, Passphrases};
use crate::public_keys;

pub struct NewMessage<'a> {
    args: &'a Reencrypt,
    /// It converts the recipients' keys once for all the files.
    encryptor: Encryptor<'static>,
    /// With any passphrase, whose hash is run once for all the files.
    signcryptor: Signcryptor<'static>,
    has_passphrase: bool,
    has_post_quantum_keys: bool,
    has_other_keys: bool,
    author: Option<Author>,
}

impl<'a> NewMessage<'a> {
    pub fn check_usage(args: &Reencrypt) -> Outcome {
        let has_passphrase = args.new_passphrase || args.new_passphrase_file.is_some();
        seal::require_recipient(has_passphrase || !args.recipients.is_empty(), "--new-passphrase")
    }

    pub fn load(
        args: &'a Reencrypt,
        passphrases: &Passphrases,
        files: &mut Files,
    ) -> Outcome<Self> {
        let recipients = public_keys::recipients(&args.recipients, files)?;
        let author = match &args.from {
            Some(path) => Some(SecretKeyFile::read(path, files)?.author(passphrases)?),
            None => None,
        };
        let has_post_quantum_keys = public_keys::has_post_quantum(&recipients);
        let has_other_keys = !has_post_quantum_keys && !recipients.is_empty();
        let mut signcryptor = Signcryptor::new(&recipients);
        let passphrase = new_passphrase(args, files)?;
        if let Some(passphrase) = &passphrase {
            signcryptor = signcryptor.passphrase(passphrase)?;
        }
        let has_passphrase = passphrase.is_some();
        let encryptor = Encryptor::new(recipients);
        Ok(Self {
            args,
            encryptor,
            signcryptor,
            has_passphrase,
            has_post_quantum_keys,
            has_other_keys,
            author,
        })
    }

    pub fn secret_key(&self) -> Option<&SecretKey> {
        self.author.as_ref()?.secret_key()
    }

    /// The keys by which an old message may name the new sender.
    pub fn own_keys(&self) -> Vec<PublicKey> {
        self.author.as_ref().map_or(Vec::new(), Author::public_keys)
    }

    /// Tries the user's keys on an empty message to the same recipients.
    pub fn can_be_opened(&self, keychain: &Keychain<'_>) -> bool {
        if self.has_passphrase {
            return true;
        }
        let decryptor = Decryptor::new(self.secret_key()).key_source(keychain);
        let trial = self.signcryptor.to_vec(b"");
        trial.is_ok_and(|message| decryptor.to_vec(message).is_ok())
    }

    /// Signcryption is used only where a recipient needs it, or for a named sender who signs.
    fn is_signcrypted(&self, old: &MessageInfo) -> bool {
        self.has_passphrase
            || self.has_post_quantum_keys
            || (self.author.is_some() && self.should_sign(old))
    }

    fn should_sign(&self, old: &MessageInfo) -> bool {
        self.args.sign || matches!(old.sender(), Sender::Signed(_))
    }

    pub fn loses_proof(&self, old: &MessageInfo) -> bool {
        matches!(old.sender(), Sender::Signed(_) | Sender::Deniable(_)) && self.author.is_none()
    }

    pub fn loses_post_quantum_secrecy(&self, old: &MessageInfo) -> bool {
        old.post_quantum_recipients() > 0 && self.has_other_keys
    }

    /// Whom the readers of the message that replaces `old` will see.
    pub fn sender(&self, old: &MessageInfo) -> Sender {
        let Some(author) = &self.author else { return Sender::Anonymous };
        match (author.signer(), author.deniable_sender()) {
            (Ok(signer), _) if self.is_signcrypted(old) => {
                Sender::Signed(signer.signing_public_key())
            }
            (_, Ok(key)) => Sender::Deniable(key.public()),
            _ => Sender::Anonymous,
        }
    }

    pub fn writer(&self, old: &MessageInfo, output: Output) -> Outcome<Writer<'_, Output>> {
        if self.is_signcrypted(old) && self.author.is_some() && !self.should_sign(old) {
            return Err(Failure::new(
                "the old message is not signed, and one to a passphrase or a post-quantum key cannot have a deniable sender",
            )
            .hint("add --sign to sign the new message, or leave --from out to stay anonymous"));
        }
        if self.is_signcrypted(old) {
            let mut builder: Signcryptor<'_> = self.signcryptor.clone();
            if let Some(author) = &self.author {
                builder = builder.sender(author.signer()?);
            }
            return self.keep_armor(builder, old, output);
        }
        let mut builder: Encryptor<'_> = self.encryptor.clone();
        if let Some(author) = &self.author {
            builder = builder.sender(author.deniable_sender()?);
        }
        self.keep_armor(builder, old, output)
    }

    fn keep_armor<'k, M: SealMode<'k>>(
        &self,
        builder: Sealing<M>,
        old: &MessageInfo,
        output: Output,
    ) -> Outcome<Writer<'k, Output>> {
        let mut builder = builder.armor(old.is_armored());
        if let Some(brand) = old.brand() {
            builder = builder.brand(brand);
        }
        if !old.is_armored() && !self.args.armor.is_armored() {
            output.check_takes_binary()?;
        }
        Ok(seal::with_armor(builder, &self.args.armor).writer(output)?)
    }
}

/// It never comes from the flags of the old passphrase, so that one is not kept by accident.
fn new_passphrase(args: &Reencrypt, files: &mut Files) -> Result<Option<Passphrase>, Failure> {
    if let Some(path) = &args.new_passphrase_file {
        return passphrases::read(path, "the new passphrase file", files).map(Some);
    }
    if args.new_passphrase {
        return passphrases::ask_twice("the message", "--new-passphrase-file").map(Some);
    }
    Ok(None)
}
