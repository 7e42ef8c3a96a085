//! What `reencrypt` and `edit` share: their keys, and their rules for replacing a message.

use std::io::Write;
use std::path::Path;
use std::sync::OnceLock;

use saltpack::document::{Document, DocumentError, Report};
use saltpack::{ErrorKind, MessageInfo, SenderList};

use super::new_message::NewMessage;
use super::seal::require_recipient;
use crate::args::RewriteArgs;
use crate::diagnostics::{Failure, Outcome, notes};
use crate::files::{Batch, Content, Destination, Files, Input, Output, name_of};
use crate::keys::{Author, OpeningKeys, SecretKeyFile, public};
use crate::system;
use crate::terminal::turn;

pub struct Rewriter<'a> {
    keys: OpeningKeys,
    pub new: NewMessage<'a>,
    /// The author's keys, if only its own messages are accepted.
    own_keys: Option<SenderList>,
    is_in_place: bool,
    is_forced: bool,
    threads: usize,
    /// Whether the user could open the new messages. To find out may unlock a key, so it is done once.
    can_open_new: OnceLock<bool>,
}

impl<'a> Rewriter<'a> {
    pub fn load(args: &'a RewriteArgs, is_in_place: bool, files: &mut Files) -> Outcome<Self> {
        let has_passphrase = args.new_passphrase || args.new_passphrase_file.is_some();
        require_recipient(has_passphrase || !args.recipients.is_empty(), "--new-passphrase")?;
        let mut keys = OpeningKeys::load(&args.opening, files)?;
        let recipients = public::recipients(&args.recipients, files)?;
        // A trial on a sample would cost a PIN or a touch.
        let has_token = recipients.iter().any(|key| keys.tokens.contains(key));
        let author = load_author(args.from.as_deref(), args.sign, &mut keys, files)?;
        // A planted file must not become the user's own.
        let must_be_own = keys.senders.is_empty() && !args.any_sender;
        let own_keys = author.as_ref().filter(|_| must_be_own).map(Author::public_keys);
        let new = NewMessage::load(args, recipients, author, files)?;
        keys.ask_for_any_paper_key()?;
        Ok(Self {
            keys,
            new,
            own_keys: own_keys.map(SenderList::new),
            is_in_place,
            is_forced: args.force,
            threads: args.threads.count(),
            can_open_new: if has_token { true.into() } else { OnceLock::new() },
        })
    }

    /// Opens the file at `path`, and the one that will replace it.
    pub fn open_in_place(&self, path: &Path, files: &Files) -> Outcome<(Input, Output)> {
        // The output comes first, so that it notices any change after the input was opened.
        let output = Output::open(Destination::InPlace(path), Content::Public, files);
        let input = Batch::open(path)?;
        let output = output.map_err(Failure::already_named)?;
        if system::has_other_links(path) {
            let cause = "it has another hard link, which would keep the old message";
            self.refuse_unless_forced(cause, "remove its other names")?;
        }
        Ok((input, output))
    }

    pub fn decrypt(
        &self,
        document: Document<'_>,
        sink: impl Write + Send,
        name: Option<&str>,
    ) -> Outcome<Report> {
        let mut decryptor = self.keys.decryptor().threads(self.threads);
        if let Some(own_keys) = &self.own_keys {
            decryptor = decryptor.require_sender_list(own_keys);
        }
        // These errors mean something else here than for `decrypt`.
        let failure = match document.refuse_key_file().decrypt(&decryptor, sink) {
            Err(error) if self.own_keys.is_some() && error.kind() == ErrorKind::WrongSender => {
                Failure::new("the message is not from your key, and would become that key's own")
                    .hint("say whose messages to adopt with --sender KEY or --senders FILE, or add --any-sender")
            }
            Err(DocumentError::NotAlone(_)) if self.is_in_place => {
                Failure::new("it holds other text besides the message, so it is not replaced")
                    .hint("write the message alone elsewhere, with `saltpack reencrypt -o FILE`")
            }
            Err(DocumentError::KeyFile) => Failure::new("this is a key file, not a message")
                .hint("-k may be missing before it; to change its passphrase, run `saltpack passwd FILE`"),
            outcome => return self.keys.conclude(outcome, name),
        };
        Err(failure.in_file(name))
    }

    pub fn check_nothing_is_lost(&self, old: &MessageInfo) -> Outcome {
        if !self.is_in_place || self.is_forced {
            return Ok(());
        }
        // To find out may wait for this job's turn, which must not keep an earlier job waiting here.
        if self.can_open_new.get().is_none() {
            turn::wait();
        }
        if !self.can_open_new.get_or_init(|| self.new.can_be_opened(&self.keys.keychain)) {
            let cause = "none of your keys could open it afterwards";
            return self.refuse_unless_forced(cause, "add your own key with -r or -R");
        }
        if self.new.loses_post_quantum_secrecy(old) {
            let cause = "it would lose its post-quantum secrecy";
            return self.refuse_unless_forced(cause, "name only post-quantum keys");
        }
        if self.new.loses_proof(old) {
            let cause = "it would lose the proof of who sent it";
            return self.refuse_unless_forced(cause, "add --sign or --from KEY_FILE");
        }
        Ok(())
    }

    pub fn refuse_unless_forced(&self, cause: &str, remedy: &str) -> Outcome {
        if self.is_forced {
            return Ok(());
        }
        Err(Failure::new(format!("{cause}, so it is not replaced"))
            .hint(format!("{remedy}, or go ahead with --force")))
    }

    pub fn name_changes(&self, old: &MessageInfo, name: Option<&str>) {
        let was = self.keys.senders.describe(old);
        let is = match (self.new.signer(old), &self.new.author) {
            (Some(_), _) => "signed by you",
            (None, Some(_)) => "deniably from you",
            (None, None) => "anonymous",
        };
        let loss = if self.new.loses_post_quantum_secrecy(old) {
            ", with no post-quantum secrecy"
        } else {
            ""
        };
        notes::say_of(name, format_args!("was {was}; now {is}{loss}"));
    }
}

/// The key in `--from`, or with `--sign` alone the one in `-k`.
fn load_author(
    from: Option<&Path>,
    signs: bool,
    keys: &mut OpeningKeys,
    files: &mut Files,
) -> Outcome<Option<Author>> {
    let source = match (from, &keys.sources[..]) {
        (None, _) if !signs => return Ok(None),
        (None, [only]) => only,
        (None, _) => {
            let unclear = Failure::usage("--sign needs exactly one key file in -k")
                .hint("name the key to sign with in --from KEY_FILE; beside other keys, that in the environment is not used");
            return Err(keys.environment_failure.take().unwrap_or(unclear));
        }
        (Some(path), all) => match all.iter().find(|source| source.name == name_of(Some(path))) {
            Some(source) => source,
            None => {
                let source = SecretKeyFile::read(path, files)?;
                return Author::load(&source, &keys.passphrases).map(Some);
            }
        },
    };
    let author = Author::load_secret(source, &keys.passphrases)?;
    // A protected key that both opens and sends is then unlocked only once.
    keys.keychain.add_key(author.secret_key.clone().expect("it is from a file of secret keys"));
    Ok(Some(author))
}
