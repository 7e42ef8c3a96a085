//! Gives a message new recipients. Its plaintext only passes through memory.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::Mutex;

use saltpack::Writer;
use saltpack::document::Report;

use super::rewriter::Rewriter;
use crate::args::Reencrypt;
use crate::diagnostics::{Failure, Outcome, notes};
use crate::files::{Batch, Content, Existing, Files, Input, Output};

const UNPOISONED: &str = "a panic ends the command";

pub fn reencrypt(args: &Reencrypt) -> Outcome {
    let mut files = Files::default();
    if args.io.output.is_none() {
        let batch =
            Batch::new(args.io.inputs(&args.more), Existing::Keep, args.rewrite.threads.count())?;
        let rewriter = Rewriter::load(&args.rewrite, true, &mut files)?;
        return batch.run(|path| {
            let (input, output) = rewriter.open_in_place(path, &files)?;
            // Whatever stands around the message would be lost.
            convert(&rewriter, args, input, output, true).map(drop)
        });
    }
    let input = Input::open(args.io.input.as_deref(), &mut files)?;
    let rewriter = Rewriter::load(&args.rewrite, false, &mut files)?;
    let output = Output::open(args.io.destination(), Content::Public, &files)?;
    let old = convert(&rewriter, args, input, output, args.strict)?;
    notes::name_choice(&old, None);
    if old.surroundings().has_other_content() {
        notes::say_of(None, "the input has other content besides the message, which is left out");
    }
    Ok(())
}

/// The new message gets its final packet only after all of the old one has been authenticated.
fn convert(
    rewriter: &Rewriter<'_>,
    args: &Reencrypt,
    input: Input,
    output: Output,
    is_strict: bool,
) -> Outcome<Report> {
    let name = input.name.clone();
    let name = name.as_deref();
    let sink = LateWriter::default();
    let output = Cell::new(Some(output));
    let document = input.into_document(args.choice.message, is_strict).before_release(|old| {
        let output = output.take().expect("a document releases one message");
        let writer =
            rewriter.check_nothing_is_lost(old).and_then(|()| rewriter.new.writer(old, output));
        let writer = writer.map_err(|failure| io::Error::from(failure.in_file(name)))?;
        *sink.0.lock().expect(UNPOISONED) = Some(writer);
        Ok(())
    });
    let old = rewriter.decrypt(document, &sink, name)?;
    let writer = sink.0.into_inner().expect(UNPOISONED).expect("the message was announced");
    writer.finish()?.commit().map_err(Failure::already_named)?;
    rewriter.name_changes(old.info(), name);
    Ok(old)
}

/// A sink whose writer is made only once the old message's mode and armor are known.
#[derive(Default)]
struct LateWriter(Mutex<Option<Writer<'static, Output>>>);

impl Write for &LateWriter {
    fn write(&mut self, plaintext: &[u8]) -> io::Result<usize> {
        let mut writer = self.0.lock().expect(UNPOISONED);
        writer.as_mut().expect("a message is announced before it is released").write(plaintext)
    }

    /// The reader flushes after each chunk, which must not cut the new message's batches short.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
