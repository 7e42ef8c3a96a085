//! The recipients, sender and mode of what `reencrypt` and `edit` write.

use saltpack::keys::Keychain;
use saltpack::stream::SealMode;
use saltpack::{
    Decryptor, Encryptor, Inspector, MessageInfo, PublicKey, Sealing, Sender, Signcryptor, Writer,
};

use crate::args::{ArmorArgs, RewriteArgs};
use crate::diagnostics::{Failure, Outcome};
use crate::files::{Files, Output};
use crate::keys::{Author, passphrases, public};

pub struct NewMessage<'a> {
    /// It converts the recipients' keys once for all the files.
    encryptor: Encryptor<'static>,
    /// With any passphrase, whose hash is run once for all the files.
    signcryptor: Signcryptor<'static>,
    has_passphrase: bool,
    has_post_quantum_keys: bool,
    has_other_keys: bool,
    /// An empty message to the same recipients.
    sample: Vec<u8>,
    pub author: Option<Author>,
    always_signs: bool,
    armor: &'a ArmorArgs,
}

impl<'a> NewMessage<'a> {
    pub fn load(
        args: &'a RewriteArgs,
        recipients: Vec<PublicKey>,
        author: Option<Author>,
        files: &mut Files,
    ) -> Outcome<Self> {
        let has_post_quantum_keys = public::has_post_quantum(&recipients);
        let mut signcryptor = Signcryptor::new(&recipients);
        // It never comes from the flags of the old passphrase, so that one is not kept by accident.
        let path = args.new_passphrase_file.as_deref();
        let given = passphrases::read(path, "the new passphrase file", files)?;
        let has_passphrase = args.new_passphrase || given.is_some();
        if has_passphrase {
            let new = passphrases::given_or_new(given, "the message", "--new-passphrase-file")?;
            signcryptor = signcryptor.passphrase(&new)?;
        }
        Ok(Self {
            has_passphrase,
            has_post_quantum_keys,
            has_other_keys: !has_post_quantum_keys && !recipients.is_empty(),
            sample: signcryptor.to_vec(b"")?,
            encryptor: Encryptor::new(recipients),
            signcryptor,
            author,
            always_signs: args.sign,
            armor: &args.armor,
        })
    }

    /// The number of distinct recipients.
    pub fn recipients(&self) -> usize {
        Inspector::new().inspect(&self.sample[..]).expect("we wrote it").recipients()
    }

    pub fn can_be_opened(&self, keychain: &Keychain<'_>) -> bool {
        let own_key = self.author.iter().flat_map(|author| &author.secret_key);
        let decryptor = Decryptor::new(own_key).key_source(keychain);
        self.has_passphrase || decryptor.to_vec(&self.sample).is_ok()
    }

    /// The author, if it signs the message that replaces `old`.
    pub fn signer(&self, old: &MessageInfo) -> Option<&Author> {
        let was_signed = matches!(old.sender(), Sender::Signed(_));
        self.author.as_ref().filter(|_| self.always_signs || was_signed)
    }

    pub fn loses_proof(&self, old: &MessageInfo) -> bool {
        matches!(old.sender(), Sender::Signed(_) | Sender::Deniable(_)) && self.author.is_none()
    }

    pub fn loses_post_quantum_secrecy(&self, old: &MessageInfo) -> bool {
        old.post_quantum_recipients() > 0 && self.has_other_keys
    }

    /// Signcryption is used only to sign, or where a recipient needs it.
    pub fn writer(&self, old: &MessageInfo, output: Output) -> Outcome<Writer<'static, Output>> {
        if let Some(author) = self.signer(old) {
            return self.start(
                self.signcryptor.clone().sender(author.signer.clone()?),
                old,
                output,
            );
        }
        match (&self.author, self.has_passphrase || self.has_post_quantum_keys) {
            (None, true) => self.start(self.signcryptor.clone(), old, output),
            (None, false) => self.start(self.encryptor.clone(), old, output),
            (Some(author), false) => {
                let sender = author.deniable_sender.clone()?;
                self.start(self.encryptor.clone().sender(sender), old, output)
            }
            (Some(_), true) => Err(Failure::new(
                "the old message is not signed, and one to a passphrase or a post-quantum key cannot have a deniable sender",
            )
            .hint("add --sign to sign the new message, or leave --from out to stay anonymous")),
        }
    }

    fn start(
        &self,
        builder: Sealing<impl SealMode<'static>>,
        old: &MessageInfo,
        output: Output,
    ) -> Outcome<Writer<'static, Output>> {
        let mut builder = builder.armor(old.is_armored()).whole_chunks();
        if let Some(brand) = old.brand() {
            builder = builder.brand(brand);
        }
        if !old.is_armored() && !self.armor.is_armored() {
            output.check_takes_binary()?;
        }
        Ok(self.armor.apply(builder).writer(output)?)
    }
}
