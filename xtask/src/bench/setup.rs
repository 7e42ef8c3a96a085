//! The files and programs of one run.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use integration::data::{Action, Parameters};
use integration::{Format, Hex, Sample};
use saltpack::crypto::SecretboxKey;
use tempfile::TempDir;

use crate::interop::{GO, NPM, PYPI, Peer, install, install_age};
use crate::shell::{build_folder, command, run};

pub const ENCRYPT: &str = "saltpack encrypt -k sender.key -R reader.pub";
pub const SIGNCRYPT: &str = "saltpack signcrypt -k sender.key -R reader.pub";
pub const DECRYPT: &str = "saltpack decrypt -k reader.key";
pub const SIGN: &str = "saltpack sign -k sender.key";

const RAGE: &str = "rage@0.12.1";

pub struct Setup {
    folder: TempDir,
    pub len: usize,
    pub rounds: usize,
    pub text: Vec<u8>,
    peers: Vec<Peer>,
    age_folder: PathBuf,
}

impl Setup {
    /// Races with slow programs have this share of the input.
    pub const SHARE: usize = 8;

    pub fn new(len: usize, rounds: usize) -> Result<Self> {
        let rivals = build_folder().join("peers/rage");
        run(command("cargo install --locked --bin rage --root").arg(&rivals).arg(RAGE))?;
        let mut text = vec![0; len];
        _ = SecretboxKey::generate().seal(&[0; 24], &mut text);
        let peers = [GO, NPM, PYPI]
            .into_iter()
            .map(|name| install(name)?.with_context(|| format!("the {name} peer is needed")));
        let setup = Self {
            folder: tempfile::tempdir_in(build_folder())?,
            len,
            rounds,
            text,
            peers: peers.collect::<Result<_>>()?,
            age_folder: install_age()?,
        };
        setup.save("text", &setup.text)?;
        setup.save("part", &setup.text[..len / Self::SHARE])?;
        setup.save("short", b"a short message")?;
        let sample = sample(Format::Encrypt, 1000);
        let sender = sample.inputs.sender_secret.context("there is a sender")?;
        setup.save("sender.key", format!("ed25519-secret:{}", String::from(sender)))?;
        setup.save("1000.pub", recipients_file(&sample.inputs.recipients))?;
        let sample = self::sample(Format::Encrypt, 1);
        setup.save("reader.key", String::from(sample.keys.secret_keys[0].clone()))?;
        setup.save("reader.pub", recipients_file(&sample.inputs.recipients))?;
        run(&mut setup.command("age-keygen -o age.key"))?;
        run(&mut setup.command("age-keygen -y -o age.pub age.key"))?;
        Ok(setup)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn save(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<()> {
        Ok(fs::write(self.path(name), bytes)?)
    }

    /// A command in the folder of the run. `saltpack` is the release build. The file `out` is
    /// removed, so that no timing includes that.
    pub fn command(&self, words: &str) -> Command {
        _ = fs::remove_file(self.path("out"));
        let word = |word| match word {
            "saltpack" => build_folder().join("release/saltpack"),
            "age" | "age-keygen" => self.age_folder.join(word),
            "rage" => build_folder().join("peers/rage/bin/rage"),
            _ => PathBuf::from(word),
        };
        let mut words = words.split(' ').map(word);
        let mut command = Command::new(words.next().unwrap_or_default());
        command.args(words).current_dir(self.folder.path());
        command
    }

    /// Saves the output of `words`, and waits until the disk has it, so that no timing includes that.
    pub fn prepare(&self, name: &str, words: &str) -> Result<()> {
        let file = File::create(self.path(name))?;
        ensure!(
            self.command(words).stdout(file.try_clone()?).status()?.success(),
            "{words} failed"
        );
        Ok(file.sync_all()?)
    }

    /// A peer that writes or reads the file `input`.
    pub fn peer(
        &self,
        name: &str,
        action: Action,
        sample: &Sample,
        is_armored: bool,
        input: &str,
    ) -> Result<Command> {
        let mut parameters = Parameters::to_write(sample, is_armored);
        if action == Action::Read {
            parameters = Parameters { keys: sample.keys.clone(), writer: None, ..parameters };
        }
        let peer = self.peers.iter().find(|peer| peer.name == name).context("no such peer")?;
        let mut command = peer.command(action, &parameters, &self.path("parameters.json"))?;
        command.stdin(File::open(self.path(input))?);
        Ok(command)
    }

    /// The most memory that `words` holds, in MiB, as GNU time reports it.
    pub fn peak_memory(&self, words: &str) -> Result<f64> {
        super::race::time_process(self.command(&format!("time -f %M -o peak {words}")))?;
        self.last_peak()
    }

    /// The MiB that GNU time has left in the file `peak`.
    pub fn last_peak(&self) -> Result<f64> {
        Ok(fs::read_to_string(self.path("peak"))?.trim().parse::<f64>()? / 1024.0)
    }
}

/// Version 2, from a named sender.
pub fn sample(format: Format, recipients: usize) -> Sample {
    Sample::new(format, (format != Format::BoxStream).then_some(2), "bench")
        .with_recipients(recipients)
        .randomised()
}

pub fn recipients_file(keys: &[Hex]) -> String {
    keys.iter().map(|key| format!("x25519-public:{}\n", hex::encode(&key.0))).collect()
}
