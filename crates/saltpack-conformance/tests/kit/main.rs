//! Runs the kit on adapters that are right, and on ones that are wrong on purpose.

/// Lists a module's tests as `TESTS`.
macro_rules! tests {
    ($($test:ident),* $(,)?) => {
        pub const TESTS: &[crate::Test] =
            &[$((concat!(module_path!(), "::", stringify!($test)), $test)),*];
    };
}

mod adapter;
mod commands;
mod faults;
mod known_failures;
mod reader;
mod session;
mod verdict;
mod writer;

use std::env;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Trial};

type Test = (&'static str, fn());

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().collect();
    if let [_, marker, fault, action, file] = &arguments[..]
        && marker == adapter::MARKER
    {
        return adapter::serve(fault, action, file);
    }
    let mut trials = Vec::new();
    for (name, test) in [commands::TESTS, known_failures::TESTS, verdict::TESTS].concat() {
        trials.push(trial(name, test));
    }
    for fault in faults::FAULTS {
        trials.push(trial(&format!("catches::{}", fault.0), || faults::check(fault)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(name: &str, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}
