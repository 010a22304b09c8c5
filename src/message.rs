//! Messages that name options. The protocol calls an option `weightsPath` and the command line
//! calls it --weights-path, so a message is written out once for each.

use std::fmt;
use std::ops::{Add, Deref};

/// Defines each option's two spellings, as constants that [`message!`] brings into scope.
macro_rules! options {
    ($($constant:ident: $param:literal, $flag:literal;)*) => {
        pub mod params {
            $(pub const $constant: &str = concat!("`", $param, "`");)*
        }
        pub mod flags {
            $(pub const $constant: &str = $flag;)*
        }
        const SPELLINGS: &[(&str, &str)] = &[$((params::$constant, $flag)),*];
    };
}

options! {
    BALANCE: "balance", "--balance";
    CAPACITY: "capacity", "--capacity";
    CLASS: "class", "--class";
    COLORS: "colors", "--colors";
    COLUMNS: "columns", "--columns";
    DELIMITER: "delimiter", "--delimiter";
    EDGE_COST: "edgeCost", "--edge-cost";
    ENCODING: "encoding", "--encoding";
    FORMAT: "format", "--format";
    GRAPH_INDEX: "graphIndex", "--graph-index";
    HEADER: "header", "--header";
    ID_COLUMN: "idColumn", "--id-column";
    LAYOUT: "layout", "--layout";
    LINKS_BY_POSITION: "linksByPosition", "--links-by-position";
    LITERAL_NAMES: "literalNames", "--literal-names";
    MAX_COLORS: "maxColors", "--max-colors";
    MAX_GROUP_SIZE: "maxGroupSize", "--max-group-size";
    MODULATOR: "modulator", "--modulator";
    NAME_ATTRIBUTE: "nameAttribute", "--name-attribute";
    OVERFLOW: "overflow", "--overflow";
    PER_COMPONENT: "perComponent", "--per-component";
    REPAIR: "repair", "--repair";
    SELF_LOOPS: "selfLoops", "--self-loops";
    SHEET: "sheet", "--sheet";
    START: "start", "--start";
    THREADS: "threads", "--threads";
    TIME_LIMIT: "timeLimitMs", "--time-limit";
    VERTICES_PATH: "verticesPath", "--vertices";
    WEIGH_BY: "weighBy", "--weigh-by";
    WEIGHT_ATTRIBUTE: "weightAttribute", "--weight-attribute";
    WEIGHTS_PATH: "weightsPath", "--weights-path";
    WHERE: "where", "--where";
}

/// Like `format!`, but the text may name options: `message!("set {HEADER} to true")`. The
/// arguments are evaluated twice.
macro_rules! message {
    ($($text:tt)*) => {{
        #[allow(unused_imports)]
        let texts = (
            { use $crate::message::params::*; format!($($text)*) },
            { use $crate::message::flags::*; format!($($text)*) },
        );
        $crate::message::Message::new(texts.0, texts.1)
    }};
}
pub(crate) use message;

/// Displays as, and dereferences to, the text for the protocol.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    protocol: String,
    command_line: String,
}

impl Message {
    pub fn new(protocol: String, command_line: String) -> Self {
        Message { protocol, command_line }
    }

    pub fn command_line(&self) -> &str {
        &self.command_line
    }

    /// With the options spelt as the keys of a job, such as `weights-path`.
    pub fn for_job_file(&self) -> String {
        let named = SPELLINGS.iter().filter(|(_, flag)| self.command_line.contains(flag));
        named.fold(self.protocol.clone(), |text, (param, flag)| {
            text.replace(param, &format!("`{}`", &flag[2..]))
        })
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Message::new(text.clone(), text)
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Message>> Add<T> for Message {
    type Output = Message;

    fn add(self, more: T) -> Message {
        let more = more.into();
        Message::new(self.protocol + &more.protocol, self.command_line + &more.command_line)
    }
}

impl Deref for Message {
    type Target = str;

    fn deref(&self) -> &str {
        &self.protocol
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.protocol)
    }
}

#[test]
fn only_the_options_differ_between_the_spellings() {
    let name = "`header`";
    let message = Message::from("no vertex ") + message!("{name}; set {WEIGHTS_PATH}");
    assert_eq!(&*message, "no vertex `header`; set `weightsPath`");
    assert_eq!(message.command_line(), "no vertex `header`; set --weights-path");
    assert_eq!(message.for_job_file(), "no vertex `header`; set `weights-path`");
}
