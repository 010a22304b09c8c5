//! Black-box tests of the real binary. They are one test program, so that they are linked once.

mod bad_input;
mod command_line;
mod concurrency;
mod daemon;
mod files;
mod flags;
mod graphs;
mod life_cycle;
mod limits;
mod loading;
mod model;
mod oracle;
mod pins;
mod reasons;
mod reference;
mod released_api;
mod repair;
mod soak;
mod solving;
mod store;
mod summary;
mod tables;
mod transport;
mod watching;
mod weights;
mod workflows;
