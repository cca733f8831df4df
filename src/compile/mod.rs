//! Stands in for javac: wraps every source that it could compile, and lets it compile a mirror of them.
//! For the Maven plugin, which leaves javac to Maven, it only finds those sources and lists their classes.

mod index;
mod invocation;
mod javac;
mod ledger;
mod libraries;
mod mirror;
mod plugin;
mod reach;
mod runtime;
mod search;
mod session;
mod sources;
mod staged;

pub use self::invocation::Invocation;
use self::javac::Javac;
pub use self::plugin::PluginCompilation;
use self::session::Session;
use crate::diagnostic::Diagnostic;
use crate::output::checksum;
use crate::plan::Trust;
use crate::policies::Selection;
use crate::runtime_jar::RuntimeJar;

pub struct Compilation<'a> {
    pub invocation: Invocation,
    pub policies: &'a Selection,
    pub trusts: &'a [Trust],
    pub allows_control: bool,
    pub runtime: &'a RuntimeJar,
}

impl Compilation<'_> {
    /// Gives javac's exit status.
    pub fn run(&self) -> Result<i32, Vec<Diagnostic>> {
        let mut javac = Javac::find()?;
        if self.invocation.writes_classes() {
            Session::new(self, javac)?.run()
        } else {
            Ok(javac.run(&self.invocation)?.show(&self.invocation)?)
        }
    }

    /// Of all that decides the checks, other than the sources.
    fn checksum_of_policies(&self) -> Result<u32, Vec<Diagnostic>> {
        if self.policies.is_empty() {
            let error = Diagnostic::error("no policy is given, so nothing was compiled");
            return Err(error.remedy("add `--policy PATH` to the compiler's arguments").into());
        }
        let (policies, diagnostics) = self.policies.load();
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(diagnostics);
        }
        let text: String = policies.iter().map(|it| it.policy.to_string()).collect();
        let version = env!("CARGO_PKG_VERSION");
        Ok(checksum(format!("{version} {} {:?} {text}", self.allows_control, self.trusts).as_bytes()))
    }
}
