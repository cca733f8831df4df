//! Compares the resolver with javac on any folder of sources, with the JDK in `JAVA_HOME`.

mod answers;
mod compare;

use std::fs;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use lasco_javac::java::classpath::Jdk;

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    compilation: answers::Compilation,
    /// Keep javac's answers in this file, and read them from it if it exists
    #[arg(long)]
    answers: Option<PathBuf>,
    /// Also list what the resolver left undecided
    #[arg(long)]
    undecided: bool,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let jdk = Jdk::find().unwrap_or_else(|error| panic!("{error}"));
    let kept = arguments.answers.as_ref().and_then(|file| fs::read_to_string(file).ok());
    let output = kept.unwrap_or_else(|| {
        let output = arguments.compilation.ask(&jdk);
        arguments.answers.iter().for_each(|file| fs::write(file, &output).unwrap());
        output
    });
    let files = answers::parse(&output);
    let report = compare::compare(&arguments.compilation.program(&jdk, &files), &files);
    if arguments.undecided {
        report.undecided.iter().for_each(|line| println!("{line}"));
    }
    print!("{report}");
    if report.wrong.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
