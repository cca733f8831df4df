//! `run`: wraps, compiles and runs a program.

use std::ffi::OsString;

use super::sources::{ControlArgs, SourceArgs, entries};
use super::{Outcome, status_of_child};
use crate::diagnostic;
use crate::launch::Launch;
use crate::wrap::Settings;

#[derive(clap::Args)]
#[command(after_help = "Example:
  lasco-javac run src --policy atm.lasco -Dlasco.mode=log -- 700")]
pub struct Args {
    #[command(flatten)]
    inputs: SourceArgs,
    #[command(flatten)]
    control: ControlArgs,
    /// The class to start [default: the one with a main method]
    #[arg(long, value_name = "CLASS")]
    main: Option<String>,
    /// Set a system property; may be repeated
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    properties: Vec<OsString>,
    /// Pass a flag to java, as in -J-ea; may be repeated
    #[arg(short = 'J', value_name = "FLAG", allow_hyphen_values = true)]
    jvm_flags: Vec<OsString>,
    /// The program's arguments
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

pub fn run(args: Args) -> Outcome {
    let job = args.inputs.read()?;
    let wrapped = job.wrap(Settings { allows_control: args.control.allow_control, ..Settings::default() })?;
    diagnostic::report(&wrapped.warnings);
    let properties = args.properties.into_iter().map(|property| OsString::from_iter(["-D".into(), property]));
    let launch = Launch {
        jdk: &job.jdk,
        inputs: &args.inputs.sources,
        classpath: &entries(&args.inputs.classpath),
        sourcepath: &entries(&args.inputs.sourcepath),
        release: args.inputs.release,
        language_level: args.inputs.source,
        encoding: args.inputs.encoding.unwrap_or_default(),
        main: args.main.as_deref(),
        jvm_flags: &properties.chain(args.jvm_flags).collect::<Vec<_>>(),
        arguments: &args.arguments,
    };
    Ok(status_of_child(launch.run(&wrapped)?))
}
