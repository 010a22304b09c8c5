//! Graph files: one module per format, over one text decoder.
