//! A file's lines: in UTF-8, UTF-16 with its mark, or Windows-1252; with any line ending; plain or in bzip2.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::FileError;
use photism_sim::{Error, warning};

const LONGEST_LINE: usize = 1 << 20;
/// The most bytes of a file that is read whole.
const LONGEST_TEXT: usize = 1 << 26;

pub(crate) struct Lines {
    pub path: PathBuf,
    /// Of the line last read.
    pub number: u64,
    bytes: Box<dyn BufRead + Send>,
    after_carriage_return: bool,
    has_guessed_encoding: bool,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let open = || -> io::Result<Box<dyn Read + Send>> {
            let mut file = BufReader::new(File::open(path)?);
            Ok(if file.fill_buf()?.starts_with(b"BZh") {
                Box::new(bzip2::bufread::MultiBzDecoder::new(file))
            } else {
                Box::new(file)
            })
        };
        let file = open().map_err(|cause| Error::reading(path, cause))?;
        let bytes = Box::new(BufReader::new(DecodeReaderBytesBuilder::new().strip_bom(true).build(file)));
        Ok(Self { path: path.into(), number: 0, bytes, after_carriage_return: false, has_guessed_encoding: false })
    }

    /// An error at the line last read.
    pub fn mistake(&self, cause: impl std::fmt::Display) -> Error {
        Error::at_line(&self.path, self.number, cause)
    }

    /// The next line, without its ending.
    pub fn next(&mut self) -> Result<Option<String>, Error> {
        let mut line = Vec::new();
        self.number += 1;
        loop {
            let buffer = self.bytes.fill_buf().map_err(|cause| Error::reading(&self.path, cause))?;
            if buffer.is_empty() && line.is_empty() {
                return Ok(None);
            }
            let start = usize::from(std::mem::take(&mut self.after_carriage_return) && buffer.starts_with(b"\n"));
            let end = buffer[start..].iter().position(|byte| b"\r\n".contains(byte)).map(|length| start + length);
            line.extend(&buffer[start..end.unwrap_or(buffer.len())]);
            self.after_carriage_return = end.is_some_and(|end| buffer[end] == b'\r');
            let (used, is_whole) = (end.map_or(buffer.len(), |end| end + 1), end.is_some() || buffer.is_empty());
            self.bytes.consume(used);
            if line.len() > LONGEST_LINE {
                return Err(self.mistake("the line is longer than a megabyte"));
            }
            if is_whole {
                break;
            }
        }
        if line.contains(&0) {
            return Err(self.mistake("this is not text; save the file as plain text in UTF-8"));
        }
        let legacy = |error: std::string::FromUtf8Error| {
            if !std::mem::replace(&mut self.has_guessed_encoding, true) {
                let cause =
                    "this is not UTF-8, so it is read as Windows-1252; if its letters come out wrong, save it in UTF-8";
                warning!("{}", self.mistake(cause));
            }
            encoding_rs::WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        };
        Ok(Some(String::from_utf8(line).unwrap_or_else(legacy)))
    }

    /// The whole text, with plain line endings.
    pub fn all(mut self) -> Result<String, Error> {
        let mut text = String::new();
        while let Some(line) = self.next()? {
            text.extend([&line, "\n"]);
            if text.len() > LONGEST_TEXT {
                return Err(self.mistake("the file is longer than 64 megabytes"));
            }
        }
        Ok(text)
    }
}
