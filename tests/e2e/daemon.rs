//! A client of the real daemon. When a test ends, it checks that every request was answered exactly
//! once, that the daemon exits with 0, and that it wrote nothing to standard error.

use std::collections::{BTreeSet, VecDeque};
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::{Deref, DerefMut};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crossbeam_channel::Receiver;
use serde_json::{Value, json};

pub const BINARY: &str = env!("CARGO_BIN_EXE_nearopt");

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    Lines,
    Headers,
}

impl Framing {
    pub const BOTH: [Framing; 2] = [Framing::Lines, Framing::Headers];

    pub fn frame(self, body: &[u8]) -> Vec<u8> {
        match self {
            Framing::Lines => [body, b"\n"].concat(),
            Framing::Headers => {
                [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
            }
        }
    }

    fn read(self, output: &mut impl BufRead) -> Option<String> {
        let mut line = String::new();
        output.read_line(&mut line).ok().filter(|&count| count > 0)?;
        if self == Framing::Lines {
            return Some(line);
        }
        let length = line.strip_prefix("Content-Length: ")?.strip_suffix("\r\n")?;
        let mut body = vec![0; length.parse::<usize>().ok()? + 2];
        output.read_exact(&mut body).ok()?;
        String::from_utf8(body.strip_prefix(b"\r\n")?.to_vec()).ok()
    }
}

/// A child that is killed when the test ends, however it ends.
pub struct Process(Child);

impl Process {
    /// The child obeys signals even if the tests ignore them, as they do under `nohup`.
    pub fn start(command: &mut Command) -> Self {
        // SAFETY: `signal` may be called between `fork` and `exec`.
        #[cfg(unix)]
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(command, || {
                for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
                    libc::signal(signal, libc::SIG_DFL);
                }
                Ok(())
            })
        };
        Process(command.spawn().unwrap())
    }

    #[cfg(unix)]
    pub fn signal(&self, signal: i32) {
        // SAFETY: this only sends a signal, to a child that has not been collected.
        unsafe { libc::kill(self.id() as i32, signal) };
    }
}

impl Deref for Process {
    type Target = Child;

    fn deref(&self) -> &Child {
        &self.0
    }
}

impl DerefMut for Process {
    fn deref_mut(&mut self) -> &mut Child {
        &mut self.0
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Daemon {
    pub process: Process,
    pub framing: Framing,
    input: Option<ChildStdin>,
    /// Holds nothing, so the daemon's output is read only while a test waits for it.
    output: Receiver<String>,
    /// Received, and not yet asked for.
    pub unclaimed: VecDeque<Value>,
    unanswered: BTreeSet<u64>,
    last_id: u64,
}

/// `nearopt` with these arguments, and pipes for all three streams.
pub fn nearopt(arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).env_remove("NEAROPT_LOG");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// As [`nearopt`], after the shell has run `setup`, such as a `ulimit`.
pub fn nearopt_after(setup: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{setup}; exec \"$0\" \"$@\""), BINARY]).args(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn request(id: impl Into<Value>, method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "id": id.into(), "method": method, "params": params})
}

/// Polls until `condition` gives something.
pub fn eventually<T>(what: &str, mut condition: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn exit_of(process: &mut Child) -> ExitStatus {
    eventually("the process exits", || process.try_wait().unwrap())
}

/// The processor time that `process` has used, in hundredths of a second.
#[cfg(target_os = "linux")]
pub fn cpu_ticks(process: &Child) -> u64 {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", process.id())).unwrap();
    stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
}

impl Daemon {
    pub fn start() -> Self {
        Daemon::framed(Framing::Lines)
    }

    pub fn framed(framing: Framing) -> Self {
        Daemon::from(nearopt(&["serve"]), framing)
    }

    pub fn with_flags(flags: &[&str]) -> Self {
        Daemon::from(nearopt(&[&["serve"], flags].concat()), Framing::Lines)
    }

    pub fn from(mut command: Command, framing: Framing) -> Self {
        let mut process = Process::start(&mut command);
        let mut stdout = BufReader::new(process.stdout.take().unwrap());
        let (sender, output) = crossbeam_channel::bounded(0);
        std::thread::spawn(move || {
            while framing.read(&mut stdout).is_some_and(|text| sender.send(text).is_ok()) {}
        });
        let (input, unclaimed, unanswered) = (process.stdin.take(), [].into(), [].into());
        Daemon { process, framing, input, output, unclaimed, unanswered, last_id: 0 }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_text(&mut self, body: impl AsRef<[u8]>) {
        self.write(&self.framing.frame(body.as_ref()));
    }

    /// Sends a request without waiting, and returns its id.
    pub fn send(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.unanswered.insert(self.last_id);
        self.send_text(request(self.last_id, method, params).to_string());
        self.last_id
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_text(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn cancel(&mut self, id: u64) {
        self.notify("$/cancelRequest", json!({"id": id}));
    }

    /// The next message as it was written.
    pub fn read_text(&mut self) -> String {
        self.output.recv_timeout(PATIENCE).expect("the daemon has more to say")
    }

    /// The first message, received already or yet to come, that `wanted` accepts.
    pub fn claim(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unclaimed.iter().position(&wanted) {
            return self.unclaimed.remove(index).unwrap();
        }
        loop {
            let message: Value = serde_json::from_str(&self.read_text()).unwrap();
            if wanted(&message) {
                return message;
            }
            self.unclaimed.push_back(message);
        }
    }

    /// The next message, unless the daemon is silent for `wait`. For a test that can try again.
    pub fn next_within(&mut self, wait: Duration) -> Option<Value> {
        let receive = || serde_json::from_str(&self.output.recv_timeout(wait).ok()?).ok();
        self.unclaimed.pop_front().or_else(receive)
    }

    pub fn next(&mut self) -> Value {
        self.claim(|_| true)
    }

    pub fn response(&mut self, id: u64) -> Value {
        assert!(self.unanswered.remove(&id), "request {id} is not in flight");
        self.claim(|message| message["id"] == id)
    }

    #[track_caller]
    pub fn result(&mut self, id: u64) -> Value {
        let mut response = self.response(id);
        assert!(response.get("result").is_some(), "{response}");
        response["result"].take()
    }

    /// Whether the response to `id` came before the message that was claimed last.
    pub fn has_answered(&self, id: u64) -> bool {
        self.unclaimed.iter().any(|message| message["id"] == id)
    }

    pub fn notification(&mut self, method: &str) -> Value {
        self.claim(|message| message["method"] == method)["params"].take()
    }

    #[track_caller]
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        self.result(id)
    }

    #[track_caller]
    pub fn error(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let mut response = self.response(id);
        assert!(response["error"]["message"].as_str().is_some_and(|m| !m.is_empty()), "{response}");
        response["error"].take()
    }

    /// Expects -32803 of this `kind`, and returns the error.
    #[track_caller]
    pub fn failure(&mut self, kind: &str, method: &str, params: Value) -> Value {
        let error = self.error(method, params);
        assert_eq!(
            (&error["code"], &error["data"]["kind"]),
            (&json!(-32803), &json!(kind)),
            "{error}"
        );
        error
    }

    #[track_caller]
    pub fn cancel_and_confirm(&mut self, id: u64) {
        self.cancel(id);
        assert_eq!(self.response(id)["error"]["code"], -32800);
    }

    #[track_caller]
    pub fn load(&mut self, graph: &str, edges: impl serde::Serialize) -> Value {
        self.call("graph/load", json!({"graph": graph, "edges": edges}))
    }

    #[track_caller]
    pub fn mutate(&mut self, graph: &str, changes: Value) -> Value {
        self.call("graph/mutate", json!({"graph": graph, "changes": changes}))
    }

    #[track_caller]
    pub fn solve(&mut self, graph: &str, problem: &str) -> Value {
        self.call("graph/solve", json!({"graph": graph, "problem": problem}))
    }

    /// Has the daemon's checker confirm a whole solution and its value.
    #[track_caller]
    pub fn verify(&mut self, graph: &str, result: &Value) {
        let params = json!({
            "graph": graph, "problem": result["problem"], "solution": result["solution"],
            "perComponent": true,
        });
        assert_eq!(
            self.call("graph/verify", params),
            json!({"valid": true, "value": result["value"], "violations": [], "violationCount": 0})
        );
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits for the daemon to exit by itself, in place of the checks at the end of a test.
    pub fn exit_code(mut self) -> Option<i32> {
        let code = exit_of(&mut self.process).code();
        self.process.stderr = None;
        code
    }

    /// A line of `/proc/PID/status`, in bytes.
    pub fn memory(&self, field: &str) -> u64 {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with(field)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() * 1024
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        let Some(mut stderr) = self.process.stderr.take() else { return };
        if std::thread::panicking() {
            self.process.kill().ok();
        }
        self.close_input();
        while let Ok(text) = self.output.recv_timeout(PATIENCE) {
            self.unclaimed.push_back(serde_json::from_str(&text).unwrap_or(json!({"id": text})));
        }
        let (status, mut log) = (exit_of(&mut self.process), String::new());
        stderr.read_to_string(&mut log).unwrap();
        if std::thread::panicking() {
            return eprintln!("the daemon's standard error: {log}");
        }
        let mut answered: Vec<_> = self
            .unclaimed
            .iter()
            .filter(|m| m.get("method").is_none())
            .map(|m| m["id"].as_u64())
            .collect();
        answered.sort_unstable();
        assert!(
            answered.into_iter().eq(self.unanswered.iter().map(|&id| Some(id))),
            "{:?}",
            self.unclaimed
        );
        assert_eq!((status.code(), &*log), (Some(0), ""));
    }
}
