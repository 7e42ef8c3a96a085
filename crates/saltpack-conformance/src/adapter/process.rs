//! Waits for an adapter, and kills one that goes past a limit.

use std::fs::File;
use std::io;
use std::process::{Child, Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use signal_hook::consts as signals;

/// For standard output and standard error together.
pub const MAX_OUTPUT_MIB: u64 = 32;

pub enum Ending {
    Exited(ExitStatus),
    /// It went past a limit.
    Stopped(String),
}

pub struct Supervisor {
    timeout: Duration,
    is_interrupted: Arc<AtomicBool>,
}

impl Supervisor {
    pub fn new(timeout: Duration) -> io::Result<Self> {
        // An adapter has a process group of its own, so Ctrl-C reaches only us.
        let is_interrupted = Arc::new(AtomicBool::new(false));
        for signal in [
            signals::SIGINT,
            signals::SIGTERM,
            #[cfg(unix)]
            signals::SIGHUP,
        ] {
            signal_hook::flag::register(signal, Arc::clone(&is_interrupted))?;
        }
        Ok(Self { timeout, is_interrupted })
    }

    pub fn wait(&self, mut child: Child, outputs: &[File]) -> Result<Ending> {
        let ending = self.watch(&mut child, outputs);
        if child.try_wait()?.is_none() {
            kill(&mut child);
            child.wait()?;
        }
        ending
    }

    fn watch(&self, child: &mut Child, outputs: &[File]) -> Result<Ending> {
        let start = Instant::now();
        loop {
            ensure!(!self.is_interrupted.load(Ordering::Relaxed), "interrupted");
            let status = child.try_wait()?;
            let mut output_len = 0;
            for file in outputs {
                output_len += file.metadata()?.len();
            }
            if output_len > MAX_OUTPUT_MIB << 20 {
                return Ok(Ending::Stopped(format!("it wrote more than {MAX_OUTPUT_MIB} MiB")));
            }
            if let Some(status) = status {
                return Ok(Ending::Exited(status));
            }
            if start.elapsed() > self.timeout {
                return Ok(Ending::Stopped(format!(
                    "it hung: the timeout of {:?} ran out",
                    self.timeout
                )));
            }
            thread::sleep(Duration::from_millis(1));
        }
    }
}

/// With a group, a hung adapter can be killed along with what its script has started.
pub fn spawn(command: &mut Command) -> io::Result<Child> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    command.spawn()
}

fn kill(child: &mut Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    _ = child.kill();
}
