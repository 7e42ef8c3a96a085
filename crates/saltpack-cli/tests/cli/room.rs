//! A folder to run commands in, with `saltpack` on the path. `SALTPACK_TEST_PATH` names a folder
//! with another one.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub struct Room(TempDir);

#[derive(Debug)]
pub struct Ended {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// Whether the tests can act as other users. If not, that is said loudly.
pub fn is_root() -> bool {
    let is_root = rustix::process::geteuid().is_root();
    if !is_root {
        testkit::skip("the tests with files of other users, which need root");
    }
    is_root
}

impl Room {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `alice.key` and `bob.key`, their `.pub` files, and a `note` that says "hello".
    pub fn new() -> Self {
        let room = Self::empty();
        room.ok("for n in alice bob; do saltpack keygen -o $n.key; saltpack pubkey -k $n.key -o $n.pub; done; echo hello > note");
        room
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap().trim_end().to_owned()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(&self.0)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// The script runs in a session of its own, so it has no terminal but one that a test gives it.
    pub fn command(&self, script: &str) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_saltpack")).parent().unwrap();
        let folder = std::env::var_os("SALTPACK_TEST_PATH").map_or(built.into(), PathBuf::from);
        let mut command = Command::new("perl");
        let leave_terminal = "$SIG{$_} = 'DEFAULT' for qw(HUP INT QUIT TSTP); POSIX::setsid(); open(TTY, '+<', $ENV{TEST_TTY}) if $ENV{TEST_TTY}; exec @ARGV";
        command.args(["-MPOSIX", "-e", leave_terminal, "bash", "-eo", "pipefail", "-c", script]);
        command
            .env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()))
            .env("GNUPGHOME", self.path("gnupg"))
            .env("LC_ALL", "C");
        for name in
            ["SALTPACK_KEY", "SALTPACK_KEY_FILE", "SSH_AUTH_SOCK", "VISUAL", "EDITOR", "GPG_TTY"]
        {
            command.env_remove(name);
        }
        command.current_dir(&self.0).stdin(Stdio::null());
        command
    }

    pub fn run(&self, script: &str) -> Ended {
        let output = self.command(script).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ended { status: output.status.code(), stdout, stderr }
    }

    /// Runs `script` where it can mount file systems of its own. If it cannot, that is said loudly.
    pub fn run_with_mounts(&self, script: &str) -> Option<Ended> {
        if self.run("unshare -rm mount -t tmpfs none .").status != Some(0) {
            testkit::skip("the tests that mount a file system, which need `unshare`");
            return None;
        }
        fs::write(self.path("script"), script).unwrap();
        Some(self.ok("unshare -rm bash -e script"))
    }

    #[track_caller]
    pub fn ok(&self, script: &str) -> Ended {
        let ended = self.run(script);
        assert_eq!(ended.status, Some(0), "{script}\n{ended:?}");
        ended
    }

    /// It must print "hello", and say `note` on standard error.
    #[track_caller]
    pub fn says_hello(&self, script: &str, note: &str) {
        let ended = self.ok(script);
        assert!(ended.stdout == "hello\n" && ended.stderr.contains(note), "{script}\n{ended:?}");
    }

    /// It must fail with `words`, and leave the folder as it was.
    #[track_caller]
    pub fn refuses(&self, script: &str, words: &[&str]) {
        let state = || self.ok("ls -A; cksum *").stdout;
        let before = state();
        self.fails(1, script, words);
        assert_eq!(state(), before, "{script}");
    }

    /// It must end with `status`, print nothing, and have each of `words` in its error.
    #[track_caller]
    pub fn fails(&self, status: i32, script: &str, words: &[&str]) -> String {
        let ended = self.run(script);
        let is_as_told = words.iter().all(|word| ended.stderr.contains(word))
            && !ended.stderr.contains("panicked");
        assert!(
            ended.status == Some(status) && ended.stdout.is_empty() && is_as_told,
            "{script}\n{ended:?}"
        );
        ended.stderr
    }
}
