//! One function for each command.

use crate::args::Command;
use crate::diagnostics::Outcome;

mod armor;
mod decrypt;
mod edit;
mod inspect;
mod keys;
mod manual;
mod new_message;
mod reencrypt;
mod rewriter;
mod seal;
mod verify;

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Keygen(args) => keys::keygen(&args),
        Command::Pubkey(args) => keys::pubkey(&args),
        Command::Passwd(args) => keys::passwd(&args),
        Command::Encrypt(args) => seal::encrypt(&args),
        Command::Signcrypt(args) => seal::signcrypt(&args),
        Command::Sign(args) => seal::sign(&args),
        Command::Decrypt(args) => decrypt::decrypt(&args),
        Command::Edit(args) => edit::edit(&args),
        Command::Reencrypt(args) => reencrypt::reencrypt(&args),
        Command::Verify(args) => verify::verify(&args),
        Command::Armor(args) => armor::armor(&args),
        Command::Dearmor(args) => armor::dearmor(&args),
        Command::Inspect(args) => inspect::inspect(&args),
        Command::Completions { shell } => manual::completions(shell),
        Command::Manpages { folder } => manual::manpages(&folder),
    }
}
