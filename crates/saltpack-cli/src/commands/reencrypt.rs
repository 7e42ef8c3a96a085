//! Gives a message new recipients. Its plaintext only passes through memory.

use std::cell::{Cell, OnceCell};
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use saltpack::document::{Document, DocumentError, Report};
use saltpack::{Decryptor, Error, ErrorKind, MessageInfo, Sender, SenderList, Writer};

use super::new_message::NewMessage;
use crate::args::Reencrypt;
use crate::batch::{Batch, Inputs};
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::input::Input;
use crate::keychain::Keys;
use crate::output::{Content, Destination, Output};
use crate::passphrases::Passphrases;
use crate::senders::Senders;
use crate::{system, terminal, verdict};

pub fn reencrypt(args: &Reencrypt) -> Outcome {
    NewMessage::check_usage(args)?;
    let mut files = Files::default();
    let inputs = match args.io.output {
        Some(_) => Inputs::One(Input::open(&args.io, &mut files)?),
        None => Inputs::Each(Batch::new(&args.io, &args.more)?),
    };
    let senders = Senders::for_decrypting(&args.opening, &mut files)?;
    let passphrases = Passphrases::for_opening(&args.passphrases, &args.opening, &mut files)?;
    let mut keys = Keys::load(&args.opening, &passphrases, &mut files)?;
    let new = NewMessage::load(args, &passphrases, &mut files)?;
    // A protected key that both opens and sends is then unlocked only once.
    if let Some(key) = new.secret_key()
        && args.from.as_ref().is_some_and(|from| args.opening.key.contains(from))
    {
        keys.keychain.add_key(key.clone());
    }
    keys.ask_for_any_paper_key()?;

    // A planted file must not become the user's own. The decryptor checks this before it releases a byte.
    let must_be_own = args.from.is_some() && senders.is_empty() && !args.any_sender;
    let accepted = if must_be_own { SenderList::new(new.own_keys()) } else { senders.all.clone() };
    let decryptor = keys.decryptor(&accepted).threads(args.threads.count());
    let can_open_new = OnceCell::new();
    let job = Job { args, keys: &keys, senders, new, decryptor, must_be_own, can_open_new };
    match inputs {
        Inputs::One(input) => job
            .write_elsewhere(input, Output::open(args.io.destination(), Content::Public, &files)?),
        Inputs::Each(batch) => batch.run(|path| job.replace(path, &batch, &files)),
    }
}

struct Job<'a> {
    args: &'a Reencrypt,
    keys: &'a Keys<'a>,
    senders: Senders,
    new: NewMessage<'a>,
    decryptor: Decryptor<'a>,
    must_be_own: bool,
    /// Whether the user could open the new messages. To find out may unlock a key, so it is done once.
    can_open_new: OnceCell<bool>,
}

impl Job<'_> {
    fn write_elsewhere(&self, input: Input, output: Output) -> Outcome {
        let name = input.file_name();
        let document = input.into_document(&self.args.choice, self.args.strict);
        let (old, output) = self.convert(document, output, name.as_deref())?;
        output.commit()?;
        verdict::name_choice(&old, None);
        if old.surroundings().has_other_content() {
            terminal::note("the input has other content besides the message, which is left out");
        }
        self.name_changes(old.info(), name.as_deref());
        Ok(())
    }

    fn replace(&self, path: &Path, batch: &Batch<'_>, files: &Files) -> Outcome {
        let name = name_of(Some(path));
        // The output comes first, so that it notices any change after the input was opened.
        let output = Output::open(Destination::InPlace(path), Content::Public, files);
        let input = batch.open(path)?;
        let output = output.map_err(Failure::already_named)?;
        if !self.args.force && path.metadata().is_ok_and(|file| system::has_other_links(&file)) {
            return Err(not_replaced(
                "it has another hard link, which would keep the old message",
                "remove its other names",
            ));
        }
        // Whatever stands around the message would be lost.
        let document = input.into_document(&self.args.choice, true);
        let (old, output) = self.convert(document, output, Some(&name))?;
        output.commit().map_err(Failure::already_named)?;
        self.name_changes(old.info(), Some(&name));
        Ok(())
    }

    /// The new message gets its final packet only after all of the old one has been authenticated.
    fn convert(
        &self,
        document: Document<'_>,
        output: Output,
        name: Option<&str>,
    ) -> Outcome<(Report, Output)> {
        let sink = LateWriter::default();
        let output = Cell::new(Some(output));
        let refusal = Cell::new(None);
        let document = document.refuse_key_file().before_release(|old| {
            let output = output.take().expect("a document releases one message");
            match self.start(old, output) {
                Ok(writer) => sink.set(writer),
                Err(failure) => {
                    refusal.set(Some(failure));
                    return Err(Error::new(ErrorKind::InvalidInput, "the new message was refused"));
                }
            }
            Ok(())
        });
        let outcome = document.decrypt(&self.decryptor, &sink);
        if let Some(failure) = refusal.take().or(self.explain(outcome.as_ref().err())) {
            return Err(failure.in_file(name));
        }
        let old = self.keys.conclude(outcome, name)?;
        Ok((old, sink.into_writer().finish()?))
    }

    fn start(&self, old: &MessageInfo, output: Output) -> Outcome<Writer<'_, Output>> {
        if self.args.io.output.is_none() && !self.args.force {
            self.check_nothing_is_lost(old)?;
        }
        self.new.writer(old, output)
    }

    fn check_nothing_is_lost(&self, old: &MessageInfo) -> Outcome {
        if !self.can_open_new.get_or_init(|| self.new.can_be_opened(&self.keys.keychain)) {
            return Err(not_replaced(
                "none of your keys could open it afterwards",
                "add your own key with -r or -R",
            ));
        }
        if self.new.loses_post_quantum_secrecy(old) {
            return Err(not_replaced(
                "it would lose its post-quantum secrecy",
                "name only post-quantum keys",
            ));
        }
        if self.new.loses_proof(old) {
            return Err(not_replaced(
                "it would lose the proof of who sent it",
                "name a new sender with --from KEY_FILE",
            ));
        }
        Ok(())
    }

    /// Words the errors that mean something else here than for `decrypt`.
    fn explain(&self, error: Option<&DocumentError>) -> Option<Failure> {
        match error? {
            error if self.must_be_own && error.kind() == ErrorKind::WrongSender => Some(
                Failure::new("the message is not from the key in --from, and would become that key's own")
                    .hint("say whose messages to adopt with --sender KEY or --senders FILE, or add --any-sender"),
            ),
            DocumentError::NotAlone(_) if self.args.io.output.is_none() => Some(
                Failure::new("it holds other text besides the message, so it is not replaced")
                    .hint("write the new message elsewhere, with -o FILE"),
            ),
            DocumentError::KeyFile => Some(
                Failure::new("this is a key file, not a message")
                    .hint("-k may be missing before it; to change its passphrase, run `saltpack passwd FILE`"),
            ),
            _ => None,
        }
    }

    fn name_changes(&self, old: &MessageInfo, name: Option<&str>) {
        let was = self.senders.describe(old.sender());
        let proof = match old.sender() {
            Sender::Signed(_) | Sender::Deniable(_) => ", and that proof is gone",
            _ => "",
        };
        let is = self.senders.describe(&self.new.sender(old));
        verdict::say_of(
            name,
            format_args!("the old message was {was}{proof}; the new one is {is}"),
        );
        if self.new.loses_post_quantum_secrecy(old) {
            verdict::say_of(name, "the new message has no post-quantum secrecy");
        }
    }
}

fn not_replaced(cause: &str, remedy: &str) -> Failure {
    Failure::new(format!("{cause}, so it is not replaced"))
        .hint(format!("{remedy}, write a copy with -o FILE, or add --force"))
}

/// A sink whose writer is made only once the old message's mode and armor are known.
#[derive(Default)]
struct LateWriter<'k>(Mutex<Option<Writer<'k, Output>>>);

impl<'k> LateWriter<'k> {
    fn set(&self, writer: Writer<'k, Output>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(writer);
    }

    fn into_writer(self) -> Writer<'k, Output> {
        let writer = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        writer.expect("a message that has opened was announced")
    }
}

impl Write for &LateWriter<'_> {
    fn write(&mut self, plaintext: &[u8]) -> io::Result<usize> {
        let mut writer = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        writer.as_mut().expect("a message is announced before it is released").write(plaintext)
    }

    /// The reader flushes after each chunk, which must not cut the new message's chunks short.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
