//! Cuts the input into messages, by `Content-Length` headers or by lines.
//!
//! A wrong length costs at most its own message. A header line cannot occur inside JSON, since a
//! string holds no raw line break, so the next header is found wherever the last body really ended.

use std::io::{ErrorKind, Read};
use std::time::Instant;

pub trait Input: Read + Send {
    /// Whether a read would return within a moment.
    fn has_more_soon(&mut self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    Headers,
    Lines,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Frame {
    Message(Vec<u8>),
    /// Over the limit.
    TooLarge(Ends),
    /// Text where headers should be, or headers with no length.
    Unframed(Ends),
}

/// The start and the end of a message that is not kept, in which to look for its id.
pub type Ends = [Vec<u8>; 2];

const CHUNK: usize = 1 << 16;
/// The most that is kept of a header line, or of a message that is refused.
const EXCERPT: usize = 1 << 12;
const LENGTH_HEADER: &[u8] = b"content-length:";
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

pub struct Frames {
    input: Box<dyn Input>,
    pub framing: Framing,
    limit: usize,
    /// Unread bytes are `buffer[start..]`.
    buffer: Vec<u8>,
    start: usize,
    chunk: Box<[u8]>,
    /// Whether what comes next may be the rest of a message that has been answered already.
    skipping: bool,
}

impl Frames {
    /// Reads as much as it takes to choose the framing.
    pub fn new(input: Box<dyn Input>, limit: usize) -> Self {
        let (framing, chunk) = (Framing::Lines, vec![0; CHUNK].into());
        let mut frames =
            Frames { input, framing, limit, buffer: Vec::new(), start: 0, chunk, skipping: false };
        while frames
            .peek(0)
            .is_some_and(|b| b.is_ascii_whitespace() || BYTE_ORDER_MARK.contains(&b))
        {
            frames.start += 1;
        }
        let in_name = |byte: u8| byte.is_ascii_alphabetic() || byte == b'-';
        let name = (0..64).take_while(|&i| frames.peek(i).is_some_and(in_name)).count();
        if frames.peek(name) == Some(b':') && frames.unread()[..name].contains(&b'-') {
            frames.framing = Framing::Headers;
        }
        frames
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn peek(&mut self, offset: usize) -> Option<u8> {
        while self.unread().len() <= offset && self.fill() {}
        self.unread().get(offset).copied()
    }

    /// Reads more, and says whether there was any.
    fn fill(&mut self) -> bool {
        self.buffer.drain(..std::mem::take(&mut self.start));
        loop {
            match self.input.read(&mut self.chunk) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => return false,
                Ok(count) => {
                    self.buffer.extend_from_slice(&self.chunk[..count]);
                    return true;
                }
            }
        }
    }

    fn take(&mut self, count: usize) -> Vec<u8> {
        if self.start == 0 && count > CHUNK {
            let rest = self.buffer.split_off(count);
            return std::mem::replace(&mut self.buffer, rest);
        }
        self.start += count;
        self.buffer[self.start - count..self.start].to_vec()
    }

    /// The length of the next line with its line break, or `Err` once it is longer than `most`.
    fn line_length(&mut self, most: usize) -> Result<usize, ()> {
        let mut searched = 0;
        loop {
            let found = memchr::memchr(b'\n', &self.unread()[searched..]);
            searched = found.map_or(self.unread().len(), |offset| searched + offset);
            if searched > most {
                return Err(());
            } else if found.is_some() {
                return Ok(searched + 1);
            } else if !self.fill() {
                return Ok(searched);
            }
        }
    }

    /// The next line, of which a long one keeps only its end. Empty at the end of input.
    fn line_ending(&mut self) -> Vec<u8> {
        loop {
            match self.line_length(2 * EXCERPT) {
                Ok(length) => return self.take(length),
                Err(()) => self.start += EXCERPT,
            }
        }
    }

    fn next_line(&mut self) -> Option<Frame> {
        if std::mem::take(&mut self.skipping) {
            self.line_ending();
        }
        loop {
            let Ok(length) = self.line_length(self.limit) else {
                return Some(Frame::TooLarge(self.skip_message()));
            };
            let line = without_mark(self.take(length));
            if length == 0 {
                return None;
            } else if !line.trim_ascii().is_empty() {
                return Some(Frame::Message(line));
            }
        }
    }

    fn next_with_headers(&mut self) -> Option<Frame> {
        let (mut length, mut has_headers) = (None, false);
        loop {
            let line = without_mark(self.line_ending());
            if line.is_empty() {
                return None;
            } else if let Some((_, declared)) = declared_length(&line) {
                length = Some(declared);
            } else if !line.trim_ascii().is_empty() {
                has_headers |=
                    line.windows(8).any(|word| word.eq_ignore_ascii_case(&LENGTH_HEADER[..8]));
                if line[0] == b'{' && length.is_none() && !has_headers && !self.skipping {
                    return Some(Frame::Unframed([line, Vec::new()]));
                }
            } else if let Some(length) = length {
                return Some(self.body(length));
            } else if has_headers {
                return Some(Frame::Unframed(self.skip_message()));
            }
        }
    }

    /// Passes over a refused message for as long as it keeps coming, up to a second.
    fn skip_message(&mut self) -> Ends {
        let (began, mut head) = (Instant::now(), Vec::new());
        let mut passed = 0;
        let end = loop {
            let end = match self.framing {
                Framing::Lines => memchr::memchr(b'\n', self.unread()),
                Framing::Headers => next_length_header(self.unread(), 0),
            };
            if passed == 0 {
                head = self.unread()[..end.unwrap_or(self.unread().len()).min(EXCERPT)].to_vec();
            }
            if let Some(end) = end {
                break end;
            }
            let spent = self.unread().len().saturating_sub(EXCERPT);
            (self.start, passed) = (self.start + spent, passed + spent);
            if began.elapsed().as_secs() > 0 || !self.input.has_more_soon() || !self.fill() {
                break self.unread().len();
            }
        };
        let tail = self.unread()[end.saturating_sub(EXCERPT)..end].to_vec();
        self.buffer.drain(..std::mem::take(&mut self.start) + end.saturating_sub(EXCERPT));
        self.buffer.shrink_to(2 * CHUNK);
        self.skipping = true;
        [without_mark(head), tail]
    }

    fn body(&mut self, length: usize) -> Frame {
        if length > self.limit {
            return Frame::TooLarge(self.skip_message());
        }
        let mut searched = 0;
        let end = loop {
            let available = self.unread().len().min(length);
            if let Some(start) = next_length_header(&self.unread()[..available], searched) {
                break start;
            }
            searched = available;
            if searched == length || self.has_stalled_on_whole_json() || !self.fill() {
                break searched;
            }
        };
        let end = without_stray_header(&self.unread()[..end]);
        let body = without_mark(self.take(end));
        let is_closed = matches!(body.trim_ascii_end(), [.., b'}' | b']']);
        if !is_closed {
            // The end of a broken body may be the start of the next header, so it is read again.
            let tail = body[body.len().saturating_sub(64)..].iter().copied();
            self.buffer.splice(self.start..self.start, tail);
        }
        // Only after a whole message is the next line sure to be no leftover of it.
        self.skipping = !is_closed || body[0] != b'{' || brace_balance(&body) != Some(0);
        Frame::Message(body)
    }

    /// A client that declared too much is waiting for its answer, and will send no more.
    fn has_stalled_on_whole_json(&mut self) -> bool {
        matches!(self.unread().trim_ascii_end(), [.., b'}' | b']'])
            && !self.input.has_more_soon()
            && serde_json::from_slice::<serde::de::IgnoredAny>(after_mark(self.unread())).is_ok()
    }
}

impl Iterator for Frames {
    type Item = Frame;

    fn next(&mut self) -> Option<Frame> {
        match self.framing {
            Framing::Lines => self.next_line(),
            Framing::Headers => self.next_with_headers(),
        }
    }
}

/// Some clients put a byte-order mark before each message, and so do files joined end to end.
fn after_mark(text: &[u8]) -> &[u8] {
    text.trim_ascii_start().strip_prefix(BYTE_ORDER_MARK).unwrap_or(text)
}

fn without_mark(mut text: Vec<u8>) -> Vec<u8> {
    text.drain(..text.len() - after_mark(&text).len());
    text
}

/// Where the first `Content-Length` line starts, of those that end at `from` or later.
fn next_length_header(text: &[u8], from: usize) -> Option<usize> {
    memchr::memchr_iter(b'\n', &text[from..])
        .find_map(|offset| Some(declared_length(&text[..=from + offset])?.0))
}

/// If `text` ends with a `Content-Length` line: where that starts, and its value.
fn declared_length(text: &[u8]) -> Option<(usize, usize)> {
    let recent = &text[text.len().saturating_sub(128)..];
    let line = recent.strip_suffix(b"\n")?.trim_ascii_end();
    let digits = line.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let (name, value) = line.split_at(line.len() - digits);
    let name = name.trim_ascii_end();
    let start = name.len().checked_sub(LENGTH_HEADER.len())?;
    let add_digit =
        |sum: usize, digit: &u8| sum.saturating_mul(10).saturating_add((digit - b'0').into());
    (digits > 0 && name[start..].eq_ignore_ascii_case(LENGTH_HEADER))
        .then(|| (text.len() - recent.len() + start, value.iter().fold(0, add_digit)))
}

/// The length of `body` without the start of a next header that too large a length took in.
fn without_stray_header(body: &[u8]) -> usize {
    let end = memchr::memrchr2(b'}', b']', body).map_or(0, |last| last + 1);
    let tail = body[end..].trim_ascii_start();
    let common = tail.len().min(8);
    if tail[..common].eq_ignore_ascii_case(&LENGTH_HEADER[..common]) { end } else { body.len() }
}

/// Opening less closing braces, for a body short enough to count them in no time.
fn brace_balance(body: &[u8]) -> Option<isize> {
    let step = |byte: &u8| isize::from(*byte == b'{') - isize::from(*byte == b'}');
    (body.len() <= EXCERPT).then(|| body.iter().map(step).sum())
}
