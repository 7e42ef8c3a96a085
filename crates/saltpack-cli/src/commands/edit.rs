//! `reencrypt`, with the user's editor in the middle.

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use saltpack::Writer;
use saltpack::crypto::{Digest, Sha512};
use saltpack::stream::{Options, relay};

use super::rewriter::Rewriter;
use crate::args::Edit;
use crate::diagnostics::{Failure, Outcome, notes, redact, while_doing};
use crate::files::{Batch, Existing, Files, Output, Temporary, plaintext_path};
use crate::system::{self, signals};
use crate::terminal::{progress, prompt};

/// Linux keeps the files of this folder in memory.
const IN_MEMORY: &str = "/dev/shm";

pub fn edit(args: &Edit) -> Outcome {
    let editor = find_editor()?;
    let batch = Batch::new(vec![&args.file], Existing::Keep, 1)?;
    let mut files = Files::default();
    let rewriter = Rewriter::load(&args.rewrite, true, &mut files)?;
    batch.run(|path| edit_file(path, &editor, &rewriter, &files))
}

fn edit_file(path: &Path, editor: &OsStr, rewriter: &Rewriter<'_>, files: &Files) -> Outcome {
    let (input, output) = rewriter.open_in_place(path, files)?;
    let name = input.name.clone();
    let has_memory = cfg!(target_os = "linux") && Path::new(IN_MEMORY).is_dir();
    let parent = if has_memory { IN_MEMORY.into() } else { env::temp_dir() };
    let (_watchdog, folder) = Temporary::make(&parent, system::create_private_folder)
        .map_err(|error| while_doing("create a folder in", &redact::path(&parent), error))?;
    let draft = Draft::new(folder.path(), path);
    let old =
        rewriter.decrypt(input.into_document(None, true), draft.create()?, name.as_deref())?;
    let old = old.info();
    progress::stop();

    // Every refusal comes before the user has typed anything.
    rewriter.check_nothing_is_lost(old)?;
    let (before, after) = (old.recipients(), rewriter.new.recipients());
    if after < before {
        let cause = format!("it has {before} recipients, and would have only {after}");
        rewriter
            .refuse_unless_forced(&cause, "check that -r and -R name everyone who is to read it")?;
    }
    let writer = rewriter.new.writer(old, output)?;

    let unedited = draft.hash()?;
    let edited = run_editor(editor, &draft.0);
    if draft.hash()? == unedited {
        edited?;
        notes::say_of(name.as_deref(), "its text was not changed, so it is not replaced");
        return Ok(());
    }
    if draft.0.metadata()?.len() == 0 {
        rewriter.refuse_unless_forced("the editor has left its text empty", "edit it again")?;
    }
    if let Err(failure) = edited.and_then(|()| draft.encrypt(writer)) {
        failure.ensure_named(name.as_deref().unwrap_or_default()).report();
        prompt::pause(&format!(
            "Your edit is still in {}\nTo keep it, copy it from another terminal. Press Enter to delete it. ",
            draft.0.display()
        ));
        return Err(Failure::new("the draft of your edit was deleted"));
    }
    rewriter.name_changes(old, name.as_deref());
    Ok(())
}

fn find_editor() -> Outcome<OsString> {
    let mut editors = ["VISUAL", "EDITOR"].into_iter().filter_map(env::var_os);
    editors.find(|editor| !editor.as_encoded_bytes().trim_ascii().is_empty()).ok_or_else(|| {
        Failure::usage("no editor is set")
            .hint("set EDITOR to one that waits until you close the file, such as `nano` or `code --wait`")
    })
}

fn run_editor(editor: &OsStr, file: &Path) -> Outcome {
    signals::lend_keyboard(io::stdin().is_terminal());
    let status = system::editor_command(editor, file).status();
    signals::lend_keyboard(false);
    signals::stop_if_terminating();
    let status = status.map_err(|error| while_doing("run", "the editor", error))?;
    if !status.success() {
        return Err(Failure::new(format!("the editor failed ({status}), so it is not replaced")));
    }
    Ok(())
}

/// The file of plaintext that the editor gets.
struct Draft(PathBuf);

impl Draft {
    /// It has the name of the plaintext, by which the editor knows its syntax.
    fn new(folder: &Path, message: &Path) -> Self {
        let plaintext = plaintext_path(message).unwrap_or(message.into());
        Self(folder.join(plaintext.file_name().unwrap_or("text".as_ref())))
    }

    fn create(&self) -> io::Result<File> {
        system::create_new(&self.0, true).map_err(|error| while_doing("create", "the draft", error))
    }

    /// Unlike `io::copy`, this wipes its buffers.
    fn copy_to(&self, sink: impl Write + Send) -> Outcome {
        let file = File::open(&self.0).map_err(|error| while_doing("read", "the draft", error))?;
        relay(file, sink, &Options::default())?;
        Ok(())
    }

    fn hash(&self) -> Outcome<Digest> {
        let mut hash = Sha512::default();
        self.copy_to(&mut hash)?;
        Ok(hash.finish())
    }

    fn encrypt(&self, mut writer: Writer<'_, Output>) -> Outcome {
        self.copy_to(&mut writer)?;
        writer.finish()?.commit()
    }
}
