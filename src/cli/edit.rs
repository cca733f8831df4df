//! `edit`: serves the policy editor, and opens it in a browser.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;
use std::{env, thread};

use super::sources::{RuleArgs, SourceArgs, entries};
use super::{Outcome, print};
use crate::diagnostic::{self, Diagnostic};
use crate::editor::{Api, Files, Page, Project, Replayer, Server};
use crate::library;
use crate::logs::{CsvOptions, TimeOptions};

const BETWEEN_LOOKS_AT_CTRL_C: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
#[command(mut_args(for_editing))]
#[command(after_help = "Examples:
  lasco-javac edit src --policy fulfill.lasco
  lasco-javac edit --policy policies/ --log conn.log --no-open")]
pub struct Args {
    #[command(flatten)]
    inputs: SourceArgs,
    /// A recorded run, a network log or a folder of them, to look for violations in; may be repeated
    #[arg(long = "log", value_name = "PATH")]
    logs: Vec<PathBuf>,
    /// A tree of departments with their subnets and host names, for those logs
    #[arg(long, value_name = "FILE")]
    departments: Option<PathBuf>,
    /// Only print the address
    #[arg(long)]
    no_open: bool,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    times: TimeOptions,
    #[command(flatten)]
    csv: CsvOptions,
}

fn for_editing(arg: clap::Arg) -> clap::Arg {
    match arg.get_id().as_str() {
        "sources" => {
            arg.required(false).help("Folders of Java sources, .java files, schema files or schema graph files")
        }
        "paths" => arg.help("A policy file, which may be new, a folder of .lasco files, or std:NAME; may be repeated"),
        "settings" => arg.help("Fill in the placeholder <NAME> for checks and previews; may be repeated"),
        _ => arg,
    }
}

pub fn run(args: Args) -> Outcome {
    let page = Page::bundled()?;
    let SourceArgs { sources, rules, classpath, sourcepath, release, source, encoding } = args.inputs;
    let RuleArgs { policies, trust } = rules;
    let mut errors = unknown_inputs(&sources, policies.paths());
    let files = Files::new(policies.paths(), &args.logs).map_err(|error| errors.push(error));
    let (Ok(files), true) = (files, errors.is_empty()) else { return Err(errors) };
    let project = Project {
        inputs: sources,
        policies,
        trusts: trust,
        classpath: entries(&classpath),
        sourcepath: entries(&sourcepath),
        release,
        language_level: source,
        encoding: encoding.unwrap_or_default(),
    };
    let api = Arc::new(Api::new(project, files, Replayer::new(args.csv, args.times, args.departments.as_deref())?)?);
    let address = Server::start(args.port.unwrap_or(0), page, api.clone())?;
    print(format!("{address}\n"))?;
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "The editor is at this address until you press Ctrl-C.");
    if !args.no_open {
        thread::spawn(move || open_browser(&address));
    }
    let loader = api.clone();
    thread::spawn(move || loader.warm_up());
    while !api.replayer.is_interrupted() {
        thread::sleep(BETWEEN_LOOKS_AT_CTRL_C);
    }
    Ok(ExitCode::SUCCESS)
}

fn unknown_inputs(sources: &[PathBuf], policies: &[PathBuf]) -> Vec<Diagnostic> {
    let missing = sources.iter().filter_map(|path| {
        let error = Diagnostic::io("read", path, path.metadata().err()?);
        Some(error.remedy("name a folder of Java sources, a .java file or a schema file"))
    });
    let built_in = policies.iter().filter_map(|it| it.to_str()).filter(|it| it.starts_with(library::PREFIX));
    missing.chain(built_in.filter_map(|name| library::find(name).err())).collect()
}

fn open_browser(address: &str) {
    let opened = match env::var("BROWSER").ok().filter(|it| !it.is_empty()) {
        Some(browser) => open::with_detached(address, browser).or_else(|_| open::that(address)),
        None => open::that(address),
    };
    if opened.is_err() {
        diagnostic::report(&[Diagnostic::warning("cannot start a browser").remedy("open the address above in one")]);
    }
}
