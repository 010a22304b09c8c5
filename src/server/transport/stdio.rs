//! Standard input and output as raw, blocking streams, whatever mode the parent left them in.

use std::io::Write;

use super::framing::Input;

#[cfg(not(unix))]
impl Input for std::io::Stdin {}

#[cfg(not(unix))]
pub fn open() -> (Box<dyn Input>, Box<dyn Write + Send>) {
    (Box::new(std::io::stdin()), Box::new(std::io::stdout()))
}

#[cfg(unix)]
pub fn open() -> (Box<dyn Input>, Box<dyn Write + Send>) {
    (Box::new(unix::Stream::new(0)), Box::new(unix::Stream::new(1)))
}

/// Outside Unix, only a failed write shows this.
pub fn is_output_closed() -> bool {
    // macOS reports a fault only together with an event that was asked for.
    #[cfg(unix)]
    return unix::poll(1, libc::POLLOUT, 0) & (libc::POLLERR | libc::POLLHUP) != 0;
    #[cfg(not(unix))]
    false
}

#[cfg(unix)]
mod unix {
    use std::fs::File;
    use std::io::{self, ErrorKind, Read, Write};
    use std::mem::ManuallyDrop;
    use std::os::fd::{AsRawFd, FromRawFd, RawFd};

    pub struct Stream(ManuallyDrop<File>);

    impl Stream {
        pub fn new(descriptor: RawFd) -> Self {
            // SAFETY: the runtime keeps the standard descriptors open, and this never closes them.
            Stream(ManuallyDrop::new(unsafe { File::from_raw_fd(descriptor) }))
        }

        fn blocking(
            &mut self,
            events: i16,
            mut attempt: impl FnMut(&mut File) -> io::Result<usize>,
        ) -> io::Result<usize> {
            loop {
                match attempt(&mut self.0) {
                    Err(error) if error.kind() == ErrorKind::WouldBlock => {
                        poll(self.0.as_raw_fd(), events, -1);
                    }
                    outcome => return outcome,
                }
            }
        }
    }

    impl Read for Stream {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.blocking(libc::POLLIN, |file| file.read(buffer))
        }
    }

    impl super::Input for Stream {
        fn has_more_soon(&mut self) -> bool {
            poll(self.0.as_raw_fd(), libc::POLLIN, 200) != 0
        }
    }

    impl Write for Stream {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.blocking(libc::POLLOUT, |file| file.write(bytes))
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    /// Waits for `events` or a fault, for ever if `milliseconds` is -1, and returns what happened.
    pub fn poll(descriptor: RawFd, events: i16, milliseconds: i32) -> i16 {
        let mut entry = libc::pollfd { fd: descriptor, events, revents: 0 };
        // SAFETY: `entry` is one valid `pollfd`.
        while unsafe { libc::poll(&mut entry, 1, milliseconds) } < 0
            && io::Error::last_os_error().kind() == ErrorKind::Interrupted
        {}
        entry.revents
    }
}
