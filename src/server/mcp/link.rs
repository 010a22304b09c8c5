//! The streams of a daemon that runs in this process, with one message a line.

use std::io::{self, Cursor, Read, Write};

use crossbeam_channel::{Receiver, Sender};

use crate::server::transport::framing::Input;

/// A send waits until the daemon reads, and dropping the sender ends its input.
pub fn input() -> (Sender<String>, Box<dyn Input>) {
    let (sender, messages) = crossbeam_channel::bounded(0);
    (sender, Box::new(Messages { messages, current: Cursor::default() }))
}

pub fn output<T>(receive: impl FnMut(&[u8]) -> T + Send + 'static) -> Box<dyn Write + Send> {
    Box::new(Lines { receive, unfinished: Vec::new() })
}

struct Messages {
    messages: Receiver<String>,
    current: Cursor<String>,
}

impl Input for Messages {}

impl Read for Messages {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64
            && let Ok(message) = self.messages.recv()
        {
            // In JSON, a raw line break can only be white space.
            self.current = Cursor::new(message.replace('\n', " ") + "\n");
        }
        self.current.read(buffer)
    }
}

struct Lines<F> {
    receive: F,
    unfinished: Vec<u8>,
}

impl<T, F: FnMut(&[u8]) -> T> Write for Lines<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.unfinished.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                (self.receive)(&std::mem::take(&mut self.unfinished));
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
