//! Bytes as lines, in whatever encoding and with whatever line endings an editor saved them.

use std::io::{self, BufRead};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::TextError;

/// The most bytes in a line.
const LONGEST_LINE: usize = 16 << 20;
/// The bytes examined for the zeros that betray UTF-16 without a mark.
const SAMPLE: usize = 4096;
const TAB_STOP: usize = 8;
const LINE_FEED: u16 = 0x0A;
const RETURN: u16 = 0x0D;
/// What MS-DOS puts at the end of a file.
const END_OF_TEXT: char = '\x1A';

/// All the lines of a text. See [`LineReader`].
pub fn lines(bytes: &[u8]) -> Result<Vec<String>, TextError> {
    LineReader::new(bytes).collect()
}

/// The lines of a text as they arrive. It never waits for more input than the line that it gives.
///
/// It reads UTF-8 and UTF-16, with or without a mark, and Windows-1252. A line ends at LF, CR LF,
/// CR or the end of the text. Tabs become blanks up to a multiple of eight columns, and form feeds
/// are dropped. After a line that cannot be decoded it goes on with the next; after binary data
/// or a failure to read, it ends.
#[derive(Debug)]
pub struct LineReader<R> {
    input: io::Chain<io::Cursor<Vec<u8>>, R>,
    /// The encoding, if a mark or the pattern of zeros has shown it.
    encoding: Option<&'static Encoding>,
    line: usize,
    after_return: bool,
    ended: bool,
}

impl<R: BufRead> LineReader<R> {
    /// Reads nothing until a line is asked for.
    pub fn new(input: R) -> LineReader<R> {
        let input = io::Read::chain(io::Cursor::default(), input);
        LineReader { input, encoding: None, line: 0, after_return: false, ended: false }
    }

    /// The number of the line last given, from 1.
    pub fn line_number(&self) -> usize {
        self.line
    }

    /// Looks at the first bytes for the encoding, and puts them back without their mark.
    fn detect(&mut self) -> io::Result<()> {
        let (start, input) = self.input.get_mut();
        let sample = start.get_mut();
        while sample.len() < 3 && !sample.iter().any(|byte| b"\r\n".contains(byte)) {
            let arrived = input.fill_buf()?;
            let taken = arrived.len().min(SAMPLE);
            if taken == 0 {
                break;
            }
            sample.extend_from_slice(&arrived[..taken]);
            input.consume(taken);
        }
        if let Some((encoding, mark)) = Encoding::for_bom(sample) {
            self.encoding = Some(encoding);
            sample.drain(..mark);
            return Ok(());
        }
        let zeros = |from| sample.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
        let (even, odd) = (zeros(0), zeros(1));
        if even.max(odd) * 8 > sample.len() && even.min(odd) * 8 < even.max(odd) {
            self.encoding = Some(if even > odd { UTF_16BE } else { UTF_16LE });
        }
        Ok(())
    }

    /// The bytes of the next line, without its ending.
    fn split(&mut self) -> io::Result<Option<Vec<u8>>> {
        let big_endian = self.encoding == Some(UTF_16BE);
        let width = if big_endian || self.encoding == Some(UTF_16LE) { 2 } else { 1 };
        let mut bytes = Vec::new();
        loop {
            let arrived = self.input.fill_buf()?;
            if arrived.is_empty() {
                self.ended = true;
                return Ok(Some(bytes)
                    .filter(|rest| !matches!(rest[..], [] | [0x1A] | [0x1A, 0] | [0, 0x1A])));
            }
            // Whatever precedes a control byte is plain text in an encoding of single bytes.
            let plain =
                arrived.iter().take_while(|&&byte| width == 1 && u16::from(byte) > RETURN).count();
            let taken = plain.max(1);
            bytes.extend_from_slice(&arrived[..taken]);
            self.input.consume(taken);
            if bytes.len() % width != 0 {
                continue;
            }
            let unit = match bytes[bytes.len() - width..] {
                [high, low] if big_endian => u16::from_be_bytes([high, low]),
                [low, high] => u16::from_le_bytes([low, high]),
                ref byte => byte[0].into(),
            };
            let after_return = std::mem::replace(&mut self.after_return, unit == RETURN);
            match unit {
                LINE_FEED if after_return => bytes.clear(),
                LINE_FEED | RETURN => {
                    bytes.truncate(bytes.len() - width);
                    return Ok(Some(bytes));
                }
                0 => return Err(io::Error::other("this is not text: the line has a zero byte")),
                _ if bytes.len() > LONGEST_LINE => {
                    return Err(io::Error::other(format!(
                        "the line is over {LONGEST_LINE} bytes long"
                    )));
                }
                _ => {}
            }
        }
    }

    fn decode(&self, bytes: &[u8]) -> Result<String, TextError> {
        let encoding = self.encoding.unwrap_or_else(|| guess(bytes));
        let (text, malformed) = encoding.decode_without_bom_handling(bytes);
        if malformed {
            let column = text.chars().take_while(|&c| c != char::REPLACEMENT_CHARACTER).count() + 1;
            let cause = format!("the text is in {}, but this character is not", encoding.name());
            return Err(TextError::new(self.line, column, cause));
        }
        // Files that have been joined keep the marks at their starts and ends.
        let text = text.trim_start_matches(['\u{FEFF}', END_OF_TEXT]).trim_end_matches(END_OF_TEXT);
        Ok(if text.contains(['\t', '\x0C']) { expand_tabs(text) } else { text.into() })
    }
}

/// The encoding of a line of a text that has no mark.
fn guess(bytes: &[u8]) -> &'static Encoding {
    // In Windows-1252, `×` before `¯` or a no-break space happens to be valid UTF-8 for Hebrew.
    let is_times = |character: char| ('\u{5C0}'..='\u{5FF}').contains(&character);
    let characters = || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    if bytes.is_ascii()
        || characters().any(|character| !character.is_ascii() && !is_times(character))
    {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

fn expand_tabs(text: &str) -> String {
    let mut line = Vec::new();
    for character in text.chars() {
        match character {
            '\t' => line.resize((line.len() + 1).next_multiple_of(TAB_STOP), ' '),
            '\x0C' => {}
            _ => line.push(character),
        }
    }
    line.into_iter().collect()
}

impl<R: BufRead> Iterator for LineReader<R> {
    type Item = Result<String, TextError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let detected = if self.line == 0 { self.detect() } else { Ok(()) };
        let bytes = detected.and_then(|()| self.split()).transpose()?;
        self.line += 1;
        self.ended |= bytes.is_err();
        let bytes = bytes.map_err(|error| TextError::new(self.line, 1, error.to_string()));
        Some(bytes.and_then(|bytes| self.decode(&bytes)))
    }
}
