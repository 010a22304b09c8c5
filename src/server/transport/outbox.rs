//! Any thread queues whole messages here, and the writer thread frames and sends them.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crossbeam_channel::{Receiver, Sender};
use serde::Serialize;

use super::framing::Framing;
use crate::server::thread::spawn;

/// With this much unsent, notifications are held back and merged.
const BEHIND_BYTES: usize = 1 << 14;
/// With this much unsent, no more requests are read or started.
const CONGESTED_BYTES: usize = 32 << 20;

pub struct Outbox {
    queue: Sender<Vec<u8>>,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    unsent_bytes: AtomicUsize,
    with_headers: AtomicBool,
}

impl Outbox {
    pub fn new(output: Box<dyn Write + Send>, on_closed: impl FnOnce() + Send + 'static) -> Self {
        let (queue, messages) = crossbeam_channel::unbounded();
        let state = Arc::<State>::default();
        let writer_state = state.clone();
        spawn("writer", move || {
            if let Err(error) = write_messages(&messages, output, &writer_state) {
                tracing::info!(%error, "the output is closed");
                on_closed();
            }
        });
        Outbox { queue, state }
    }

    pub fn set_framing(&self, framing: Framing) {
        self.state.with_headers.store(framing == Framing::Headers, Ordering::SeqCst);
    }

    pub fn send(&self, message: Vec<u8>) {
        self.state.unsent_bytes.fetch_add(message.len(), Ordering::SeqCst);
        // If the writer is gone, the daemon is about to exit.
        self.queue.send(message).ok();
    }

    pub fn notify(&self, method: &str, params: &impl Serialize) {
        self.send(Outbox::notification(method, params));
    }

    pub fn notification(method: &str, params: &impl Serialize) -> Vec<u8> {
        let mut message =
            format!(r#"{{"jsonrpc":"2.0","method":"{method}","params":"#).into_bytes();
        serde_json::to_writer(&mut message, params).expect("wire types always serialise");
        message.push(b'}');
        message
    }

    fn unsent_bytes(&self) -> usize {
        self.state.unsent_bytes.load(Ordering::SeqCst)
    }

    pub fn is_flushed(&self) -> bool {
        self.unsent_bytes() == 0
    }

    pub fn is_behind(&self) -> bool {
        self.unsent_bytes() > BEHIND_BYTES
    }

    pub fn is_congested(&self) -> bool {
        self.unsent_bytes() > CONGESTED_BYTES
    }
}

fn write_messages(
    messages: &Receiver<Vec<u8>>,
    output: Box<dyn Write + Send>,
    state: &State,
) -> io::Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, output);
    let mut buffered = 0;
    for message in messages {
        if state.with_headers.load(Ordering::SeqCst) {
            write!(output, "Content-Length: {}\r\n\r\n", message.len())?;
            output.write_all(&message)?;
        } else {
            output.write_all(&message)?;
            output.write_all(b"\n")?;
        }
        buffered += message.len();
        if messages.is_empty() || buffered > BEHIND_BYTES {
            output.flush()?;
            state.unsent_bytes.fetch_sub(std::mem::take(&mut buffered), Ordering::SeqCst);
        }
    }
    Ok(())
}
