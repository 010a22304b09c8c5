//! Logging to standard error. It is off unless asked for, since some editors show all of that
//! stream as errors.

use tracing_subscriber::EnvFilter;
use tracing_subscriber::filter::LevelFilter;

use super::terminal::warn;

const VARIABLE: &str = "NEAROPT_LOG";

/// Accepts a level, or a filter of tracing-subscriber such as `nearopt::server=debug`.
pub fn filter(text: &str) -> Result<String, String> {
    // The filter would take any other word for the name of a module, and log nothing.
    let is_meant = |part: &str| {
        part.parse::<LevelFilter>().is_ok()
            || part.starts_with("nearopt")
            || part.contains(['=', '['])
    };
    if text.split(',').all(is_meant) && EnvFilter::try_new(text).is_ok() {
        Ok(text.into())
    } else {
        Err(format!("{text:?} is no level; use error, warn, info or debug"))
    }
}

/// Starts logging as `flag`, or else the environment, says.
pub fn start(flag: Option<&str>) {
    let from_environment = || {
        let checked = filter(&std::env::var(VARIABLE).ok()?);
        checked.inspect_err(|fault| warn("logFilter", format!("{VARIABLE}: {fault}"))).ok()
    };
    if let Some(filter) = flag.map(String::from).or_else(from_environment) {
        tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_writer(std::io::stderr)
            .log_internal_errors(false)
            .init();
    }
}
